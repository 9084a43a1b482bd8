//! What this package's own binary, tests and benchmarks reach for. Not part of the API: any release may
//! change it.

pub mod builder {
    pub use crate::builder::{Options, build};
}

pub mod catalog {
    pub use crate::catalog::{Catalog, Finder};
}

pub mod cli {
    pub use crate::cli::main;
}

pub mod cluster {
    pub use crate::cluster::{Cluster, RemoteShards, Settings, proto, wire};
}

pub mod coordinator {
    pub use crate::coordinator::{Limits, decode_polyline};
}

pub mod demo {
    pub use crate::demo::town;
}

pub mod import {
    pub use crate::import::{
        Column, DEFAULT_MAX_PLACE_METERS, DecimalMark, Dialect, Extract, ImportError, Profile, Summary,
        Tables, read_descriptions, read_osm, read_priorities, read_tables,
    };
}

pub mod index {
    pub use crate::index::{Index, IndexWriter};
}

pub mod labels {
    pub use crate::labels::{Direction, Label, Labels, distance};
}

pub mod matching {
    #[cfg(feature = "model")]
    pub use crate::matching::float_and_quantized;
    pub use crate::matching::{BuildOptions, DEFAULT_MODEL, Interpreter, Matchers, Mode, Model};
}

pub mod network {
    pub use crate::network::{
        Cost, Edge, Entrance, KeywordId, Network, Place, PlaceId, Point, ShardId, UNREACHABLE, VertexId,
        Vocabulary, normalize_keyword,
    };
}

pub mod search {
    pub use crate::search::priorities::Priorities;
    pub use crate::search::{
        Atlas, Budget, End, LabelCut, Nearby, Need, NeedSet, Outcome, Query, Reading, Route, Spot, Station,
        Waypoint, kor_sp, optimal,
    };
}

pub mod server {
    pub use crate::server::{Capacity, ClientTls, Listener, Routes, Server, connect};
}

pub mod shard {
    pub use crate::shard::{
        LabelCache, LocalShards, Lookup, LookupError, Reply, Request, Shard, ShardMap, Shards,
    };
}

pub mod streets {
    pub use crate::streets::Streets;
}
