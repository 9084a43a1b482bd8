//! Turns bytes into text, a chunk at a time, whatever their encoding and line ends.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::import::error::ImportError;
use crate::import::unpacked::{Format, Unpacked};

const CHUNK_BYTES: u64 = 64 << 10;

pub struct Decoder {
    source: Unpacked,
    /// The user's word on a file that turns out not to be Unicode.
    code_page: Option<&'static Encoding>,
    /// `None` while all has been ASCII, on which every encoding but UTF-16 agrees.
    decoder: Option<encoding_rs::Decoder>,
    /// Whether Windows-1252 was assumed.
    pub has_guessed: bool,
    undecoded: Vec<u8>,
    /// Whether the last chunk ended in `\r`, to which a `\n` at the start of the next belongs.
    after_return: bool,
    is_finished: bool,
    line: usize,
}

impl Decoder {
    pub fn new(source: Unpacked, code_page: Option<&'static Encoding>) -> Result<Self, ImportError> {
        if let Some(problem) = binary_problem(&source) {
            return Err(ImportError::in_file(&source.path, problem));
        }
        Ok(Self {
            decoder: unicode_form(source.head()).map(Encoding::new_decoder_with_bom_removal),
            source,
            code_page,
            has_guessed: false,
            undecoded: Vec::new(),
            after_return: false,
            is_finished: false,
            line: 1,
        })
    }

    /// Appends the next chunk, with `\n` for every line end. `false` once there is none.
    pub fn append_to(&mut self, text: &mut String) -> Result<bool, ImportError> {
        if self.is_finished {
            return Ok(false);
        }
        let read = self.source.by_ref().take(CHUNK_BYTES).read_to_end(&mut self.undecoded);
        let is_last = read.map_err(|cause| ImportError::in_file(&self.source.path, cause))? == 0;
        let mut chunk = String::new();
        let outcome = self.decode(&mut chunk, is_last);
        self.is_finished = is_last && self.undecoded.is_empty();

        let has_half_a_line_end = self.after_return && chunk.starts_with('\n');
        if !chunk.is_empty() {
            self.after_return = chunk.ends_with('\r');
        }
        if has_half_a_line_end {
            chunk.remove(0);
        }
        if chunk.contains('\r') {
            chunk = chunk.replace("\r\n", "\n").replace('\r', "\n");
        }
        self.line += chunk.matches('\n').count();
        text.push_str(&chunk);
        outcome.map(|()| true).map_err(|encoding| {
            let problem = format!(
                "the text is not valid {}; save the file as UTF-8, or name its encoding, as in --encoding windows-1251",
                encoding.name()
            );
            ImportError::at_line(&self.source.path, self.line, problem)
        })
    }

    /// On failure, `chunk` holds the text before the fault, and the error is the encoding that was tried.
    fn decode(&mut self, chunk: &mut String, is_last: bool) -> Result<(), &'static Encoding> {
        if self.decoder.is_none() {
            // The choice waits until it has a whole chunk, from the first other byte on, to go by.
            let ascii = Encoding::ascii_valid_up_to(&self.undecoded);
            if ascii > 0 || self.undecoded.is_empty() {
                chunk.push_str(&String::from_utf8_lossy(&self.undecoded[..ascii]));
                self.undecoded.drain(..ascii);
                return Ok(());
            }
        }
        if self.has_guessed && !looks_western(&self.undecoded) {
            return Err(UTF_8);
        }
        let decoder = self.decoder.get_or_insert_with(|| {
            let encoding = choose(&self.undecoded, self.code_page);
            self.has_guessed = encoding == WINDOWS_1252 && self.code_page.is_none();
            encoding.new_decoder_without_bom_handling()
        });
        chunk.reserve(decoder.max_utf8_buffer_length_without_replacement(self.undecoded.len()).unwrap_or(0));
        let (result, _) = decoder.decode_to_string_without_replacement(&self.undecoded, chunk, is_last);
        self.undecoded.clear();
        if result == DecoderResult::InputEmpty { Ok(()) } else { Err(decoder.encoding()) }
    }
}

fn choose(sample: &[u8], code_page: Option<&'static Encoding>) -> &'static Encoding {
    // A sample may end within a character, but one that is nothing else shows no UTF-8.
    let is_utf8 = match std::str::from_utf8(sample) {
        Ok(_) => true,
        Err(fault) => fault.error_len().is_none() && fault.valid_up_to() > 0,
    };
    match code_page {
        _ if is_utf8 => UTF_8,
        Some(encoding) => encoding,
        None if looks_western(sample) => WINDOWS_1252,
        None => UTF_8,
    }
}

/// Western text has its accents among plain letters. Other scripts, and UTF-8 with a stray byte, would turn
/// into nonsense without any error if read as Windows-1252.
fn looks_western(bytes: &[u8]) -> bool {
    let partly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let other_script = bytes.split(u8::is_ascii).any(|run| run.len() > 3);
    !partly_utf8 && !other_script
}

/// The encoding that a byte-order mark, or the zero bytes of UTF-16, give away.
fn unicode_form(head: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(head).map(|(encoding, _)| encoding).or(match head {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    })
}

fn binary_problem(source: &Unpacked) -> Option<&'static str> {
    let head = source.head();
    let controls = head.iter().filter(|&&byte| byte < b'\t').count();
    Some(match source.format() {
        Format::OsmPbf => "this is an OpenStreetMap extract; pass it with --osm",
        Format::Parquet => "this is a Parquet file, which only --places takes; save it as CSV",
        Format::Zip => "this is a zip archive; unpack it first",
        Format::Other if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") => {
            "the UTF-32 encoding is not read; save the file as UTF-8"
        }
        Format::Other if unicode_form(head).is_none() && controls > 8 + head.len() / 8 => {
            "this is not a text file; save it as CSV"
        }
        Format::Other => return None,
    })
}
