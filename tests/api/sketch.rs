//! Small networks, written as CSV and indexed by the real `korsp build`.

#![allow(dead_code, reason = "each test crate uses a part of it")]

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use korsp::internals::index::Index;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use tempfile::TempDir;

use crate::support::korsp;

pub struct Sketch {
    pub folder: TempDir,
    flags: Vec<&'static str>,
}

impl Sketch {
    /// Edges are `from,to,cost` and lead one way. Places are `id,vertex,keywords`. Spaces end rows.
    pub fn new(edges: &str, places: &str) -> Self {
        let sketch = Self { folder: TempDir::new().unwrap(), flags: Vec::new() };
        sketch.table("edges.csv", "from,to,cost", edges).table("places.csv", "id,vertex,keywords", places)
    }

    /// Rows are `id,lat,lon`.
    pub fn with_nodes(self, nodes: &str) -> Self {
        self.table("nodes.csv", "id,lat,lon", nodes)
    }

    /// Replaces the places with a whole file.
    pub fn with_places(self, csv: &str) -> Self {
        fs::write(self.path("places.csv"), csv).unwrap();
        self
    }

    /// Takes the costs for seconds, and the opening hours for UTC.
    pub fn in_seconds(self) -> Self {
        Self { flags: vec!["--cost-unit", "seconds", "--time-zone", "UTC", "--country", "DE"], ..self }
    }

    /// A street `a - b - c - d` along the equator, 1.1 km and 100 a block. From `d`, a one-way street leads
    /// north to `e` and no further. `island` has a road of its own, far away.
    pub fn village() -> Self {
        Self::new(
            "a,b,100 b,a,100 b,c,100 c,b,100 c,d,100 d,c,100 d,e,50 island,reef,1 reef,island,1",
            "cafe-b,b,cafe cafe-e,e,cafe atm-c,c,atm both-d,d,cafe;atm bread-a,a,bakery surf,island,surfing",
        )
        .with_nodes("a,0,-30.03 b,0,-30.02 c,0,-30.01 d,0,-30 e,0.01,-30 island,1,-30 reef,1,-30.001")
    }

    /// A square of uneven two-way streets between vertices `0` to `side * side - 1`. Each has a place with
    /// one of the keywords `k0` to `k15`.
    pub fn lattice(side: usize) -> Self {
        let mut random = Random::seed_from_u64(1);
        let (mut edges, mut places) = (String::new(), String::new());
        for here in 0..side * side {
            let east = (here % side + 1 < side).then_some(here + 1);
            for next in east.into_iter().chain(Some(here + side).filter(|&south| south < side * side)) {
                for (from, to) in [(here, next), (next, here)] {
                    write!(edges, "{from},{to},{} ", random.random_range(900..1_100)).unwrap();
                }
            }
            write!(places, "p{here},{here},k{} ", random.random_range(0..16)).unwrap();
        }
        Self::new(&edges, &places)
    }

    /// Four places for each of the keywords `k0` to `k15`, all about equally far from each other. No bound
    /// can tell the 4^16 ways of choosing among them apart. But vertex `0` has a place with `everything`.
    pub fn tangle() -> Self {
        let mut random = Random::seed_from_u64(1);
        let all: Vec<_> = (0..16).map(|number| format!("k{number}")).collect();
        let (mut edges, mut places) = (String::new(), format!("everything,0,{} ", all.join(";")));
        for here in 1..=64 {
            for (from, to) in (0..here).flat_map(|other| [(here, other), (other, here)]) {
                write!(edges, "{from},{to},{} ", random.random_range(1_000..1_100)).unwrap();
            }
            write!(places, "p{here},{here},k{} ", here % 16).unwrap();
        }
        Self::new(&edges, &places)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The command that builds two shards into the folder `index`.
    pub fn build_command(&self) -> Command {
        let mut command = korsp();
        command
            .current_dir(&self.folder)
            .args(["build", "--out", "index", "--shards", "2", "--model", "none"]);
        command.args(["--directed", "--edges", "edges.csv", "--places", "places.csv"]).args(&self.flags);
        if self.path("nodes.csv").exists() {
            command.args(["--nodes", "nodes.csv"]);
        }
        command
    }

    pub fn build(&self) -> Index {
        let built = self.build_command().output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        Index::open(&self.path("index")).unwrap()
    }

    fn table(self, name: &str, header: &str, rows: &str) -> Self {
        fs::write(self.path(name), format!("{header}\n{}\n", rows.trim().replace(' ', "\n"))).unwrap();
        self
    }
}
