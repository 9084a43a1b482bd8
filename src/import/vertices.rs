//! Gives the vertices of an edge list their numbers, in order of first mention.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::error::quoted;
use super::limits;
use crate::network::{Point, VertexId};

#[derive(Default)]
pub struct Vertices {
    pub names: Vec<String>,
    pub points: Vec<Point>,
    /// Once a list has declared the vertices, what to tell a user who mentions another.
    pub declared_by: Option<String>,
    /// Most ids are numbers, which are found without a second copy of their text.
    by_number: FxHashMap<u64, VertexId>,
    by_text: FxHashMap<String, VertexId>,
}

impl Vertices {
    pub fn declare(&mut self, name: &str) -> Result<VertexId, String> {
        let name = plain_id(name)?;
        // Among names, NA may be Namibia or Naples.
        if name == "NA" && self.by_text.is_empty() && !self.by_number.is_empty() {
            return Err(missing_value(&name));
        }
        let id = VertexId::at(self.names.len());
        let earlier = match as_number(&name) {
            Some(number) => self.by_number.insert(number, id),
            None => self.by_text.insert(name.to_string(), id),
        };
        if earlier.is_some() {
            return Err(format!("the id {} is repeated; give each vertex one row", quoted(&name)));
        }
        limits::push(&mut self.names, name.into_owned(), "vertices")?;
        Ok(id)
    }

    pub fn find(&self, name: &str) -> Result<VertexId, String> {
        self.get(name)?.ok_or_else(|| {
            let list = self.declared_by.as_deref().unwrap_or("the edges");
            format!("unknown vertex {}: it is not in {list}; add it there or correct the id", quoted(name))
        })
    }

    /// The vertex at an edge's end, which is new unless a list has declared them all.
    pub fn mention(&mut self, name: &str) -> Result<VertexId, String> {
        match self.get(name)? {
            Some(id) => Ok(id),
            None if self.declared_by.is_some() => self.find(name),
            None => self.declare(name),
        }
    }

    fn get(&self, name: &str) -> Result<Option<VertexId>, String> {
        if let Some(number) = as_number(name) {
            return Ok(self.by_number.get(&number).copied());
        }
        let name = plain_id(name)?;
        Ok(as_number(&name)
            .map_or_else(|| self.by_text.get(&*name), |number| self.by_number.get(&number))
            .copied())
    }
}

/// Only the usual spelling of a number counts: `007` is not `7`.
fn as_number(name: &str) -> Option<u64> {
    (name == "0" || !name.starts_with(['0', '+'])).then(|| name.parse().ok())?
}

/// Undoes what spreadsheets and data frames do to ids, or refuses where the id is lost.
pub fn plain_id(id: &str) -> Result<Cow<'_, str>, String> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits(id) {
        return Ok(id.into());
    }
    if id.chars().all(|c| matches!(c, '０'..='９')) {
        return Ok(id.nfkc().collect());
    }
    if let Some(whole) = id.strip_suffix(".0").filter(|whole| is_digits(whole)) {
        return Ok(whole.into());
    }
    if let Some((mantissa, exponent)) = id.split_once("E+").or(id.split_once("e+"))
        && is_digits(exponent)
        && mantissa.split(['.', ',']).all(is_digits)
    {
        return written_out(mantissa, exponent, id.contains('e')).map(Cow::Owned).ok_or_else(|| {
            format!(
                "the id {} is in exponent notation, which loses digits; format the column as text and save again",
                quoted(id)
            )
        });
    }
    if is_missing_value(id) {
        return Err(missing_value(id));
    }
    Ok(id.into())
}

/// The whole number that is meant, if no digit of it was lost.
///
/// R shortens a round number exactly, with a small `e`: `1e+05`. A spreadsheet's `E`, and the six digits
/// of C's `%g`, stand for any number nearby.
fn written_out(mantissa: &str, exponent: &str, has_small_e: bool) -> Option<String> {
    const EXACT_DIGITS: usize = 15;
    const ROUNDED_DIGITS: usize = 6;
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let places: usize = exponent.parse().ok()?;
    match fraction.split_at_checked(places) {
        Some((digits, rest)) => rest.bytes().all(|digit| digit == b'0').then(|| format!("{whole}{digits}")),
        None => {
            let is_from_r = has_small_e && whole.len() + fraction.len() < ROUNDED_DIGITS;
            (is_from_r && places < EXACT_DIGITS).then(|| format!("{whole}{fraction:0<places$}"))
        }
    }
}

fn missing_value(id: &str) -> String {
    format!("{} marks a missing value and is not an id; fill in the cell", quoted(id))
}

fn is_missing_value(text: &str) -> bool {
    const MARKS: [&str; 10] =
        ["nan", "null", "n/a", "<na>", "#n/a", "#ref!", "#value!", "#name?", "#div/0!", "#num!"];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}
