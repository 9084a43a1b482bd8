//! Rewrites a request's JSON into what the generated code can read safely, in one pass and without
//! building a tree of it.
//!
//! That code departs from the JSON mapping, which takes `null` for an unset field and `1e1` or `2.0` for an
//! integer. It also builds a list of any length, and any value that stands where a number should, before
//! anything can refuse it. Whatever else is wrong is left for it to report.

use std::fmt::{self, Arguments, Write};

use serde::Deserializer as _;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use tonic::Status;

use crate::server::{Field, Kind, Shape};

/// Up to here, a double holds every whole number.
const MAX_EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

#[derive(Default)]
pub struct Tidied {
    pub json: String,
    /// In all its lists.
    pub elements: usize,
}

pub fn tidy(shape: &Shape, body: &[u8]) -> Result<Tidied, Status> {
    let whole: &RawValue = serde_json::from_slice(body).map_err(not_json)?;
    let mut tidied = Tidied::default();
    tidied.message(shape, whole.get(), format_args!(""))?;
    Ok(tidied)
}

/// Each method takes one well-formed value. A `path` ends with a dot unless it is empty.
impl Tidied {
    fn message(&mut self, shape: &Shape, json: &str, path: Arguments) -> Result<(), Status> {
        if !json.starts_with('{') {
            self.scalar(json);
            return Ok(());
        }
        self.json.push('{');
        for_each_member(json, &mut |key, value| {
            if value == "null" {
                return Ok(());
            }
            self.separate();
            let _ = write!(self.json, "{key}:");
            let name: String = serde_json::from_str(key).map_err(not_json)?;
            match shape.fields.iter().find(|field| field.name == name || field.json_name == name) {
                Some(field) => self.field(field, value, path)?,
                None => self.scalar(value),
            }
            Ok(())
        })?;
        self.json.push('}');
        Ok(())
    }

    fn field(&mut self, field: &Field, json: &str, path: Arguments) -> Result<(), Status> {
        let name = &field.name;
        let Some(limit) = field.limit.filter(|_| json.starts_with('[')) else {
            return self.value(&field.kind, json, format_args!("{path}{name}."));
        };
        let mut length = 0;
        self.json.push('[');
        for_each_member(json, &mut |_, element| {
            // Beyond its limit, a list is read on only to say how long it is.
            if length < limit.most {
                self.separate();
                self.value(&field.kind, element, format_args!("{path}{name}[{length}]."))?;
            }
            length += 1;
            Ok(())
        })?;
        self.json.push(']');
        self.elements += length;
        Ok(limit.check(format_args!("{path}{name}"), length)?)
    }

    fn value(&mut self, kind: &Kind, json: &str, path: Arguments) -> Result<(), Status> {
        match kind {
            Kind::Message(shape) => self.message(shape, json, path)?,
            Kind::Integer => self.scalar(plain_integer(json).as_deref().unwrap_or(json)),
            Kind::Scalar => self.scalar(json),
        }
        Ok(())
    }

    /// A list or an object is as wrong here when it is empty.
    fn scalar(&mut self, json: &str) {
        self.json.push_str(match json.as_bytes().first() {
            Some(b'[') => "[]",
            Some(b'{') => "{}",
            _ => json,
        });
    }

    fn separate(&mut self) {
        if !self.json.ends_with(['{', '[']) {
            self.json.push(',');
        }
    }
}

/// The digits of a whole number that is written with a fraction or an exponent, in quotes or not.
fn plain_integer(json: &str) -> Option<String> {
    let number: f64 =
        Some(json.trim_matches('"')).filter(|text| text.contains(['.', 'e', 'E']))?.parse().ok()?;
    (number.fract() == 0.0 && number.abs() < MAX_EXACT).then(|| (number as i64).to_string())
}

type OnMember<'a> = &'a mut dyn FnMut(&str, &str) -> Result<(), Status>;

/// Passes each key and value of an object as they are written, or each element of a list with an empty key.
fn for_each_member(json: &str, on_member: OnMember) -> Result<(), Status> {
    serde_json::Deserializer::from_str(json).deserialize_any(Members(on_member)).map_err(not_json)?
}

/// After a refusal it skips the rest, since the parser insists on reaching the end.
struct Members<'a>(OnMember<'a>);

impl<'json> Visitor<'json> for Members<'_> {
    type Value = Result<(), Status>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'json>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        let mut verdict = Ok(());
        while let Some((key, value)) = members.next_entry::<&RawValue, &RawValue>()? {
            verdict = verdict.and_then(|()| self.0(key.get(), value.get()));
        }
        Ok(verdict)
    }

    fn visit_seq<A: SeqAccess<'json>>(self, mut elements: A) -> Result<Self::Value, A::Error> {
        let mut verdict = Ok(());
        while let Some(element) = elements.next_element::<&RawValue>()? {
            verdict = verdict.and_then(|()| self.0("", element.get()));
        }
        Ok(verdict)
    }
}

fn not_json(cause: serde_json::Error) -> Status {
    Status::invalid_argument(format!("the body is not JSON: {cause}"))
}

#[cfg(test)]
mod tests;
