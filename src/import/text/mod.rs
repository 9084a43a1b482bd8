//! A file as a stream of text, with `\n` for every line end. Only a little of it is held at a time.

mod decoder;

use std::fmt::Display;
use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::Arc;

use decoder::Decoder;
use encoding_rs::Encoding;

use super::error::ImportError;
use super::limits::{self, MAX_RECORD_BYTES};
use super::summary::Summary;
use super::unpacked::Unpacked;

/// How much of a file is read ahead at first, for readers to find its format and header in.
const HEAD_BYTES: usize = 1 << 20;

pub struct Text {
    pub path: Arc<Path>,
    decoder: Decoder,
    buffer: String,
    /// How much of the buffer has been passed.
    passed: usize,
    line: usize,
}

impl Text {
    /// `code_page` is for a file that is not Unicode.
    pub fn new(source: Unpacked, code_page: Option<&'static Encoding>) -> Result<Self, ImportError> {
        let (path, decoder) = (source.path.clone(), Decoder::new(source, code_page)?);
        let mut text = Self { path, decoder, buffer: String::new(), passed: 0, line: 1 };
        while text.buffer.len() < HEAD_BYTES && text.read_on()? {}
        if text.buffer.trim_matches(is_padding).is_empty() {
            return Err(text.error("the file is empty; export or download it again"));
        }
        Ok(text)
    }

    /// What has been read and not yet passed. At first that is the head of the file.
    pub fn ahead(&self) -> &str {
        &self.buffer[self.passed..]
    }

    /// Makes [`Self::ahead`] longer, unless the file has ended.
    pub fn read_on(&mut self) -> Result<bool, ImportError> {
        self.buffer.drain(..self.passed);
        self.passed = 0;
        self.decoder.append_to(&mut self.buffer)
    }

    pub fn pass(&mut self, bytes: usize) {
        let passed = &self.buffer.as_bytes()[self.passed..][..bytes];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.passed += bytes;
    }

    /// The number of the line on which [`Self::ahead`] starts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The next line with its number, and without its end.
    pub fn next_line(&mut self) -> Result<Option<(usize, &str)>, ImportError> {
        let mut searched = 0;
        let length = loop {
            if let Some(distance) = self.ahead()[searched..].find('\n') {
                break searched + distance + 1;
            }
            searched = self.ahead().len();
            if searched > MAX_RECORD_BYTES {
                return Err(self.error_at(self.line, limits::too_long("line")));
            }
            if !self.read_on()? {
                break searched;
            }
        };
        let (number, start) = (self.line, self.passed);
        self.passed += length;
        self.line += 1;
        let line = self.buffer[start..self.passed].trim_end_matches(['\n', '\0', END_OF_FILE]);
        Ok((length > 0).then_some((number, line)))
    }

    /// All of a file that is one record, such as a profile.
    pub fn into_string(mut self) -> Result<String, ImportError> {
        while self.read_on()? {
            if self.buffer.len() > MAX_RECORD_BYTES {
                return Err(self.error(limits::too_long("file")));
            }
        }
        Ok(self.buffer.trim_end_matches(is_padding).to_owned())
    }

    pub fn error_at(&self, line: usize, problem: impl Display) -> ImportError {
        ImportError::at_line(&self.path, line, problem)
    }

    pub fn error(&self, problem: impl Display) -> ImportError {
        ImportError::in_file(&self.path, problem)
    }

    /// Call it at the end, since the first accent may come late.
    pub fn note_encoding(&self, summary: &mut Summary) {
        if self.decoder.has_guessed {
            summary.notes.push(format!(
                "{} is not UTF-8 and was read as Windows-1252; if names look wrong, pass --encoding",
                self.path.display()
            ));
        }
    }
}

/// As DOS marks it.
const END_OF_FILE: char = '\x1a';

pub fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | END_OF_FILE)
}

/// For parsers that take bytes. An error holds an [`ImportError`].
impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.passed == self.buffer.len() && self.read_on().map_err(io::Error::other)? {}
        Ok(&self.buffer.as_bytes()[self.passed..])
    }

    fn consume(&mut self, bytes: usize) {
        self.pass(bytes);
    }
}

impl Read for Text {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.pass(count);
        Ok(count)
    }
}
