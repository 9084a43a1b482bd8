//! Typed views of a memory-mapped file.

use std::fs::File;
use std::io;
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;

use memmap2::Mmap;
use zerocopy::{FromBytes, Immutable};

/// A read-only slice that keeps its file mapped.
#[derive(Clone, Debug)]
pub struct Array<T> {
    items: NonNull<[T]>,
    map: Arc<Mmap>,
}

// SAFETY: an `Array` is a shared reference into a read-only map, together with the map's owner.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Array<T> {}

impl Array<u8> {
    pub(super) fn map(file: &File) -> io::Result<Self> {
        // SAFETY: index files are never written once in place. A new build replaces the whole folder,
        // which leaves the mapped files as they are.
        let map = Arc::new(unsafe { Mmap::map(file)? });
        // Labels are read at random, so with small pages most reads would also miss the TLB. Only a hint.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { items: NonNull::from(&map[..]), map })
    }

    /// `None` if the range is out of bounds or does not hold whole, aligned items.
    pub(super) fn cast<T: FromBytes + Immutable>(&self, bytes: Range<usize>) -> Option<Array<T>> {
        let items = <[T]>::ref_from_bytes(self.get(bytes)?).ok()?;
        Some(Array { items: NonNull::from(items), map: self.map.clone() })
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: `items` came from a checked slice of `map`, which lives as long as `self`.
        unsafe { self.items.as_ref() }
    }
}

impl<T> AsRef<[T]> for Array<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}
