//! What is wrong with an input file, and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Shown as `file:line: problem`. The problem says what to do about it.
#[derive(Clone, Debug, thiserror::Error)]
pub struct ImportError {
    path: PathBuf,
    line: Option<usize>,
    problem: String,
}

impl ImportError {
    pub(super) fn in_file(path: &Path, problem: impl Display) -> Self {
        Self { path: path.to_owned(), line: None, problem: problem.to_string() }
    }

    pub(super) fn at_line(path: &Path, line: usize, problem: impl Display) -> Self {
        Self { line: Some(line), ..Self::in_file(path, problem) }
    }
}

impl Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.path.display(), self.problem),
            None => write!(f, "{}: {}", self.path.display(), self.problem),
        }
    }
}

/// Where something was read, for a message that is given later.
#[derive(Clone, Debug)]
pub struct Origin {
    pub path: Arc<Path>,
    /// Or the row, in a file that has no lines.
    pub line: usize,
}

impl Origin {
    pub fn error(&self, problem: impl Display) -> ImportError {
        ImportError::at_line(&self.path, self.line, problem)
    }
}

/// Text from a file, made fit for a message: quoted, short, and with control characters escaped.
pub(super) fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 80;
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
