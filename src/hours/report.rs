//! What a build made of the opening hours, for the user to check.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::regions::Region;

const MAX_EXAMPLES: usize = 3;
const MAX_EXAMPLE_CHARS: usize = 60;

#[derive(Debug, Default)]
pub struct Report {
    /// The zone of most places. Empty if there is none, and then the index has no hours.
    pub time_zone: String,
    /// How many places each zone has, by country.
    regions: BTreeMap<(String, Option<&'static str>), usize>,
    read: usize,
    missing: usize,
    unreadable: usize,
    /// The ids of places, and their values.
    examples: Vec<(String, String)>,
}

impl Report {
    pub(super) fn new(main: Region, of_place: &[Region]) -> Self {
        let mut counts = BTreeMap::<Region, usize>::new();
        for &region in of_place {
            *counts.entry(region).or_default() += 1;
        }
        let name =
            |region: Region| (region.zone.to_owned(), region.country.map(|country| country.iso_code()));
        let regions = counts.into_iter().map(|(region, count)| (name(region), count)).collect();
        Self { time_zone: main.zone.to_owned(), regions, ..Self::default() }
    }

    pub(super) fn count_read(&mut self) {
        self.read += 1;
    }

    pub(super) fn count_missing(&mut self) {
        self.missing += 1;
    }

    pub(super) fn count_unreadable(&mut self, place: &str, value: &str) {
        self.unreadable += 1;
        let mut shown: String = value.chars().take(MAX_EXAMPLE_CHARS).collect();
        if shown.len() < value.len() {
            shown.push_str("...");
        }
        if self.examples.len() < MAX_EXAMPLES && self.examples.iter().all(|(_, other)| *other != shown) {
            self.examples.push((place.to_owned(), shown));
        }
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.regions.is_empty() {
            return Ok(());
        }
        writeln!(f, "Opening hours")?;
        for ((zone, country), count) in &self.regions {
            match country {
                Some(country) => writeln!(f, "{count:>10} places in {zone}, with the holidays of {country}")?,
                None => {
                    writeln!(f, "{count:>10} places in {zone}, with no national holidays (see --country)")?
                }
            }
        }
        writeln!(f, "{:>10} values read", self.read)?;
        if self.missing > 0 {
            writeln!(f, "{:>10} places with none, whose hours will be assumed", self.missing)?;
        }
        if self.unreadable > 0 {
            writeln!(f, "{:>10} values unreadable and taken for unknown, such as", self.unreadable)?;
        }
        for (place, value) in &self.examples {
            writeln!(f, "{:>10}   {value:?} at {}", "", place.escape_debug())?;
        }
        Ok(())
    }
}
