//! One data set: its index and its seeded queries.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use korsp::internals::builder;
use korsp::internals::catalog::{Catalog, Finder};
use korsp::internals::import::{Tables, read_tables};
use korsp::internals::index::IndexWriter;
use korsp::internals::matching::{Matchers, Mode};
use korsp::internals::network::{KeywordId, PlaceId, VertexId, Vocabulary};
use korsp::internals::search::{self, Atlas, Budget, End, Need, Priorities, Query, kor_sp};
use korsp::internals::shard::{LabelCache, LocalShards, Lookup, ShardMap};
use korsp::internals::streets::Streets;
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use tempfile::TempDir;

pub const QUERIES: usize = 50;
/// As many as the paper's example has. Its evaluation does not say.
pub const NEEDS: usize = 5;
const SEED: u64 = 2019;

pub struct City {
    pub name: String,
    pub index: korsp::internals::index::Index,
    pub catalog: Catalog,
    pub streets: Streets,
    pub tables: kor_sp::Tables,
    pub priorities: Priorities,
    pub errands: Vec<Errand>,
    finder: Finder,
    matchers: Matchers,
    shards: LocalShards,
    map: ShardMap,
    cache: LabelCache,
    _folder: TempDir,
}

pub struct Errand {
    pub origin: VertexId,
    pub keywords: Vec<KeywordId>,
}

impl City {
    pub fn build(data: &Path) -> Result<Self> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
        let (nodes, places) = (Some(data.join("nodes.csv")), Some(data.join("places.csv")));
        let (network, _) =
            read_tables(&Tables { edges: data.join("edges.csv"), nodes, places, ..Tables::default() })?;
        let priorities = Some(priorities(&Vocabulary::of(&network.places), &mut random));
        let folder = TempDir::new()?;
        let writer = IndexWriter::create(&folder.path().join("index"))?;
        let index =
            builder::build(network, &builder::Options { priorities, ..Default::default() }, writer)?.index;
        let catalog = Catalog::open(&index)?;
        let mut city = Self {
            name: data.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            finder: Finder::new(&catalog),
            catalog,
            streets: Streets::open(&index)?,
            tables: kor_sp::Tables::open(&index)?,
            priorities: Priorities::open(&index)?,
            errands: Vec::new(),
            matchers: Matchers::open(&index)?,
            shards: LocalShards::open(&index)?,
            map: ShardMap::open(&index)?,
            cache: LabelCache::new(64 << 20),
            index,
            _folder: folder,
        };
        city.errands = city.draw_errands(&mut random)?;
        Ok(city)
    }

    pub fn lookup(&self) -> Lookup<'_> {
        Lookup::new(&self.shards, &self.map, &self.cache)
    }

    /// Each need accepts its own keyword alone, or with `beta` all whose topics are that similar.
    pub fn query(&self, errand: &Errand, k: usize, beta: Option<f64>) -> Result<Query<'_>> {
        let need = |&keyword: &KeywordId| {
            let keywords = match beta {
                None => vec![(keyword, 1.0)],
                Some(beta) => {
                    self.matchers.matches(self.catalog.spelling(keyword), Mode::Topics, beta)?.accepted
                }
            };
            let places = self.finder.select(keywords.iter().map(|&(keyword, _)| keyword).collect(), &[]);
            Ok(Need::matching(keywords, places.ok().context("a keyword has no place")?, &self.catalog))
        };
        let needs = errand.keywords.iter().map(need).collect::<Result<_>>()?;
        let origin = End::at(self.streets.position_of_vertex(errand.origin));
        let atlas = Atlas::new(&self.catalog, &self.streets, origin, None);
        Ok(Query { k, ..Query::new(&self.lookup(), atlas, needs, Vec::new())? })
    }

    /// Origins are uniform, and keywords as likely as they are common. An errand with no route is redrawn.
    fn draw_errands(&self, random: &mut impl Rng) -> Result<Vec<Errand>> {
        let contents = &self.index.manifest.contents;
        ensure!(contents.keyword_count >= NEEDS, "the places have fewer than {NEEDS} distinct keywords");
        let places = (0..contents.place_count).map(PlaceId::at);
        let offered: Vec<_> = places.flat_map(|place| self.catalog.keywords(place)).copied().collect();
        let mut errands = Vec::new();
        for _ in 0..100 * QUERIES {
            let mut errand = Errand {
                origin: VertexId::at(random.random_range(0..contents.vertex_count)),
                keywords: Vec::new(),
            };
            while errand.keywords.len() < NEEDS {
                let drawn = offered.choose(random).filter(|keyword| !errand.keywords.contains(keyword));
                errand.keywords.extend(drawn);
            }
            let mut has_route = false;
            search::optimal(
                &self.lookup(),
                &self.query(&errand, 1, None)?,
                &budget(Duration::from_secs(5)),
                &mut |_| {
                    has_route = true;
                    ControlFlow::Continue(())
                },
            )?;
            errands.extend(has_route.then_some(errand));
            if errands.len() == QUERIES {
                return Ok(errands);
            }
        }
        anyhow::bail!("hardly any query has a route: the graph is in too many pieces")
    }
}

/// Starts now.
pub fn budget(time: Duration) -> Budget<'static> {
    Budget {
        deadline: Instant::now() + time,
        memory_bytes: 1 << 30,
        cancelled: &|| false,
        may_hold: &|_| true,
    }
}

/// The paper's dictionary is not published, and the built-in one would touch few of these queries. So a
/// random third of the keywords comes before another third.
fn priorities(vocabulary: &Vocabulary, random: &mut impl Rng) -> Vec<(String, String)> {
    let mut keywords = vocabulary.spellings.clone();
    keywords.shuffle(random);
    let third = keywords.len() / 3;
    let (early, late) = (&keywords[..third], &keywords[third..2 * third]);
    early.iter().flat_map(|before| late.iter().map(move |after| (before.clone(), after.clone()))).collect()
}
