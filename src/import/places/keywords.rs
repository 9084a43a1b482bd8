//! The keywords in a cell: a list, a text with separators, or paths such as `Retail > Pharmacy`.

use rustc_hash::FxHashSet;

use super::records::{Cell, Record};
use super::schema::Meaning;
use crate::network::Place;

const STEP: &str = " > ";
/// Where Foursquare's paths start. Later steps have commas in them, so these show where the next path does.
const TOP_LEVELS: [&str; 11] = [
    "Arts and Entertainment",
    "Business and Professional Services",
    "Community and Government",
    "Dining and Drinking",
    "Event",
    "Health and Medicine",
    "Landmarks and Outdoors",
    "Nightlife Spot",
    "Retail",
    "Sports and Recreation",
    "Travel and Transportation",
];

pub struct Splitter<'a> {
    columns: &'a [usize],
    separator: char,
    /// What the user should know about the commas in the cells.
    pub note: Option<&'static str>,
}

impl<'a> Splitter<'a> {
    /// It takes every cell to tell the separator.
    pub fn new(columns: &'a [usize], records: &[Record], chosen: Option<char>) -> Self {
        let occurs = |mark: char| {
            let mut cells = records.iter().flat_map(|record| &record.cells);
            cells.any(|(name, cell)| {
                columns.contains(name)
                    && matches!(cell, Cell::Text(text) if text.contains(mark) && !is_foursquare(text))
            })
        };
        let separator =
            chosen.or_else(|| [';', '|', ','].into_iter().find(|&mark| occurs(mark))).unwrap_or(';');
        let note = match separator {
            _ if chosen.is_some() || !occurs(',') => None,
            ',' => Some("keywords were split at commas; to keep them whole, pass --keyword-separator ';'"),
            _ => Some(
                "some keywords hold a comma, and were kept whole since other cells have another separator; if it \
                 separates keywords too, use one separator throughout",
            ),
        };
        Self { columns, separator, note }
    }

    pub fn keywords(&self, record: &Record, meanings: &[Meaning]) -> Vec<String> {
        let mut keywords = Vec::new();
        for &column in self.columns {
            let Some((_, cell)) = record.cells.iter().find(|(name, _)| *name == column) else { continue };
            let paths = self.paths(cell);
            // Overture's hierarchy starts as broadly as Foursquare's paths do.
            let broad = usize::from(meanings[column].key == "taxonomy.hierarchy" && paths.len() > 1);
            keywords.extend(paths[broad..].iter().flat_map(|path| steps(path)).map(str::to_owned));
        }
        keywords
    }

    fn paths(&self, cell: &Cell) -> Vec<String> {
        match cell {
            Cell::Text(text) if is_foursquare(text) => foursquare_paths(text.split([',', ';', '|', '\n'])),
            Cell::Text(text) => text.split([self.separator, '\n']).map(str::to_owned).collect(),
            Cell::List(items) if is_foursquare(&items[0]) => {
                foursquare_paths(items.iter().map(String::as_str))
            }
            Cell::List(items) => items.clone(),
        }
    }
}

fn is_foursquare(text: &str) -> bool {
    text.split_once(STEP).is_some_and(|(first, _)| TOP_LEVELS.contains(&first))
}

/// Mends paths that were cut at their own commas, as `Cafe, Coffee, and Tea House` is in a list without quotes.
fn foursquare_paths<'a>(pieces: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut paths: Vec<String> = Vec::new();
    for piece in pieces.map(str::trim) {
        let starts_path = is_foursquare(piece) || TOP_LEVELS.contains(&piece);
        match paths.last_mut().filter(|_| !starts_path) {
            Some(path) => path.extend([", ", piece]),
            None => paths.push(piece.to_owned()),
        }
    }
    paths
}

/// From the last step back. A top level that lumps two things together is left out, or a need for medicine
/// would end at every dentist under `Health and Medicine`.
fn steps(path: &str) -> impl Iterator<Item = &str> {
    let narrow = match path.split_once(STEP) {
        Some((first, rest)) if TOP_LEVELS.contains(&first) && first.contains(" and ") => rest,
        _ => path,
    };
    let steps = narrow.rsplit(STEP).map(str::trim);
    steps.filter(|step| step.contains(|c: char| c != '_' && !c.is_whitespace()))
}

/// Leaves each place each of its keywords once. "cafe." beside "cafe" is a slip, but on its own a full stop
/// may end an abbreviation.
pub fn tidy(mut places: Vec<&mut Place>) {
    let all = || places.iter().flat_map(|place| &place.keywords);
    let suspects: FxHashSet<&str> = all().filter_map(|keyword| keyword.strip_suffix('.')).collect();
    let slips: FxHashSet<String> =
        all().filter(|bare| suspects.contains(bare.as_str())).map(|bare| format!("{bare}.")).collect();
    for place in &mut places {
        let mut seen = FxHashSet::default();
        place.keywords.retain_mut(|keyword| {
            if slips.contains(keyword) {
                keyword.pop();
            }
            seen.insert(keyword.clone())
        });
    }
}
