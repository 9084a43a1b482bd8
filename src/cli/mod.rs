//! The command line: one module for each command, and [`query`] for what the querying ones share.

mod build;
mod demo;
mod info;
mod keywords;
mod list;
mod nearest;
mod part;
mod query;
mod route;
mod search;
mod servers;
mod terminal;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// The k cheapest routes through places that serve your needs.
#[derive(Parser)]
#[command(name = "korsp", version, after_help = "New here? Try `korsp demo`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run an errand in a built-in town, on a small cluster; needs no download and no file
    Demo(demo::Args),
    /// Build an index from an OpenStreetMap extract or from tables of edges and places
    Build(Box<build::Args>),
    /// Find the cheapest routes through places that serve some needs
    Route(Box<route::Args>),
    /// List the nearest places that serve one need
    Nearest(nearest::Args),
    /// Show the keywords that a need stands for
    Match(keywords::Args),
    /// Find places, streets and addresses by name
    Search(search::Args),
    /// List an index's keywords or attributes, with their counts
    List(list::Args),
    /// Describe an index
    Info(info::Args),
    /// Check that an index is whole and that this korsp can serve it
    Verify(verify::Args),
    #[command(flatten)]
    Servers(Box<servers::Command>),
    /// Print a script that makes a shell complete korsp's commands and flags
    Completions {
        /// The shell to print it for
        shell: clap_complete::Shell,
    },
}

pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Demo(args) => demo::run(&args),
        Command::Build(args) => build::run(*args),
        Command::Route(args) => route::run(&args),
        Command::Nearest(args) => nearest::run(&args),
        Command::Match(args) => keywords::run(&args),
        Command::Search(args) => search::run(&args),
        Command::List(args) => list::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Servers(command) => servers::run(*command),
        Command::Completions { shell } => completions(shell),
    };
    match result {
        Err(error) if !error.is::<terminal::ReaderLeft>() => {
            terminal::complain(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    // The generator panics if a write fails, so it is given memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "korsp", &mut script);
    terminal::print_verbatim(&script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_flags_clash() {
        Cli::command().debug_assert();
    }
}
