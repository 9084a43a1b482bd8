//! The command line, as a user runs it.

#[path = "../api/sketch.rs"]
mod sketch;
#[path = "../support/mod.rs"]
mod support;

mod choices;
mod demo;
mod documents;
mod index_safety;
mod names;
mod queries;
mod terminal;
mod times;

use std::process::Command;

use sketch::Sketch;

/// `korsp` with these arguments, in the sketch's folder.
fn korsp_in(sketch: &Sketch, arguments: &str) -> Command {
    let mut command = support::korsp();
    command.current_dir(&sketch.folder).args(arguments.split(' '));
    command
}

/// What a command that must succeed prints.
#[track_caller]
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What a command that must fail, though not by a panic, says on standard error.
#[track_caller]
fn complaint_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert!(matches!(output.status.code(), Some(1 | 2)), "{command:?}: {}: {complaint}", output.status);
    assert_eq!(String::from_utf8_lossy(&output.stdout), "", "{command:?}");
    complaint
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}
