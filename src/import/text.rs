//! Turns a file into text, whatever its compression, encoding and line ends.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::{ImportError, Summary};

/// The arcs of the whole United States take a third of this.
const MAX_BYTES: u64 = 4 << 30;
/// Enough of a file to tell what kind it is.
const HEAD_BYTES: u64 = 4096;

/// A whole file, with `\n` for every line end.
pub struct Text {
    pub path: PathBuf,
    pub content: String,
}

impl Text {
    /// `code_page` is for a file that is not Unicode.
    pub fn read(
        path: &Path,
        code_page: Option<&'static Encoding>,
        summary: &mut Summary,
    ) -> Result<Self, ImportError> {
        let bytes = read_bytes(path).map_err(|cause| ImportError::in_file(path, cause))?;
        let mut content = decode(path, bytes, code_page, summary)?;
        if content.contains('\r') {
            content = with_unix_line_ends(&content);
        }
        let end = content.trim_end_matches(['\0', '\x1a']).len();
        content.truncate(end);
        if content.trim().is_empty() {
            return Err(ImportError::in_file(path, "the file is empty; export or download it again"));
        }
        if let Some(problem) = markup_problem(content.as_bytes()) {
            return Err(ImportError::in_file(path, problem));
        }
        Ok(Self { path: path.to_owned(), content })
    }

    /// The number of the line that holds this byte. It counts from the start, so it is for messages only.
    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.content.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    pub fn error_at(&self, offset: usize, problem: impl Display) -> ImportError {
        ImportError::at_line(&self.path, self.line_at(offset), problem)
    }

    pub fn error(&self, problem: impl Display) -> ImportError {
        ImportError::in_file(&self.path, problem)
    }

    /// Each line with its offset.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.content.split('\n').scan(0, |next, line| {
            let offset = *next;
            *next += line.len() + 1;
            Some((offset, line))
        })
    }
}

/// Recognises what a failed download leaves.
pub fn markup_problem(bytes: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]).to_lowercase();
    let starts = |prefix| head.trim_start_matches('\u{feff}').trim_start().starts_with(prefix);
    if ["<!doctype html", "<html", "<head", "<body"].into_iter().any(starts) {
        Some("this is an HTML page, not data; download the file itself, not the page that links to it")
    } else if starts("version https://git-lfs") {
        Some("this is a Git LFS pointer, not data; fetch the file with `git lfs pull`")
    } else {
        None
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it holds more than the limit of {} GiB", MAX_BYTES >> 30));
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_BYTES {
        return Err(too_large());
    }
    let mut file = BufReader::new(file);
    let gzipped = file.fill_buf()?.starts_with(b"\x1f\x8b");
    let mut source: Box<dyn Read> =
        if gzipped { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let mut read_on = |limit, bytes: &mut Vec<u8>| {
        source.by_ref().take(limit).read_to_end(bytes).map_err(|cause| match gzipped {
            true => {
                io::Error::other(format!("the gzip data is cut off or damaged ({cause}); fetch it again"))
            }
            false => cause,
        })
    };
    let mut bytes = Vec::new();
    read_on(HEAD_BYTES, &mut bytes)?;
    if let Some(problem) = binary_problem(&bytes) {
        return Err(io::Error::other(problem));
    }
    read_on(MAX_BYTES, &mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn binary_problem(head: &[u8]) -> Option<&'static str> {
    let starts = |prefixes: &[&[u8]]| prefixes.iter().any(|prefix| head.starts_with(prefix));
    let controls = head.iter().filter(|&&byte| byte < b'\t').count();
    if starts(&[b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]) {
        Some("this is a workbook or a zip archive; save the sheet as CSV, or unpack the archive")
    } else if starts(&[b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"]) {
        Some("only gzip compression is read; unpack the file first")
    } else if starts(&[b"\xff\xfe\0\0", b"\0\0\xfe\xff"]) {
        Some("the UTF-32 encoding is not read; save the file as UTF-8")
    } else if head.get(6..15) == Some(b"OSMHeader") {
        Some("this is an OpenStreetMap extract; pass it with --osm")
    } else if unicode_form(head).is_none() && controls > 8 + head.len() / 8 {
        Some("this is not a text file; save it as CSV")
    } else {
        None
    }
}

/// The encoding that a byte-order mark, or the zero bytes of UTF-16, give away; and the mark's length.
fn unicode_form(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

fn decode(
    path: &Path,
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
    summary: &mut Summary,
) -> Result<String, ImportError> {
    if let Some((encoding, mark)) = unicode_form(&bytes) {
        return decode_as(path, &bytes[mark..], encoding);
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(not_utf8) => not_utf8.into_bytes(),
    };
    if let Some(encoding) = code_page {
        return decode_as(path, &bytes, encoding);
    }
    // Western text has its accents among plain letters. Other scripts, and UTF-8 with a stray byte,
    // would turn into nonsense without any error.
    let partly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let other_script = bytes.split(u8::is_ascii).any(|run| run.len() > 3);
    if partly_utf8 || other_script {
        return decode_as(path, &bytes, UTF_8);
    }
    summary.notes.push(format!(
        "{} is not UTF-8 and was read as Windows-1252; if names look wrong, pass --encoding",
        path.display()
    ));
    decode_as(path, &bytes, WINDOWS_1252)
}

fn decode_as(path: &Path, bytes: &[u8], encoding: &'static Encoding) -> Result<String, ImportError> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(capacity.unwrap_or_default());
    if decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 == DecoderResult::InputEmpty {
        return Ok(text);
    }
    let problem = format!(
        "the text is not valid {}; save the file as UTF-8, or name its encoding, as in --encoding windows-1251",
        encoding.name()
    );
    Err(ImportError::at_line(path, with_unix_line_ends(&text).split('\n').count(), problem))
}

fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
