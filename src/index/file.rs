//! The container that every file of an index uses: named arrays, ready to be mapped.
//!
//! A file is the magic bytes, the format version, the arrays (little-endian, each aligned to a cache
//! line), a JSON table of their byte ranges, and the length of that table.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, ErrorKind, Write};
use std::ops::Range;
use std::path::PathBuf;

use serde::{Serialize, de::DeserializeOwned};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::manifest::{FORMAT_VERSION, FileRecord, READABLE_FORMATS};
use super::{Array, IndexError};

const MAGIC: &[u8; 8] = b"korspidx";
const ALIGNMENT: usize = 64;
/// Files are written in whole pieces of this size, which lets Linux cache and map them as huge pages.
const HUGE_PAGE: usize = 2 << 20;
const _: () = assert!(cfg!(target_endian = "little"), "index files are mapped as little-endian");

type Sections = BTreeMap<String, Range<usize>>;

pub struct FileWriter {
    path: PathBuf,
    out: BufWriter<File>,
    written: usize,
    checksum: Xxh3,
    sections: Sections,
}

impl FileWriter {
    pub(super) fn create(path: PathBuf) -> Result<Self, IndexError> {
        let out =
            BufWriter::with_capacity(HUGE_PAGE, File::create_new(&path).map_err(IndexError::io(&path))?);
        let mut file = Self { path, out, written: 0, checksum: Xxh3::new(), sections: Sections::new() };
        file.write(MAGIC)?;
        file.write(FORMAT_VERSION.as_bytes())?;
        Ok(file)
    }

    pub fn array<T: IntoBytes + Immutable>(&mut self, name: &str, items: &[T]) -> Result<(), IndexError> {
        self.array_from(name, [items])
    }

    /// One array from its pieces, which need never be in memory together.
    pub fn array_from<'a, T: IntoBytes + Immutable + 'a>(
        &mut self,
        name: &str,
        pieces: impl IntoIterator<Item = &'a [T]>,
    ) -> Result<(), IndexError> {
        let mut array = self.growing_array(name)?;
        pieces.into_iter().try_for_each(|piece| array.append(piece))
    }

    /// The same, for pieces that are made while the array is written.
    pub fn growing_array(&mut self, name: &str) -> Result<GrowingArray<'_>, IndexError> {
        self.write(&[0; ALIGNMENT][..self.written.next_multiple_of(ALIGNMENT) - self.written])?;
        Ok(GrowingArray { name: name.to_owned(), start: self.written, file: self })
    }

    /// For small things that have no flat form.
    pub fn json(&mut self, name: &str, value: &impl Serialize) -> Result<(), IndexError> {
        self.array(name, &serde_json::to_vec(value).expect("index metadata is plain data"))
    }

    /// Lists of varying length, as two arrays. Read them with [`IndexFile::lists`].
    pub fn lists<T: IntoBytes + Immutable + Copy>(
        &mut self,
        name: &str,
        lists: impl IntoIterator<Item = impl AsRef<[T]>>,
    ) -> Result<(), IndexError> {
        let (mut starts, mut len) = (vec![0], 0);
        let mut items = self.growing_array(name)?;
        for list in lists {
            items.append(list.as_ref())?;
            len += list.as_ref().len();
            starts.push(items.file.offset(name, len)?);
        }
        drop(items);
        self.array(&format!("{name}.starts"), &starts)
    }

    /// Narrows a position within the array `name` to the 32 bits that it is stored in.
    pub fn offset(&self, name: &str, position: usize) -> Result<u32, IndexError> {
        u32::try_from(position)
            .map_err(|_| IndexError::TooLarge { path: self.path.clone(), what: name.to_owned() })
    }

    pub(super) fn finish(mut self) -> Result<FileRecord, IndexError> {
        let table = serde_json::to_vec(&self.sections).expect("names and numbers");
        self.write(&table)?;
        self.write((table.len() as u64).as_bytes())?;
        self.out.flush().and_then(|()| self.out.get_ref().sync_all()).map_err(IndexError::io(&self.path))?;
        Ok(FileRecord { bytes: self.written as u64, checksum: format!("{:016x}", self.checksum.digest()) })
    }

    fn write(&mut self, mut bytes: &[u8]) -> Result<(), IndexError> {
        self.checksum.update(bytes);
        while !bytes.is_empty() {
            let piece;
            (piece, bytes) = bytes.split_at(bytes.len().min(HUGE_PAGE - self.written % HUGE_PAGE));
            self.out.write_all(piece).map_err(IndexError::io(&self.path))?;
            self.written += piece.len();
        }
        Ok(())
    }
}

/// The array that a file is writing. It ends when this is dropped.
pub struct GrowingArray<'a> {
    file: &'a mut FileWriter,
    name: String,
    start: usize,
}

impl GrowingArray<'_> {
    pub fn append<T: IntoBytes + Immutable>(&mut self, items: &[T]) -> Result<(), IndexError> {
        self.file.write(items.as_bytes())
    }
}

impl Drop for GrowingArray<'_> {
    fn drop(&mut self) {
        self.file.sections.insert(std::mem::take(&mut self.name), self.start..self.file.written);
    }
}

/// A mapped file whose size and checksum are those in the manifest.
pub struct IndexFile {
    path: PathBuf,
    bytes: Array<u8>,
    sections: Sections,
}

impl IndexFile {
    pub(super) fn open(path: PathBuf, record: &FileRecord) -> Result<Self, IndexError> {
        let corrupt = |problem: &str| IndexError::corrupt(&path, problem);
        let bytes =
            File::open(&path).and_then(|file| Array::map(&file)).map_err(|cause| match cause.kind() {
                ErrorKind::NotFound => corrupt("this file of the index is missing"),
                _ => IndexError::io(&path)(cause),
            })?;
        let Some((found, _)) = bytes.strip_prefix(MAGIC).and_then(|rest| u32::read_from_prefix(rest).ok())
        else {
            return Err(corrupt("truncated or corrupt: it does not begin as a korsp index file"));
        };
        if !READABLE_FORMATS.contains(&found) {
            return Err(IndexError::Format { path, found, supported: FORMAT_VERSION });
        }
        if bytes.len() as u64 != record.bytes {
            let (found, expected) = (bytes.len(), record.bytes);
            return Err(corrupt(&format!("truncated or of another build: {found} bytes, not {expected}")));
        }
        if format!("{:016x}", xxh3_64(&bytes)) != record.checksum {
            return Err(corrupt("corrupt or of another build: its checksum is not the manifest's"));
        }
        let sections = read_table(&bytes).ok_or_else(|| corrupt("its table of arrays is corrupt"))?;
        Ok(Self { path, bytes, sections })
    }

    pub fn array<T: FromBytes + Immutable>(&self, name: &str) -> Result<Array<T>, IndexError> {
        self.sections.get(name).and_then(|range| self.bytes.cast(range.clone())).ok_or_else(|| self.bad(name))
    }

    pub fn json<T: DeserializeOwned>(&self, name: &str) -> Result<T, IndexError> {
        serde_json::from_slice(&self.array::<u8>(name)?).map_err(|_| self.bad(name))
    }

    pub fn lists<T: FromBytes + Immutable>(&self, name: &str) -> Result<Lists<T>, IndexError> {
        let (starts, items) = (self.array::<u32>(&format!("{name}.starts"))?, self.array::<T>(name)?);
        let fits = starts.is_sorted() && starts.last().is_some_and(|&end| end as usize == items.len());
        if fits { Ok(Lists { starts, items }) } else { Err(self.bad(name)) }
    }

    /// The error for an array that is not what its reader expects.
    pub fn bad(&self, name: &str) -> IndexError {
        IndexError::corrupt(&self.path, format!("its array {name:?} is missing or corrupt"))
    }
}

fn read_table(bytes: &[u8]) -> Option<Sections> {
    let (rest, length) = u64::read_from_suffix(bytes).ok()?;
    serde_json::from_slice(&rest[rest.len().checked_sub(usize::try_from(length).ok()?)?..]).ok()
}

/// Mapped lists of varying length.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    starts: Array<u32>,
    items: Array<T>,
}

impl<T> Lists<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }

    /// Where a list lies among the items of all lists.
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }
}

impl Lists<u8> {
    /// A list that was written from a string.
    pub fn text(&self, index: usize) -> &str {
        // The checksum vouches for the bytes, so the fallback is never seen.
        str::from_utf8(self.get(index)).unwrap_or_default()
    }
}
