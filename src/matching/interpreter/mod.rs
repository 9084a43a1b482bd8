//! From a need as someone typed it to a [`Reading`]: by what is known outright, and else by similarity.

mod candidates;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod town;

use std::sync::Arc;

use candidates::Vocabulary;

use super::glossary::Glossary;
use super::parser::{Outcome, Parse, Vague, narrowed};
use super::phrasebook::{Source, Wish};
use super::reading::{Reading, Refusal};
use super::{MAX_INEXACT, MAX_RANKED, MatchError, Matchers, Matches, Mode, Ranking};
use crate::cache::Cache;
use crate::catalog::{Catalog, Finder, NAME};
use crate::index::{Index, IndexError};
use crate::network::KeywordId;

const CACHE_BYTES: usize = 16 << 20;
/// The cut for which the matchers are calibrated.
const DEFAULT_MIN_SIMILARITY: f64 = 0.5;
/// The kinds that a known phrase stands for are this far apart, down to a floor.
const LESS_TYPICAL: f64 = 0.01;
const LEAST_TYPICAL: f64 = 0.9;
/// What a keyword's similarity counts for beside a known phrase: never enough for the default cut.
const BESIDE_KNOWN: f64 = 0.49;
/// The similarity below which a keyword has nothing to do with a need.
const WORTH_SUGGESTING: f64 = 0.25;

pub struct Interpreter {
    matchers: Matchers,
    finder: Finder,
    /// An index of format 1 has none, and matches whole texts by similarity alone.
    vocabulary: Option<Vocabulary>,
    cache: Cache<(Mode, String), Arc<Reading>>,
}

impl Interpreter {
    pub fn open(index: &Index, catalog: &Catalog) -> Result<Self, IndexError> {
        let glossary = Glossary::open(index)?;
        let finder = Finder::new(catalog);
        let vocabulary = Source::open(index)?.map(|source| Vocabulary::new(&source, &glossary, &finder));
        Ok(Self {
            matchers: Matchers::with(index, &glossary)?,
            finder,
            vocabulary,
            cache: Cache::new(CACHE_BYTES),
        })
    }

    pub fn finder(&self) -> &Finder {
        &self.finder
    }

    /// The best mode that the index has.
    pub fn default_mode(&self) -> Mode {
        self.matchers.default_mode()
    }

    /// The keyword that the text is, letter case, Unicode form and `_` for a space aside.
    pub fn exact(&self, text: &str) -> Option<KeywordId> {
        self.matchers.exact(text)
    }

    /// Accepts the keywords that are at least `min_similarity` alike, but never one with no likeness at all.
    pub fn matches(&self, text: &str, mode: Mode, min_similarity: f64) -> Result<Matches, MatchError> {
        Ok(self.read(text, mode)?.matches(min_similarity))
    }

    pub fn read(&self, text: &str, mode: Mode) -> Result<Arc<Reading>, MatchError> {
        Ok(self.read_all(&[text], mode)?.remove(0))
    }

    /// The texts that take the model are encoded together. That takes milliseconds, so call this off the async
    /// workers.
    pub fn read_all(&self, texts: &[&str], mode: Mode) -> Result<Vec<Arc<Reading>>, MatchError> {
        let mut readings: Vec<_> =
            texts.iter().map(|&text| self.cache.get(&(mode, text.to_owned()))).collect();
        let new = (0..texts.len()).filter(|&at| readings[at].is_none());
        let outcomes: Vec<_> = new.map(|at| (at, self.parse(texts[at], mode).outcome)).collect();
        let to_rank = outcomes.iter().filter_map(|(at, outcome)| match outcome {
            Outcome::Vague(vague) => Some(vague.text.as_str()),
            // For a thing that no place has, the runners-up are all that the caller has to go on.
            Outcome::Found(wish) if wish.keywords.is_empty() => Some(texts[*at]),
            _ => None,
        });
        let mut rankings = self.matchers.rank_all(&to_rank.collect::<Vec<_>>(), mode)?.into_iter();
        for (at, outcome) in outcomes {
            let reading = Arc::new(match outcome {
                Outcome::Vague(vague) => self.by_similarity(vague, rankings.next().unwrap_or_default()),
                Outcome::Found(wish) if wish.keywords.is_empty() => {
                    self.outright(texts[at], wish, None, rankings.next())?
                }
                Outcome::Found(wish) => self.outright(texts[at], wish, None, None)?,
                Outcome::Refused(wish, refusal) => self.outright(texts[at], wish, Some(refusal), None)?,
            });
            self.cache.insert(
                (mode, texts[at].to_owned()),
                reading.clone(),
                texts[at].len() + reading.heap_bytes(),
            );
            readings[at] = Some(reading);
        }
        Ok(readings.into_iter().flatten().collect())
    }

    /// What the writer of a need that matches nothing may have meant, likeliest first.
    pub fn suggestions(&self, text: &str, mode: Mode) -> Vec<KeywordId> {
        let mode = if mode == Mode::Model { mode } else { Mode::Lexical };
        let ranked = self.matches(text, mode, f64::INFINITY).unwrap_or_default().rejected;
        ranked.into_iter().filter(|hit| hit.1 >= WORTH_SUGGESTING).map(|(keyword, _)| keyword).collect()
    }

    fn parse(&self, text: &str, mode: Mode) -> Parse {
        match (&self.vocabulary, mode) {
            (Some(vocabulary), Mode::Lexical | Mode::Model) => {
                vocabulary.parse(text, &self.finder, &|word| self.matchers.knows(word, mode))
            }
            _ => Parse::vague(text.to_owned()),
        }
    }

    /// The runners-up are the keywords that are `alike`, or else those that are so by their words.
    fn outright(
        &self,
        text: &str,
        mut wish: Wish,
        mut refusal: Option<Refusal>,
        alike: Option<Ranking>,
    ) -> Result<Reading, MatchError> {
        let itself = self.exact(text);
        // A keyword means itself, even if it reads like a name or like two errands.
        if itself.is_some() && (refusal.is_some() || wish.conditions.iter().any(|c| c.attribute == NAME)) {
            (wish, refusal) = (Wish::default(), None);
        }
        let mut ranking: Ranking = itself.map(|keyword| (keyword, 1.0)).into_iter().collect();
        extend(&mut ranking, typical_first(&wish.keywords));
        if refusal.is_none() && wish.conditions.iter().all(|condition| condition.attribute != NAME) {
            let alike = match alike {
                Some(alike) => alike,
                None => self.matchers.rank_all(&[text], Mode::Lexical)?.remove(0),
            };
            let runners_up = alike.into_iter().map(|(keyword, likeness)| (keyword, BESIDE_KNOWN * likeness));
            extend(&mut ranking, runners_up);
        }
        Ok(Reading { ranking, conditions: wish.conditions, refusal })
    }

    fn by_similarity(&self, vague: Vague, alike: Ranking) -> Reading {
        let Vague { head, beyond_head, name, modifiers, .. } = vague;
        let accepted = alike.iter().take_while(|hit| hit.1 >= DEFAULT_MIN_SIMILARITY);
        let mut wish = Wish { keywords: accepted.map(|hit| hit.0).collect(), conditions: Vec::new() };
        let mut ranking = alike;
        match (ranking.first().copied().filter(|_| !wish.keywords.is_empty()), name) {
            (Some((best, _)), _) if head.keywords.contains(&best) && beyond_head.is_some() => {
                return Reading { ranking, conditions: head.conditions, refusal: beyond_head };
            }
            // The matcher agrees that "leather boots" are boots, so they are wherever boots are.
            (Some((best, similarity)), _) if head.keywords.contains(&best) => {
                wish.add_keywords(&head.keywords);
                wish.conditions = head.conditions;
                for hit in ranking.iter_mut().filter(|hit| head.keywords.contains(&hit.0)) {
                    hit.1 = hit.1.max(DEFAULT_MIN_SIMILARITY.midpoint(similarity));
                }
                let missing = head.keywords.iter().map(|&keyword| (keyword, DEFAULT_MIN_SIMILARITY));
                extend(&mut ranking, missing);
                ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
            }
            (None, Some(name)) => {
                ranking = typical_first(&name.keywords).collect();
                wish = name;
            }
            _ => {}
        }
        // With nothing accepted, a lower cut would accept keywords that the qualifiers must narrow too.
        if wish.keywords.is_empty() {
            wish.keywords = ranking.iter().map(|hit| hit.0).collect();
        }
        let (wish, refusal) = match narrowed(&self.finder, wish, modifiers) {
            Outcome::Found(wish) => (wish, None),
            Outcome::Refused(wish, refusal) => (wish, Some(refusal)),
            Outcome::Vague(_) => unreachable!("narrowing keeps the subject"),
        };
        Reading { ranking, conditions: wish.conditions, refusal }
    }
}

fn typical_first(keywords: &[KeywordId]) -> impl Iterator<Item = (KeywordId, f64)> {
    let similarity = |rank: usize| (f64::from(MAX_INEXACT) - LESS_TYPICAL * rank as f64).max(LEAST_TYPICAL);
    keywords.iter().enumerate().map(move |(rank, &keyword)| (keyword, similarity(rank)))
}

/// Adds the keywords that the ranking lacks, as far as it has room.
fn extend(ranking: &mut Ranking, more: impl Iterator<Item = (KeywordId, f64)>) {
    for hit in more {
        if ranking.len() < MAX_RANKED && ranking.iter().all(|held| held.0 != hit.0) {
            ranking.push(hit);
        }
    }
}
