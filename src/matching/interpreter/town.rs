//! A real index of a few places, for tests of what a text selects.

use tempfile::TempDir;

use super::*;
use crate::builder::{Options, build};
use crate::index::IndexWriter;
use crate::matching::BuildOptions;
use crate::network::Place;
use crate::network::testing::network;

pub struct Town {
    pub interpreter: Interpreter,
    _folder: TempDir,
}

impl Town {
    /// Each line reads `id | name | keyword; keyword | key=value, key=value`.
    pub fn build(places: &str, matching: &BuildOptions) -> Self {
        let place = |line: &str| {
            let [id, name, keywords, attributes] = *line.split('|').map(str::trim).collect::<Vec<_>>() else {
                panic!("{line}");
            };
            let attributes = attributes.split(", ").filter_map(|pair| pair.split_once('='));
            Place {
                id: id.into(),
                name: name.into(),
                keywords: keywords.split("; ").map(String::from).collect(),
                attributes: attributes.collect(),
                ..Place::default()
            }
        };
        let mut network = network(1, Vec::new(), []);
        network.places = places.trim().lines().map(place).collect();
        let folder = TempDir::new().unwrap();
        let writer = IndexWriter::create(&folder.path().join("index")).unwrap();
        let options = Options { matching: matching.clone(), ..Options::default() };
        let index = build(network, &options, writer).unwrap().index;
        let interpreter = Interpreter::open(&index, &Catalog::open(&index).unwrap()).unwrap();
        Self { interpreter, _folder: folder }
    }

    pub fn read(&self, text: &str) -> Arc<Reading> {
        self.interpreter.read(text, Mode::Lexical).unwrap()
    }

    /// The ids of the places that the text selects at the default cut.
    pub fn places(&self, text: &str) -> Vec<&str> {
        let (reading, finder) = (self.read(text), self.interpreter.finder());
        let keywords = reading.matches(DEFAULT_MIN_SIMILARITY).accepted.iter().map(|hit| hit.0).collect();
        let Ok(selection) = finder.select(keywords, &reading.conditions) else { return Vec::new() };
        selection.iter().map(|place| finder.catalog().id(place)).collect()
    }

    pub fn suggested(&self, text: &str) -> Vec<&str> {
        let keywords = self.interpreter.suggestions(text, Mode::Lexical).into_iter();
        keywords.map(|keyword| self.interpreter.finder().catalog().spelling(keyword)).collect()
    }
}
