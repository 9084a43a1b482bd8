//! Gives the vertices of an edge list their numbers, in order of first mention.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::error::quoted;
use super::table::parse_degrees;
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
        let id = VertexId::at(self.names.len());
        let earlier = match as_number(&name) {
            Some(number) => self.by_number.insert(number, id),
            None => self.by_text.insert(name.to_string(), id),
        };
        if earlier.is_some() {
            return Err(format!("the id {} is repeated; give each vertex one row", quoted(&name)));
        }
        self.names.push(name.into_owned());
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
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let shifted = exponent.parse().ok().and_then(|places| fraction.split_at_checked(places));
        if let Some((digits, _)) = shifted.filter(|(_, rest)| rest.bytes().all(|digit| digit == b'0')) {
            return Ok(format!("{whole}{digits}").into());
        }
        return Err(format!(
            "the id {} is in exponent notation, which loses digits; format the column as text and save again",
            quoted(id)
        ));
    }
    if is_missing_value(id) {
        return Err(format!("{} marks a missing value and is not an id; fill in the cell", quoted(id)));
    }
    Ok(id.into())
}

fn is_missing_value(text: &str) -> bool {
    const MARKS: [&str; 10] =
        ["nan", "null", "n/a", "<na>", "#n/a", "#ref!", "#value!", "#name?", "#div/0!", "#num!"];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

pub fn parse_point(lat: &str, lon: &str) -> Result<Point, String> {
    let degrees = |text: &str, what: &str| {
        parse_degrees(text)
            .ok_or_else(|| format!("the {what} {} is not a number of degrees, such as -12.345", quoted(text)))
    };
    checked_point(degrees(lat, "latitude")?, degrees(lon, "longitude")?)
}

pub fn checked_point(lat: f64, lon: f64) -> Result<Point, String> {
    Point::from_degrees(lat, lon).ok_or_else(|| {
        let swapped = Point::from_degrees(lon, lat).is_some();
        let remedy =
            if swapped { "they may be swapped" } else { "convert the coordinates to WGS 84 degrees" };
        format!("latitude {lat} and longitude {lon} are not on the earth; {remedy}")
    })
}
