//! What can go wrong with an index on disk.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum IndexError {
    #[error("{path}: {cause}")]
    Io { path: PathBuf, cause: io::Error },
    #[error("{path}: no index here, as there is no manifest.json; make one with `korsp build --out`")]
    Missing { path: PathBuf },
    #[error("{path}: {problem}; copy the index again or rebuild it")]
    Corrupt { path: PathBuf, problem: String },
    #[error("{path}: index format {found}, but this korsp reads formats 1 to {supported}; {}",
        if found > supported { "upgrade korsp or rebuild the index" } else { "rebuild the index" })]
    Format { path: PathBuf, found: u32, supported: u32 },
    #[error("{path}: the index has shards 0 to {}, and no shard {shard}", count - 1)]
    NoSuchShard { path: PathBuf, shard: u32, count: usize },
    #[error("{path}: will not replace this, as {reason}; choose a new or empty folder")]
    NotReplaceable { path: PathBuf, reason: String },
    #[error("{path}: {what} would exceed 2^32 items; build with more --shards or less data")]
    TooLarge { path: PathBuf, what: String },
}

impl IndexError {
    /// For `map_err`: names the file that an I/O error is about.
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self + use<'_> {
        |cause| Self::Io { path: path.to_owned(), cause }
    }

    pub fn corrupt(path: &Path, problem: impl ToString) -> Self {
        Self::Corrupt { path: path.to_owned(), problem: problem.to_string() }
    }
}
