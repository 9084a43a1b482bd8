//! Steps through the outer levels of a JSON text, so that only one inner value is held at a time.

use serde::de::DeserializeOwned;

use crate::import::error::{ImportError, quoted};
use crate::import::limits::{self, MAX_RECORD_BYTES};
use crate::import::text::{Text, is_padding};

/// It starts each text of a GeoJSON sequence (RFC 8142).
const RECORD_SEPARATOR: char = '\x1e';

pub fn is_json(text: &Text) -> bool {
    let start = text.ahead().trim_start_matches(is_gap);
    let fenced = start.strip_prefix("```").and_then(|rest| rest.split_once('\n'));
    let start = fenced.map_or(start, |(_, inside)| inside.trim_start());
    // A comment is not valid JSON, but the JSON parser is the one to say so.
    ["{", "[", "//", "/*"].iter().any(|opening| start.starts_with(opening))
}

fn is_gap(c: char) -> bool {
    is_padding(c) || matches!(c, RECORD_SEPARATOR | '\u{feff}')
}

/// Python writes a data frame's missing values as `NaN`, which JSON does not have.
fn with_null_for_nan(json: &str) -> String {
    let (mut mended, mut is_in_string) = (String::new(), false);
    for piece in json.split_inclusive('"') {
        if is_in_string {
            mended.push_str(piece);
            let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
            is_in_string = !backslashes.is_multiple_of(2);
        } else {
            mended.push_str(&piece.replace("NaN", "null"));
            is_in_string = true;
        }
    }
    mended
}

pub struct Json {
    pub text: Text,
    /// How many bytes [`Self::value`] has parsed.
    pub parsed_bytes: usize,
}

impl Json {
    /// The next character that counts, without passing it.
    pub fn peek(&mut self) -> Result<Option<char>, ImportError> {
        loop {
            let ahead = self.text.ahead();
            let rest = ahead.trim_start_matches(is_gap);
            let next = rest.chars().next();
            self.text.pass(ahead.len() - rest.len());
            if next.is_some() || !self.text.read_on()? {
                return Ok(next);
            }
        }
    }

    /// Passes the next character if it is this one, which is ASCII.
    pub fn skip(&mut self, expected: char) -> Result<bool, ImportError> {
        let is_next = self.peek()? == Some(expected);
        self.text.pass(usize::from(is_next));
        Ok(is_next)
    }

    pub fn expect(&mut self, expected: char) -> Result<(), ImportError> {
        if self.skip(expected)? {
            return Ok(());
        }
        let found = self.peek()?.map_or("the end of the file".into(), |found| format!("{found:?}"));
        Err(self.invalid(self.text.line(), &format!("expected {expected:?}, found {found}")))
    }

    /// Visits the members of the array or object that opens next. `visit` passes each.
    pub fn each(
        &mut self,
        [opener, closer]: [char; 2],
        mut visit: impl FnMut(&mut Self) -> Result<(), ImportError>,
    ) -> Result<(), ImportError> {
        self.expect(opener)?;
        if self.skip(closer)? {
            return Ok(());
        }
        loop {
            visit(self)?;
            if !self.skip(',')? {
                return self.expect(closer);
            }
        }
    }

    pub fn value<T: DeserializeOwned>(&mut self) -> Result<T, ImportError> {
        self.peek()?;
        let length = self.length_of_value()?;
        let text = &self.text.ahead()[..length];
        let parsed = serde_json::from_str(text).or_else(|_| serde_json::from_str(&with_null_for_nan(text)));
        let value = parsed.map_err(|cause| {
            let reason = quoted(cause.to_string().split(" at line ").next().unwrap_or_default());
            self.invalid(self.text.line() + cause.line().saturating_sub(1), &reason)
        })?;
        self.text.pass(length);
        self.parsed_bytes += length;
        Ok(value)
    }

    /// Reads on until the value that starts next has ended, by its quotes and brackets alone.
    fn length_of_value(&mut self) -> Result<usize, ImportError> {
        let (mut length, mut depth, mut is_in_string, mut is_escaped) = (0, 0, false, false);
        loop {
            for &byte in &self.text.ahead().as_bytes()[length..] {
                match byte {
                    _ if is_escaped => is_escaped = false,
                    b'\\' if is_in_string => is_escaped = true,
                    b'"' => is_in_string = !is_in_string,
                    _ if is_in_string => {}
                    b'{' | b'[' => depth += 1,
                    b'}' | b']' | b',' if depth == 0 => return Ok(length),
                    b'}' | b']' => depth -= 1,
                    _ => {}
                }
                length += 1;
                if depth == 0 && !is_in_string && matches!(byte, b'"' | b'}' | b']') {
                    return Ok(length);
                }
            }
            if length > MAX_RECORD_BYTES {
                return Err(self.text.error_at(self.text.line(), limits::too_long("feature")));
            }
            if !self.text.read_on()? {
                return Ok(length);
            }
        }
    }

    fn invalid(&self, line: usize, reason: &str) -> ImportError {
        self.text.error_at(line, format!("not valid JSON ({reason}); correct it or export it again"))
    }
}
