//! The index on disk: immutable, checksummed files that are mapped into memory.

mod array;
mod error;
mod file;
mod folder;
mod manifest;

pub use array::Array;
pub use error::IndexError;
pub use file::{FileWriter, IndexFile, Lists};
pub use folder::{Index, IndexWriter};
pub use manifest::{Contents, Manifest};
