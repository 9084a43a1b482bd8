//! Answers the calls of the API: checks a request, works out what its words and locations mean,
//! runs a search over the shards, and tells the result in the user's own ids and units.
//!
//! Everything here is synchronous, and the same whether the shards are in this process or not.

mod call;
mod choices;
mod counts;
mod error;
mod fields;
mod geometry;
mod listings;
mod locations;
mod matrix;
mod names;
mod nearest;
mod needs;
mod opening;
mod places;
pub mod public;
mod routes;
mod timing;

pub use call::{Call, Limits};
pub use counts::Counted;
pub use error::Error;
pub use geometry::{decode_polyline, encode_polyline};
pub use locations::point_message;

use std::sync::OnceLock;

use crate::api;
use crate::catalog::Catalog;
use crate::hours::OpeningHours;
use crate::index::Index;
use crate::matching::Interpreter;
use crate::names::NameIndex;
use crate::network::CostScale;
use crate::scenery::MappedScenery;
use crate::search::kor_sp;
use crate::search::priorities::Priorities;
use crate::shard::{LabelCache, Lookup, ShardMap};
use crate::streets::Streets;

/// The tracing target of events that hold users' coordinates or words.
const QUERY_LOG: &str = "korsp::query";

/// The coordinator's part of one index, ready to answer from any number of threads.
pub struct Coordinator {
    index: Index,
    limits: Limits,
    catalog: Catalog,
    /// `None` if the index has no time zone.
    hours: Option<OpeningHours>,
    streets: Streets,
    interpreter: Interpreter,
    scenery: Option<MappedScenery>,
    names: OnceLock<NameIndex>,
    listings: listings::Listings,
    kor_sp: kor_sp::Tables,
    priorities: Priorities,
    shard_map: ShardMap,
    cache: LabelCache,
}

impl Coordinator {
    pub fn open(index: &Index, limits: Limits) -> Result<Self, Error> {
        let catalog = Catalog::open(index)?;
        Ok(Self {
            index: index.clone(),
            limits,
            interpreter: Interpreter::open(index, &catalog)?,
            catalog,
            hours: OpeningHours::open(index)?,
            streets: Streets::open(index)?,
            scenery: MappedScenery::open(index)?,
            names: OnceLock::new(),
            listings: listings::Listings::default(),
            kor_sp: kor_sp::Tables::open(index)?,
            priorities: Priorities::open(index)?,
            shard_map: ShardMap::open(index)?,
            cache: LabelCache::new(limits.cache_bytes),
        })
    }

    pub fn index(&self) -> &Index {
        &self.index
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub fn streets(&self) -> &Streets {
        &self.streets
    }

    pub fn scenery(&self) -> Option<&MappedScenery> {
        self.scenery.as_ref()
    }

    pub fn cache(&self) -> &LabelCache {
        &self.cache
    }

    /// Answers `DescribeIndex`.
    pub fn describe(&self) -> api::DescribeIndexResponse {
        describe(&self.index)
    }

    fn scale(&self) -> CostScale {
        self.index.manifest.contents.cost_scale
    }

    fn lookup<'a>(&'a self, call: &Call<'a>) -> Lookup<'a> {
        Lookup::new(call.shards, &self.shard_map, &self.cache)
    }
}

/// Needs only the manifest, so it works on a host that holds any one part.
pub fn describe(index: &Index) -> api::DescribeIndexResponse {
    let contents = &index.manifest.contents;
    api::DescribeIndexResponse {
        build_id: index.manifest.build_id.clone(),
        vertex_count: contents.vertex_count as u64,
        place_count: contents.place_count as u64,
        keyword_count: contents.keyword_count as u32,
        shard_count: contents.shard_ends.len() as u32,
        cost_unit: contents.cost_unit.clone(),
        attribution: contents.attribution.clone(),
        time_zone: contents.time_zone.clone(),
        profile: contents.profile.clone(),
    }
}
