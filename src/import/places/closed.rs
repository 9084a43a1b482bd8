//! How each source marks a place that has closed.

use chrono::{Datelike, NaiveDate};

use crate::import::table::{squeezed, truth};

#[derive(Clone, Copy)]
pub enum Sign {
    /// Foursquare's `date_closed`, however a later tool has spelled it.
    DateClosed,
    /// Of AllThePlaces and OpenStreetMap. It may be `yes`, or yet to come.
    EndDate,
    /// Overture's `operating_status`.
    Status,
    /// What Foursquare's users have reported.
    Flags,
    /// Overture's is 0 for a place that is certain not to exist any more.
    Confidence,
    Truth,
}

impl Sign {
    /// `is_published` says that the file is Overture's or Foursquare's.
    pub fn of(key: &str, is_published: bool) -> Option<Self> {
        match squeezed(key).as_str() {
            "dateclosed" => Some(Self::DateClosed),
            "enddate" => Some(Self::EndDate),
            "operatingstatus" | "businessstatus" => Some(Self::Status),
            "unresolvedflags" => Some(Self::Flags),
            "confidence" if is_published => Some(Self::Confidence),
            "closed" | "isclosed" | "permanentlyclosed" => Some(Self::Truth),
            _ => None,
        }
    }

    pub fn says_closed(self, cell: &str, today: NaiveDate) -> bool {
        match self {
            Self::DateClosed => is_past(cell, today).or(truth(cell)).unwrap_or(cell != "None"),
            Self::EndDate => is_past(cell, today).or(truth(cell)) == Some(true),
            Self::Status => squeezed(cell).contains("closed"),
            Self::Flags => {
                cell.split([';', ',']).any(|flag| matches!(flag.trim(), "closed" | "doesnt_exist" | "delete"))
            }
            Self::Confidence => cell.parse() == Ok(0.0),
            Self::Truth => truth(cell) == Some(true),
        }
    }
}

/// `None` unless the date starts with its year. One without a day or month lasts to the end of what it names.
fn is_past(date: &str, today: NaiveDate) -> Option<bool> {
    let mut numbers = date.split(|c: char| !c.is_ascii_digit()).map(|part| part.parse::<u32>().ok());
    let mut next = || numbers.next().flatten();
    let year = next().filter(|year| (1000..=9999).contains(year))? as i32;
    Some((year, next().unwrap_or(12), next().unwrap_or(31)) <= (today.year(), today.month(), today.day()))
}
