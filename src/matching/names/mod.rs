//! From a name as someone typed it to a condition that the places of that name meet.

mod lookup;
mod spelling;

use std::cmp::Reverse;

use lookup::Lookup;
use spelling::folded;

use super::tokens::Token;
use crate::catalog::{Condition, Finder, Fit, MAX_VALUES, NAME, Run, Titles};
use crate::network::{KeywordId, PlaceId, normalize_keyword};

const MAX_WORDS: usize = 8;
/// How many readings of a misspelt word are followed up.
const MAX_CORRECTIONS: usize = 8;
/// Kinds of place that are mostly named after something else: a shop's car park, the stop at a church.
#[rustfmt::skip]
const NAMESAKES: [&str; 21] = [
    "atm", "bicycle parking", "bicycle rental", "bus stop", "car sharing", "charging station", "information",
    "motorcycle parking", "parcel locker", "parking", "post box", "recycling", "subway entrance", "taxi",
    "toilets", "tram stop", "vending machine", "customer parking", "customer bicycle parking",
    "customer charging station", "station entrance",
];

pub struct Names {
    /// Of the finder's titles, which a condition on the name tests.
    lookup: Lookup,
    /// Other names of places, such as those in other languages.
    aliases: Titles,
    alias_lookup: Lookup,
    /// By place, its first keyword. That is its kind, and the others are what else it has.
    kinds: Vec<Option<KeywordId>>,
    /// By keyword.
    is_namesake: Vec<bool>,
}

/// The places that a name may mean.
pub struct Named {
    /// One for the whole name, or one for each of its words if those are scattered.
    pub conditions: Vec<Condition>,
    /// The kinds of those that it fits best, the commonest first.
    pub keywords: Vec<KeywordId>,
    /// How it fits those.
    pub fit: Fit,
    /// Whether those are only the likes of car parks and bus stops.
    pub is_namesake: bool,
}

impl Names {
    pub fn new(finder: &Finder) -> Self {
        let aliases =
            finder.titles_under(|key| key.ends_with("_name") && key != "old_name" || is_translated(key));
        let catalog = finder.catalog();
        let is_namesake =
            |keyword| NAMESAKES.contains(&normalize_keyword(catalog.spelling(keyword)).as_str());
        Self {
            lookup: Lookup::new(finder.names()),
            alias_lookup: Lookup::new(&aliases),
            aliases,
            kinds: catalog.places().map(|place| catalog.keywords(place).first().copied()).collect(),
            is_namesake: (0..catalog.keyword_count()).map(KeywordId::at).map(is_namesake).collect(),
        }
    }

    /// The places that go by any of some names.
    pub fn find(&self, finder: &Finder, names: &[&[Token]]) -> Option<Named> {
        let names = names.iter().filter(|name| name.len() <= MAX_WORDS);
        self.find_letters(finder, names.flat_map(|name| unspaced(&words(name))).collect())
    }

    /// The same for a name with one slip, in a word that is `suspect`.
    pub fn find_misspelt(
        &self,
        finder: &Finder,
        name: &[Token],
        suspect: impl Fn(&Token) -> bool,
    ) -> Option<Named> {
        let name: Vec<_> = name.iter().filter(|token| token.word != ",").cloned().collect();
        let suspects = (0..name.len()).filter(|&at| name.len() <= MAX_WORDS && suspect(&name[at]));
        suspects.take(2).find_map(|at| {
            let mut words = words(&name);
            let corrections = self.lookup.corrections(&words[at]).into_iter().take(MAX_CORRECTIONS);
            let readings = corrections.filter_map(|meant| {
                words[at] = meant;
                self.find_letters(finder, unspaced(&words))
            });
            readings.min_by_key(|named| (named.is_namesake, named.fit))
        })
    }

    /// The places that have all the words in their name, in any order and among others.
    pub fn find_scattered(&self, finder: &Finder, name: &[Token]) -> Option<Named> {
        let words: Vec<_> =
            name.iter().filter(|token| !token.is_filler()).map(|token| folded(&token.word)).collect();
        if !(2..=MAX_WORDS).contains(&words.len()) {
            return None;
        }
        let runs: Vec<_> = words.iter().map(|word| self.lookup.runs(finder.names(), word)).collect();
        let rarest =
            runs.iter().min_by_key(|runs| runs.iter().map(|run| run.title_count()).sum::<usize>())?;
        let mut places: Vec<_> = rarest.iter().flat_map(|run| run.places()).flatten().copied().collect();
        let mut conditions = Vec::new();
        for runs in &runs {
            if places.is_empty() {
                return None;
            }
            let condition = called(runs.iter().map(|&run| finder.spelling(run)));
            finder.keep_meeting(&mut places, &condition);
            conditions.push(condition);
        }
        self.best_fitting(places.into_iter().map(|place| (Fit::Within, place)), conditions)
    }

    fn find_letters(&self, finder: &Finder, spellings: Vec<String>) -> Option<Named> {
        let catalog = finder.catalog();
        let runs: Vec<_> =
            spellings.iter().flat_map(|letters| self.lookup.runs(finder.names(), letters)).collect();
        let aliases = spellings.iter().flat_map(|letters| self.alias_lookup.runs(&self.aliases, letters));
        let aliased: Vec<_> = (aliases.flat_map(Run::fits))
            .filter(|&(fit, place)| fit != Fit::Within && !catalog.name(place).is_empty())
            .collect();
        let own_names = aliased.iter().map(|&(_, place)| catalog.name(place).to_owned());
        let condition = called(runs.iter().map(|&run| finder.spelling(run)).chain(own_names));
        let hits = runs.iter().flat_map(|run| run.fits()).chain(aliased.iter().copied());
        self.best_fitting(hits, vec![condition])
    }

    fn best_fitting(
        &self,
        hits: impl Iterator<Item = (Fit, PlaceId)>,
        conditions: Vec<Condition>,
    ) -> Option<Named> {
        // How many places of each kind the name fits in each way.
        let mut counts = vec![[0u32; Fit::ALL.len()]; self.is_namesake.len()];
        hits.for_each(|(fit, place)| {
            if let Some(kind) = self.kinds[place.index()] {
                counts[kind.index()][fit as usize] += 1;
            }
        });
        let mut ranked = Vec::new();
        for (kind, counts) in counts.iter().enumerate() {
            for fit in Fit::ALL.into_iter().filter(|&fit| counts[fit as usize] > 0) {
                let rank = (fit == Fit::Within, self.is_namesake[kind], fit);
                ranked.push((rank, Reverse(counts[fit as usize]), KeywordId::at(kind)));
            }
        }
        ranked.sort_unstable();
        let best @ (_, is_namesake, fit) = ranked.first()?.0;
        let keywords = ranked.iter().take_while(|hit| hit.0 == best).map(|hit| hit.2).collect();
        Some(Named { conditions, keywords, fit, is_namesake })
    }
}

fn called(names: impl Iterator<Item = String>) -> Condition {
    let mut values = Vec::new();
    for name in names {
        if values.len() < MAX_VALUES && !values.contains(&name) {
            values.push(name);
        }
    }
    Condition { attribute: NAME.to_owned(), values, negate: false }
}

fn is_translated(key: &str) -> bool {
    let language = key.split_once(':').filter(|(head, _)| head.ends_with("name") || *head == "brand");
    language.is_some_and(|(head, language)| head != "old_name" && language.len() <= 3)
}

fn words(name: &[Token]) -> Vec<String> {
    name.iter().filter(|token| token.word != ",").map(|token| folded(&token.word)).collect()
}

/// An "and" may stand for a sign, which is no word of a title.
fn unspaced(words: &[String]) -> Vec<String> {
    let with_and_as =
        |and| words.iter().map(|word| if word == "and" { and } else { word.as_str() }).collect();
    let mut spellings: Vec<String> = ["and", "", "und"].map(with_and_as).into();
    spellings.dedup();
    spellings
}
