//! Counts the elements of a protobuf message's lists without decoding it. Two bytes on the wire may take a
//! hundred times that once decoded.

use std::fmt::Arguments;

use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use tonic::Status;

use super::schema::{Kind, Shape};

/// A message of this size cannot grow large, so its lists may as well be counted once it is decoded.
const HARMLESS_BYTES: usize = 1 << 10;

/// Refuses a list that is over its limit. Returns how many elements all lists have, or 0 if few.
pub fn check(shape: &Shape, message: &[u8]) -> Result<usize, Status> {
    if message.len() <= HARMLESS_BYTES { Ok(0) } else { count(shape, message, format_args!("")) }
}

/// `path` leads to the message, and ends with a dot unless it is empty.
fn count(shape: &Shape, message: &[u8], path: Arguments) -> Result<usize, Status> {
    let mut tally = Tally::new(shape);
    tally.add(message, path)?;
    tally.finish(path)
}

struct Tally<'a> {
    shape: &'a Shape,
    /// For each field, how often it occurred.
    occurrences: Vec<usize>,
    /// For each field that is a single message, its own tally. Such a field may occur any number of times,
    /// and its lists are then joined.
    merged: Vec<Option<Tally<'a>>>,
    /// In the lists within the elements of this message's lists.
    inner_elements: usize,
}

impl<'a> Tally<'a> {
    fn new(shape: &'a Shape) -> Self {
        let merged = shape.fields.iter().map(|_| None).collect();
        Self { shape, occurrences: vec![0; shape.fields.len()], merged, inner_elements: 0 }
    }

    fn add(&mut self, mut rest: &[u8], path: Arguments) -> Result<(), Status> {
        while !rest.is_empty() {
            let malformed = || Status::invalid_argument("the request is not a protobuf message");
            let (number, content) = next_field(&mut rest).ok_or_else(malformed)?;
            let Some(position) = self.shape.fields.iter().position(|field| field.number == number) else {
                continue;
            };
            let (field, earlier) = (&self.shape.fields[position], self.occurrences[position]);
            self.occurrences[position] += 1;
            let (Kind::Message(shape), name) = (&field.kind, &field.name) else { continue };
            match field.limit {
                None => {
                    let tally = self.merged[position].get_or_insert_with(|| Tally::new(shape));
                    tally.add(content, format_args!("{path}{name}."))?;
                }
                Some(limit) if earlier < limit.most => {
                    self.inner_elements += count(shape, content, format_args!("{path}{name}[{earlier}]."))?;
                }
                // The list will be refused, and is read on only to say how long it is.
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn finish(self, path: Arguments) -> Result<usize, Status> {
        let mut elements = self.inner_elements;
        for ((field, occurrences), merged) in self.shape.fields.iter().zip(self.occurrences).zip(self.merged)
        {
            if let Some(limit) = field.limit {
                limit.check(format_args!("{path}{}", field.name), occurrences)?;
                elements += occurrences;
            } else if let Some(tally) = merged {
                elements += tally.finish(format_args!("{path}{}.", field.name))?;
            }
        }
        Ok(elements)
    }
}

/// Its number, and its content if it is of the kind that has a length.
fn next_field<'a>(rest: &mut &'a [u8]) -> Option<(u32, &'a [u8])> {
    let (number, wire_type) = decode_key(rest).ok()?;
    if wire_type != WireType::LengthDelimited {
        skip_field(wire_type, number, rest, DecodeContext::default()).ok()?;
        return Some((number, &[]));
    }
    let length = decode_varint(rest).ok()?.try_into().ok()?;
    Some((number, rest.split_off(..length)?))
}

#[cfg(test)]
mod tests;
