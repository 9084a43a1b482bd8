//! Needs as they are written on a command line, and how flags refer to them.

use std::convert::Infallible;
use std::str::FromStr;

use anyhow::bail;

use super::{Service, Where, wording};
use crate::api;

/// Stands for every need that is not written with `at:`.
const ALL: &str = "all";

/// Free text, `keywords:` and a list with commas, or `at:` and a list of locations.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenNeed(String);

impl FromStr for WrittenNeed {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self(text.to_owned()))
    }
}

impl WrittenNeed {
    pub fn resolve(&self, service: &Service) -> anyhow::Result<api::Need> {
        Ok(match self.0.split_once(':') {
            Some(("keywords", keywords)) => api::Need::any_of(keywords.split(',')),
            Some(("at", list)) => {
                let resolve = |location: &Where| location.resolve(service, "at");
                api::Need::at(locations(list).iter().map(resolve).collect::<anyhow::Result<Vec<_>>>()?)
            }
            _ => api::Need::text(&self.0),
        })
    }
}

/// Commas separate locations, except that two numbers in a row are a point. A list that has a semicolon
/// is split at those alone, which leaves room for ids with commas.
pub(super) fn locations(list: &str) -> Vec<Where> {
    let read = |text: &str| {
        let Ok(location) = text.trim().parse();
        location
    };
    if list.contains(';') {
        return list.split(';').filter(|text| !text.trim().is_empty()).map(read).collect();
    }
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
    let (mut parts, mut locations) = (list.split(',').peekable(), Vec::new());
    while let Some(part) = parts.next() {
        locations.push(match parts.next_if(|next| is_number(part) && is_number(next)) {
            Some(longitude) => read(&format!("{part},{longitude}")),
            None => read(part),
        });
    }
    locations
}

/// The needs of one command.
pub struct Needs<'a> {
    written: &'a [WrittenNeed],
    pub messages: Vec<api::Need>,
    /// A command that takes one need only has no use for its name.
    are_named_in_flags: bool,
}

impl<'a> Needs<'a> {
    pub fn several(written: &'a [WrittenNeed], service: &Service) -> anyhow::Result<Self> {
        let messages = written.iter().map(|need| need.resolve(service)).collect::<Result<_, _>>()?;
        Ok(Self { written, messages, are_named_in_flags: true })
    }

    pub fn one(written: &'a WrittenNeed, service: &Service) -> anyhow::Result<Self> {
        Ok(Self { are_named_in_flags: false, ..Self::several(std::slice::from_ref(written), service)? })
    }

    /// By its text, as written or as shown, or by its position from 1.
    pub fn called(&self, name: &str) -> Option<usize> {
        let name = name.trim();
        let is_called = |(written, message): (&WrittenNeed, _)| {
            written.0.eq_ignore_ascii_case(name) || wording::need(message).eq_ignore_ascii_case(name)
        };
        let by_position =
            || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.messages.len());
        self.written.iter().zip(&self.messages).position(is_called).or_else(by_position)
    }

    /// Splits `NEED:VALUE`, of which both parts may have colons, into the needs' positions and the value.
    pub fn addressed<'t>(&self, flag: &str, text: &'t str) -> anyhow::Result<(Vec<usize>, &'t str)> {
        if !self.are_named_in_flags {
            return Ok((vec![0], text));
        }
        let free = || (0..self.messages.len()).filter(|&need| self.messages[need].at.is_empty()).collect();
        let named =
            |name: &str| self.called(name).map(|need| vec![need]).or_else(|| (name == ALL).then(free));
        // From the right, so that `at:place:7` is not taken for `at:place`.
        let mut splits = text.rmatch_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
        match splits.find_map(|(name, value)| Some((named(name)?, value))) {
            Some(found) => Ok(found),
            None => bail!(
                "{flag} {text:?}: begin with a need and a colon; name the need by its text, by its position, 1 to \
                 {}, or as \"{ALL}\"",
                self.messages.len()
            ),
        }
    }
}
