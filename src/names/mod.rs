//! Finds places, streets, houses, stations and districts by name, while the name is still being typed.

#[cfg(test)]
mod tests;
mod words;

use words::{WordList, fold};

use crate::catalog::Catalog;
use crate::network::{FeatureKind, PlaceId, Point};
use crate::scenery::{Landmark, MappedScenery};

/// How many of the streets that fit are asked for a house number.
const MOST_STREETS: usize = 100;

/// The kinds of place that are usually named after what they stand beside.
const NAME_BORROWERS: [&str; 4] = ["parking", "bus stop", "bicycle rental", "car sharing"];

/// What has names.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    pub catalog: &'a Catalog,
    pub scenery: Option<&'a MappedScenery>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Found<'a> {
    Place(PlaceId),
    Landmark(Landmark<'a>),
    House { street: &'a str, number: &'a str, point: Point },
}

/// An entry for each place and then for each landmark: its folded name, a line break, and its address.
pub struct NameIndex(WordList);

/// How well an entry fits what was typed, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    Start,
    /// Each typed word starts a word of the name.
    Words,
    /// Or of the address, as in "aldi high street".
    WithAddress,
}

impl NameIndex {
    pub fn of(named: Named) -> Self {
        let entry = |found| match found {
            Found::Place(place) if !named.catalog.name(place).is_empty() => {
                format!("{}\n{}", fold(named.catalog.name(place)), fold(named.address(place).unwrap_or("")))
            }
            Found::Landmark(landmark) => fold(landmark.name),
            _ => String::new(),
        };
        let count = named.catalog.size() + named.scenery.map_or(0, MappedScenery::landmark_count);
        Self(WordList::of((0..count).map(|number| entry(named.entry(number)))))
    }

    /// The `most` that fit best. Among equals, those nearest to `near` come first.
    pub fn search<'a>(
        &self,
        named: Named<'a>,
        text: &str,
        near: Option<Point>,
        most: usize,
    ) -> Vec<Found<'a>> {
        let folded = fold(text);
        let mut words = Vec::from_iter(folded.split_whitespace());
        let mut entries = self.best_entries(named, &words, near, most);
        let mut found = Vec::new();
        let is_number = |word: &&str| word.starts_with(|letter: char| letter.is_ascii_digit());
        if let Some(position) = words.iter().rposition(is_number) {
            let number = words.remove(position);
            let mut streets = self.best_entries(named, &words, near, MOST_STREETS);
            streets.retain(|&entry| matches!(named.entry(entry), Found::Landmark(it) if it.kind.is_street()));
            found = named.houses(&streets, number);
            if found.is_empty() && entries.is_empty() {
                entries = streets;
            }
        }
        found.extend(entries.into_iter().map(|entry| named.entry(entry)));
        found.truncate(most);
        match text.split_once(',') {
            // What follows the comma of a whole address, such as its postcode, is seldom in the index.
            Some((first, _)) if found.is_empty() => self.search(named, first, near, most),
            _ => found,
        }
    }

    fn best_entries(&self, named: Named, words: &[&str], near: Option<Point>, most: usize) -> Vec<usize> {
        let words = Vec::from_iter(words.iter().map(|word| self.0.corrected(word)));
        let rarest = words.iter().map(|word| self.0.texts_with(word)).min_by_key(ExactSizeIterator::len);
        let mut candidates = Vec::from_iter(rarest.into_iter().flatten());
        candidates.sort_unstable();
        candidates.dedup();
        let phrase = words.join(" ");
        let rank = |entry: usize| {
            let text = self.0.text(entry);
            let (name, address) = text.split_once('\n').unwrap_or((text, ""));
            let (fit, found) = (fit(&phrase, name, address)?, named.entry(entry));
            let is_station = matches!(found, Found::Landmark(it) if it.kind == FeatureKind::Station);
            // A station's name often begins with its town's, which nobody types.
            let fit = if is_station && fit == Fit::Words { Fit::Start } else { fit };
            let meters = near.zip(named.point(found)).map(|(near, point)| near.meters_to(point) as u32);
            Some((fit, named.precedence(found), meters, name.len(), entry))
        };
        let mut ranked = Vec::from_iter(candidates.into_iter().filter_map(rank));
        ranked.sort_unstable();
        ranked.into_iter().take(most).map(|(.., entry)| entry).collect()
    }
}

fn fit(phrase: &str, name: &str, address: &str) -> Option<Fit> {
    let is_in = |text: &str, typed: &str| text.split(' ').any(|word| word.starts_with(typed));
    let typed = || phrase.split(' ');
    if name == phrase {
        Some(Fit::Whole)
    } else if name.starts_with(phrase) {
        Some(Fit::Start)
    } else if typed().all(|word| is_in(name, word)) {
        Some(Fit::Words)
    } else {
        let fits = typed().any(|word| is_in(name, word))
            && typed().all(|word| is_in(name, word) || is_in(address, word));
        fits.then_some(Fit::WithAddress)
    }
}

impl<'a> Named<'a> {
    pub fn point(self, found: Found) -> Option<Point> {
        match found {
            Found::Place(place) => self.catalog.point(place),
            Found::Landmark(Landmark { point, .. }) | Found::House { point, .. } => Some(point),
        }
    }

    pub fn address(self, place: PlaceId) -> Option<&'a str> {
        self.catalog.attributes(place).find(|(key, _)| *key == "address").map(|(_, address)| address)
    }

    /// A town is likelier to be meant than the street or the café that is named after it, and so on down.
    fn precedence(self, found: Found) -> u8 {
        match found {
            Found::Landmark(Landmark { kind: FeatureKind::Town, .. }) => 0,
            Found::Landmark(Landmark { kind: FeatureKind::Station, .. }) => 1,
            Found::Landmark(_) | Found::House { .. } => 2,
            Found::Place(place) if self.borrows_its_name(place) => 4,
            Found::Place(_) => 3,
        }
    }

    fn borrows_its_name(self, place: PlaceId) -> bool {
        let kind = self.catalog.keywords(place).first().map_or("", |&first| self.catalog.spelling(first));
        NAME_BORROWERS.iter().any(|borrower| kind.ends_with(borrower))
    }

    fn entry(self, number: usize) -> Found<'a> {
        match (self.scenery, number.checked_sub(self.catalog.size())) {
            (Some(scenery), Some(landmark)) => Found::Landmark(scenery.landmark(landmark)),
            _ => Found::Place(PlaceId::at(number)),
        }
    }

    /// The houses on these streets with the number that was typed, and then those whose number starts so.
    fn houses(self, streets: &[usize], typed: &str) -> Vec<Found<'a>> {
        let Some(scenery) = self.scenery else { return Vec::new() };
        let (mut whole, mut started) = (Vec::new(), Vec::new());
        for landmark in streets.iter().map(|entry| entry - self.catalog.size()) {
            let street = scenery.landmark(landmark).name;
            for (number, point) in scenery.houses(landmark) {
                // "12 a" is also "12a", and "12-14" is also "14".
                let folded = fold(number);
                let compact = folded.replace(' ', "");
                if compact == typed || number.split('-').any(|part| part.trim() == typed) {
                    whole.push(Found::House { street, number, point });
                } else if compact.starts_with(typed) {
                    started.push(Found::House { street, number, point });
                }
            }
        }
        [whole, started].concat()
    }
}
