//! Fitting the phrasebook's lines and the glossary to the keywords and attributes of one index.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::source::{Choice, Line, Source, Topic};
use super::{Chain, Phrasebook, Qualifier, Sort, Test, Thing, Wish};
use crate::catalog::{Condition, Finder, KEYWORDS, NAME};
use crate::matching::glossary::Glossary;
use crate::matching::tokens::{Token, tokenize};
use crate::network::KeywordId;

/// An index that has none of these names no cuisines.
const COMMON_CUISINES: [&str; 8] =
    ["pizza", "burger", "italian", "chinese", "sushi", "kebab", "mexican", "regional"];

struct Compiler<'a> {
    book: Phrasebook,
    finder: &'a Finder,
    /// By kind, the keywords that are that kind, and those that are one sort of it.
    same: FxHashMap<&'a str, Vec<KeywordId>>,
    narrower: FxHashMap<&'a str, Vec<KeywordId>>,
}

impl Phrasebook {
    pub fn new(source: &Source, glossary: &Glossary, finder: &Finder) -> Self {
        let (mut same, mut narrower) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for (keyword, kinds) in (0..).map(KeywordId).zip(&source.kinds) {
            kinds.same.iter().for_each(|kind| same.entry(kind.as_str()).or_default().push(keyword));
            kinds.broader.iter().for_each(|kind| narrower.entry(kind.as_str()).or_default().push(keyword));
        }
        let lines: Vec<_> = source.lines().collect();
        let of_things = lines.iter().filter(|line| line.topic != Topic::Qualifiers);
        let is_detailed = (of_things.flat_map(|line| &line.choices).flat_map(|choice| &choice.conditions))
            .any(|condition| condition.attribute != NAME && finder.has_attribute(&condition.attribute));
        let has_cuisines = COMMON_CUISINES.iter().any(|cuisine| same.contains_key(cuisine));

        let mut compiler = Compiler { book: Self { is_detailed, ..Self::default() }, finder, same, narrower };
        let about_places = lines.iter().filter(|line| matches!(line.topic, Topic::Qualifiers | Topic::Hours));
        about_places.for_each(|line| compiler.add_qualifier(line));
        for line in &lines {
            match line.topic {
                Topic::Qualifiers | Topic::Hours | Topic::Chains => {}
                // Its words are still English, and no slips: "tapas" is not "taps".
                Topic::Dishes if !has_cuisines => compiler.learn_words(line),
                Topic::Cuisines if !has_cuisines && !is_detailed => compiler.learn_words(line),
                _ => compiler.add_thing(line),
            }
        }
        compiler.add_glossary(glossary, source);
        compiler.book.english_word_count = compiler.book.lexicon.word_count();
        lines.iter().filter(|line| line.topic == Topic::Chains).for_each(|line| compiler.add_chains(line));
        compiler.book
    }
}

impl Compiler<'_> {
    fn add_thing(&mut self, line: &Line) {
        // However little the data tells, not any toilet will do for a "disabled toilet".
        let is_qualified =
            line.phrases.first().is_some_and(|first| !self.book.qualifiers(&tokenize(first)).is_empty());
        let choices = line.choices.iter().filter_map(|choice| {
            let conditions =
                if self.book.is_detailed || is_qualified { self.conditions(choice) } else { Vec::new() };
            Some(Wish { keywords: self.keywords(choice), conditions })
                .filter(|wish| !wish.keywords.is_empty())
        });
        let sort = match line.topic {
            Topic::Goods => Sort::Goods,
            Topic::Sports | Topic::Cuisines | Topic::Dishes => Sort::Speciality,
            _ => Sort::Other,
        };
        let number = self.push(Thing { choices: choices.collect(), sort });
        let endings: &[&str] = match line.topic {
            Topic::Cuisines => &["", " food"],
            // Whoever asks for a kebab restaurant does not mind that it is tagged as fast food.
            Topic::Dishes => &["", " restaurant"],
            _ => &[""],
        };
        for phrase in &line.phrases {
            for ending in endings {
                let phrase = self.learn(&format!("{phrase}{ending}"));
                self.book.main_phrases.insert(&phrase, number);
            }
        }
    }

    fn add_qualifier(&mut self, line: &Line) {
        let test = |choice: &Choice| Test {
            conditions: self.conditions(choice),
            scope: choice.is_only_for_kinds.then(|| self.keywords(choice)),
        };
        let mut open_to_all = line.choices.iter().filter(|choice| !choice.is_only_for_kinds);
        let qualifier = Qualifier {
            choices: line.choices.iter().map(test).collect(),
            usual_keywords: open_to_all.next().map(|choice| self.keywords(choice)).unwrap_or_default(),
            is_about_hours: line.topic == Topic::Hours,
        };
        for phrase in &line.phrases {
            let phrase = self.learn(phrase);
            self.book.qualifier_phrases.insert_literal(&phrase, self.book.qualifiers.len());
        }
        self.book.qualifiers.push(qualifier);
    }

    fn add_chains(&mut self, line: &Line) {
        let keywords: Vec<_> = line.choices.iter().flat_map(|choice| self.keywords(choice)).collect();
        for chain in &line.phrases {
            let names: Vec<_> = chain.split('=').map(|name| self.learn(name)).collect();
            for name in names.iter().filter_map(|name| unspaced(name)) {
                self.book.lexicon.add(name.word.clone());
                self.book.chain_names.insert_literal(&[name], self.book.chains.len());
            }
            self.book.chains.push(Chain { names, keywords: keywords.clone() });
        }
    }

    fn add_glossary(&mut self, glossary: &Glossary, source: &Source) {
        let [mut names, mut uses, mut own] = [const { BTreeMap::<&str, Vec<KeywordId>>::new() }; 3];
        for (number, entry) in glossary.entries.iter().enumerate() {
            // A rival's phrases are known too, as things that no place has.
            let keyword = (number < glossary.keyword_count).then(|| KeywordId::at(number));
            let is_own = source.kinds.get(number).is_some_and(|kinds| kinds.same.is_empty());
            entry.names().for_each(|name| names.entry(name).or_default().extend(keyword));
            let uses = if is_own { &mut own } else { &mut uses };
            entry.uses.iter().for_each(|phrase| uses.entry(phrase).or_default().extend(keyword));
        }
        // Where nothing tells vending machines apart, any of them has to do for a ticket machine.
        for (name, keywords) in
            names.iter_mut().filter(|(_, keywords)| keywords.is_empty() && !self.book.is_detailed)
        {
            keywords.extend(uses.get(name).into_iter().flatten());
        }
        // What the index has goes first, should two phrases differ in no more than a plural.
        let present_first = |phrases: BTreeMap<_, Vec<_>>| {
            let mut phrases = Vec::from_iter(phrases);
            phrases.sort_by_key(|(_, keywords)| keywords.is_empty());
            phrases
        };
        for (name, keywords) in present_first(names) {
            let (name, number) = (self.learn(name), self.push_kinds(keywords));
            self.book.kind_names.insert(&name, number);
            // "Vegan" is more than the places that have it as their cuisine.
            let qualifier = self.book.qualifier_phrases.literal(&name);
            if qualifier.is_none_or(|number| self.book.qualifiers[number].usual_keywords.is_empty()) {
                self.book.main_phrases.insert(&name, number);
            }
        }
        for (phrase, keywords) in present_first(uses) {
            let (phrase, number) = (self.learn(phrase), self.push_kinds(keywords));
            if !self.asks_for_more(&phrase) {
                self.book.described_phrases.insert(&phrase, number);
            }
        }
        for (phrase, keywords) in own {
            let (phrase, number) = (self.learn(phrase), self.push_kinds(keywords));
            self.book.own_phrases.insert(&phrase, number);
        }
    }

    /// "Vegetarian meal" describes a restaurant, but not every restaurant will do.
    fn asks_for_more(&self, phrase: &[Token]) -> bool {
        let book = &self.book;
        let narrows = |word| {
            book.main_phrases.literal(word).is_some_and(|thing| book.things[thing].sort == Sort::Speciality)
        };
        let can_be_tested = |(_, qualifier): &(_, &Qualifier)| !qualifier.usual_keywords.is_empty();
        book.qualifiers(phrase).iter().any(can_be_tested) || (phrase.len() == 2 && narrows(&phrase[..1]))
    }

    fn keywords(&self, choice: &Choice) -> Vec<KeywordId> {
        let mut wish = Wish::default();
        for kind in &choice.kinds {
            wish.add_keywords(self.same.get(kind).map_or(&[], Vec::as_slice));
            // With conditions, a choice is itself one sort of its kinds, for which no other stands in.
            if choice.conditions.iter().all(|condition| condition.negate) {
                wish.add_keywords(self.narrower.get(kind).map_or(&[], Vec::as_slice));
            }
        }
        wish.keywords
    }

    /// Without those that could exclude no place.
    fn conditions(&self, choice: &Choice) -> Vec<Condition> {
        let matters = |condition: &&Condition| {
            !condition.negate
                || condition.attribute == KEYWORDS
                || self.finder.has_attribute(&condition.attribute)
        };
        choice.conditions.iter().filter(matters).cloned().collect()
    }

    fn learn_words(&mut self, line: &Line) {
        for phrase in &line.phrases {
            self.learn(phrase);
        }
    }

    fn learn(&mut self, phrase: &str) -> Vec<Token> {
        let tokens = tokenize(phrase);
        for token in &tokens {
            self.book.lexicon.add(token.word.clone());
        }
        tokens
    }

    fn push_kinds(&mut self, mut keywords: Vec<KeywordId>) -> usize {
        keywords.dedup();
        let wish = (!keywords.is_empty()).then_some(Wish { keywords, conditions: Vec::new() });
        self.push(Thing { choices: wish.into_iter().collect(), sort: Sort::Other })
    }

    fn push(&mut self, thing: Thing) -> usize {
        self.book.things.push(thing);
        self.book.things.len() - 1
    }
}

/// A name as one word, without any "and": people write "H&M", "H and M" and "HM".
pub fn unspaced(name: &[Token]) -> Option<Token> {
    let is_inner_and = |at: usize| name[at].word == "and" && at > 0 && at + 1 < name.len();
    let word = (0..name.len()).filter(|&at| !is_inner_and(at)).map(|at| name[at].word.as_str()).collect();
    Some(Token { word, ..name.first()?.clone() })
}
