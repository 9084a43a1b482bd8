//! Small indexes that hold only what matching needs.

use tempfile::TempDir;

use super::{BuildError, BuildOptions, Matchers, Mode, write};
use crate::index::{Contents, Index, IndexWriter};
use crate::network::{CostScale, Place, Vocabulary};

pub struct Fixture {
    pub matchers: Matchers,
    pub index: Index,
    spellings: Vec<String>,
    _folder: TempDir,
}

impl Fixture {
    /// One place for each text, with its keywords joined by `;`.
    pub fn build(places: &[impl AsRef<str>], options: &BuildOptions) -> Result<Self, BuildError> {
        Self::written(places, |out, places, vocabulary| write(out, places, vocabulary, options))
    }

    pub fn written(
        places: &[impl AsRef<str>],
        fill: impl FnOnce(&IndexWriter, &[Place], &Vocabulary) -> Result<(), BuildError>,
    ) -> Result<Self, BuildError> {
        let place =
            |text: &str| Place { keywords: text.split(';').map(str::to_owned).collect(), ..Place::default() };
        let places: Vec<_> = places.iter().map(|text| place(text.as_ref())).collect();
        let vocabulary = Vocabulary::of(&places);
        let folder = TempDir::new().unwrap();
        let out = IndexWriter::create(&folder.path().join("index"))?;
        fill(&out, &places, &vocabulary)?;
        let index = out.commit(Contents {
            vertex_count: 1,
            edge_count: 0,
            place_count: places.len(),
            keyword_count: vocabulary.spellings.len(),
            label_entries: 0,
            symmetric: true,
            cost_scale: CostScale { decimals: 0 },
            cost_unit: String::new(),
            attribution: String::new(),
            profile: String::new(),
            time_zone: String::new(),
            shard_ends: vec![1],
        })?;
        Ok(Self {
            matchers: Matchers::open(&index)?,
            index,
            spellings: vocabulary.spellings,
            _folder: folder,
        })
    }

    pub fn scored(&self, text: &str, mode: Mode, min_similarity: f64) -> Vec<(&str, f64)> {
        let accepted = self.matchers.matches(text, mode, min_similarity).unwrap().accepted;
        accepted
            .into_iter()
            .map(|(id, similarity)| (self.spellings[id.index()].as_str(), similarity))
            .collect()
    }

    /// At the default threshold.
    pub fn accepted(&self, text: &str, mode: Mode) -> Vec<&str> {
        self.scored(text, mode, 0.5).into_iter().map(|(keyword, _)| keyword).collect()
    }

    pub fn suggested(&self, text: &str, mode: Mode) -> Vec<&str> {
        let ranked = self.matchers.matches(text, mode, f64::INFINITY).unwrap().rejected;
        ranked.iter().map(|(id, _)| self.spellings[id.index()].as_str()).collect()
    }
}
