//! The bytes of a file or pipe, whatever its compression, and what kind of file they make.

use std::fs::File;
use std::io::{self, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;

use super::error::ImportError;
use super::limits;

/// Enough of a file to tell what kind it is.
const HEAD_BYTES: u64 = 4096;

/// What the first bytes give away. A file's name is never asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Parquet,
    /// A workbook, or any other zip archive.
    Zip,
    OsmPbf,
    Other,
}

pub struct Unpacked {
    pub path: Arc<Path>,
    head: Cursor<Vec<u8>>,
    rest: Box<dyn Read>,
    is_plain_file: bool,
}

impl Unpacked {
    pub fn open(path: &Path) -> Result<Self, ImportError> {
        Self::try_open(path).map_err(|cause| ImportError::in_file(path, cause))
    }

    fn try_open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let is_file = file.metadata()?.is_file();
        let mut head = read_head(&mut file)?;
        let compression = Compression::of(&head);
        let mut rest: Box<dyn Read> = Box::new(file);
        if let Some(compression) = compression {
            rest = Box::new(Inflater::new(compression, Cursor::new(head).chain(rest))?);
            head = read_head(&mut rest)?;
        }
        if let Some(problem) = unreadable(&head) {
            return Err(io::Error::other(problem));
        }
        let is_plain_file = is_file && compression.is_none();
        Ok(Self { path: path.into(), head: Cursor::new(head), rest, is_plain_file })
    }

    pub fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    pub fn format(&self) -> Format {
        match self.head() {
            [b'P', b'A', b'R', b'1', 0 | 0x15, ..] => Format::Parquet,
            [b'P', b'K', 3, 4, ..] => Format::Zip,
            head @ [0, ..] if head.windows(9).take(64).any(|bytes| bytes == b"OSMHeader") => Format::OsmPbf,
            _ => Format::Other,
        }
    }

    /// For a format that is not read from start to end. A pipe or a compressed file is copied first.
    pub fn into_file(mut self) -> Result<File, ImportError> {
        let file = if self.is_plain_file {
            File::open(&self.path)
        } else {
            tempfile::tempfile().and_then(|mut copy| {
                io::copy(&mut self, &mut copy)?;
                io::Seek::rewind(&mut copy)?;
                Ok(copy)
            })
        };
        file.map_err(|cause| ImportError::in_file(&self.path, cause))
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.head).chain(&mut self.rest).read(buffer)
    }
}

fn read_head(source: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

/// Recognises what a failed download leaves, and formats that no reader takes.
fn unreadable(head: &[u8]) -> Option<&'static str> {
    let starts = |prefixes: &[&[u8]]| prefixes.iter().any(|prefix| head.starts_with(prefix));
    let text = String::from_utf8_lossy(&head[..head.len().min(256)]).to_lowercase();
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let opens_page = ["<html", "<head", "<body"].iter().any(|tag| text.starts_with(tag));
    Some(if head.is_empty() {
        "the file is empty; export or download it again"
    } else if opens_page || (text.starts_with('<') && text.contains("<!doctype html")) {
        "this is an HTML page, not data; download the file itself, not the page that links to it"
    } else if text.starts_with("version https://git-lfs") {
        "this is a Git LFS pointer, not data; fetch the file with `git lfs pull`"
    } else if starts(&[b"\xfd7zXZ", b"7z\xbc\xaf"]) {
        "only gzip, bzip2 and zstd compression are read; unpack the file first"
    } else if starts(&[b"\xd0\xcf\x11\xe0"]) {
        "this is an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV"
    } else if starts(&[b"SQLite format 3", b"\0\0\x27\x0a", b"fgb\x03"]) {
        "GeoPackage, Shapefile and FlatGeobuf are not read; convert it with \
         `ogr2ogr -t_srs EPSG:4326 -lco GEOMETRY=AS_WKT FILE.csv FILE`"
    } else {
        return None;
    })
}

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Bzip2,
    Zstd,
}

impl Compression {
    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        }
    }
}

/// Unpacks a stream for as long as it grows plausibly.
struct Inflater {
    compression: Compression,
    decoder: Box<dyn Read>,
    packed: Arc<AtomicU64>,
    unpacked: u64,
}

impl Inflater {
    fn new(compression: Compression, source: impl Read + 'static) -> io::Result<Self> {
        let packed = Arc::new(AtomicU64::new(0));
        let source = BufReader::new(Counted { source, bytes: packed.clone() });
        let decoder: Box<dyn Read> = match compression {
            Compression::Gzip => Box::new(MultiGzDecoder::new(source)),
            Compression::Bzip2 => Box::new(MultiBzDecoder::new(source)),
            Compression::Zstd => Box::new(zstd::Decoder::with_buffer(source)?),
        };
        Ok(Self { compression, decoder, packed, unpacked: 0 })
    }
}

impl Read for Inflater {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|cause| {
            if cause.raw_os_error().is_some() || cause.kind() == ErrorKind::OutOfMemory {
                return cause;
            }
            let name = self.compression.name();
            io::Error::other(format!("the {name} data is cut off or damaged ({cause}); fetch it again"))
        })?;
        self.unpacked += count as u64;
        limits::ensure_plausible_expansion(self.packed.load(Ordering::Relaxed), self.unpacked)
            .map_err(io::Error::other)?;
        Ok(count)
    }
}

struct Counted<R> {
    source: R,
    bytes: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
