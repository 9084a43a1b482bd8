//! From a name as someone typed it to a condition that the places of that name meet.

mod lookup;
mod spelling;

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
const NAMESAKES: [&str; 17] = [
    "atm", "bicycle parking", "bicycle rental", "bus stop", "car sharing", "charging station", "information",
    "motorcycle parking", "parcel locker", "parking", "post box", "recycling", "subway entrance", "taxi",
    "toilets", "tram stop", "vending machine",
];

pub struct Names {
    /// Of the finder's titles, which a condition on the name tests.
    lookup: Lookup,
    /// Other names of places, such as those in other languages.
    aliases: Titles,
    alias_lookup: Lookup,
    /// By keyword.
    is_namesake: Vec<bool>,
}

/// The places that a name may mean.
pub struct Named {
    pub condition: Condition,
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

    fn find_letters(&self, finder: &Finder, spellings: Vec<String>) -> Option<Named> {
        let catalog = finder.catalog();
        let runs: Vec<_> =
            spellings.iter().flat_map(|letters| self.lookup.runs(finder.names(), letters)).collect();
        let aliases = spellings.iter().flat_map(|letters| self.alias_lookup.runs(&self.aliases, letters));
        let aliased: Vec<_> = (aliases.flat_map(Run::fits))
            .filter(|&(fit, place)| fit != Fit::Within && !catalog.name(place).is_empty())
            .collect();

        // A place's first keyword is its kind; the others are what else it has.
        let kind_and_rank = |(fit, place): (Fit, PlaceId)| {
            let kind = *catalog.keywords(place).first()?;
            Some((kind, (fit == Fit::Within, self.is_namesake[kind.index()], fit)))
        };
        let hits = runs.iter().flat_map(|run| run.fits()).chain(aliased.iter().copied());
        let hits: Vec<_> = hits.filter_map(kind_and_rank).collect();
        let best @ (_, is_namesake, fit) = hits.iter().map(|&(_, rank)| rank).min()?;
        let mut counts = vec![0u32; self.is_namesake.len()];
        hits.iter().filter(|&&(_, rank)| rank == best).for_each(|(kind, _)| counts[kind.index()] += 1);
        let mut keywords: Vec<_> =
            (0..counts.len()).filter(|&kind| counts[kind] > 0).map(KeywordId::at).collect();
        keywords.sort_by_key(|kind| std::cmp::Reverse(counts[kind.index()]));

        let mut values = Vec::new();
        let own_names = aliased.iter().map(|&(_, place)| catalog.name(place).to_owned());
        for value in runs.iter().map(|&run| finder.spelling(run)).chain(own_names) {
            if values.len() < MAX_VALUES && !values.contains(&value) {
                values.push(value);
            }
        }
        let condition = Condition { attribute: NAME.to_owned(), values, negate: false };
        Some(Named { condition, keywords, fit, is_namesake })
    }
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
