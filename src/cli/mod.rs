//! The command line.

mod build;
mod servers;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// The k cheapest routes through places that serve your needs.
#[derive(Parser)]
#[command(name = "korsp", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Build an index from an OpenStreetMap extract or from tables of edges and places
    Build(Box<build::Args>),
    #[command(flatten)]
    Servers(Box<servers::Command>),
}

pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Build(args) => build::run(*args),
        Command::Servers(command) => servers::run(*command),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
