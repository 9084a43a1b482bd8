//! The one way out to standard output and error. Names, ids and messages come from data files and
//! servers, so nothing that a terminal would obey gets through.

use std::fmt::{Display, Write as _};
use std::io::{self, ErrorKind, Write};

use anyhow::Context;

/// The reader closed the pipe, as `head` does. That ends a command, and is no failure.
#[derive(Debug, thiserror::Error)]
#[error("standard output was closed")]
pub struct ReaderLeft;

/// Prints one line, formatted like `println!`.
macro_rules! say {
    () => { $crate::cli::terminal::print_line("") };
    ($($format:tt)+) => { $crate::cli::terminal::print_line(format_args!($($format)+)) };
}
pub(super) use say;

pub fn print_line(line: impl Display) -> anyhow::Result<()> {
    print_verbatim(inert_line(&line.to_string()).as_bytes())
}

/// Prints a message in the proto's JSON mapping, or any other JSON, on one line.
pub fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    print_line(serde_json::to_string(value)?)
}

/// Only for text that holds no data.
pub fn print_verbatim(text: &[u8]) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Err(ReaderLeft.into()),
        written => written.context("cannot write to standard output"),
    }
}

/// Prints a message of one or more lines on standard error.
pub fn complain(message: impl Display) {
    let text: String = message.to_string().split('\n').map(inert_line).collect();
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Escapes control characters, line separators and changes of writing direction as JSON does, so that a
/// line of JSON keeps its meaning.
fn inert_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len() + 1);
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            let _ = write!(line, "\\u{:04x}", u32::from(character));
        } else {
            line.push(character);
        }
    }
    line + "\n"
}
