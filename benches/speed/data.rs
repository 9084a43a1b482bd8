//! Finds the files of a data set, and builds it with the real binary.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use korsp::internals::import::Tables;
use korsp::internals::index::Index;
use tempfile::TempDir;

use crate::support::korsp;

pub fn tables_in(folder: &Path, directed: bool) -> Result<Tables> {
    let entries = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    let find = |marks: &[&str]| {
        let has_mark = |name: &OsStr| marks.iter().any(|mark| name.to_string_lossy().contains(mark));
        files.iter().find(|file| file.file_name().is_some_and(has_mark)).cloned()
    };
    let edges = find(&["edges.", ".gr"]).with_context(|| format!("no edges in {}", folder.display()))?;
    Ok(Tables {
        edges,
        nodes: find(&["nodes.", ".co"]),
        places: find(&["places."]),
        directed,
        ..Tables::default()
    })
}

pub struct Built {
    pub index: Index,
    pub seconds: f64,
    pub peak_megabytes: f64,
    _folder: TempDir,
}

/// A `korsp build` that lacks only its shards and its folder.
pub struct Recipe(Command);

impl Recipe {
    pub fn tables(tables: &Tables) -> Self {
        let mut recipe = Self::reading("--edges", &tables.edges);
        for (flag, file) in [("--nodes", &tables.nodes), ("--places", &tables.places)] {
            if let Some(file) = file {
                recipe.0.arg(flag).arg(file);
            }
        }
        recipe.0.args(tables.directed.then_some("--directed"));
        recipe
    }

    pub fn by_car(extract: &Path) -> Self {
        let mut recipe = Self::reading("--osm", extract);
        recipe.0.args(["--profile", "car"]);
        recipe
    }

    fn reading(flag: &str, file: &Path) -> Self {
        let mut command = korsp();
        command.args(["build", "--model", "none", flag]).arg(file);
        Self(command)
    }

    pub fn on_one_thread(mut self) -> Self {
        self.0.env("RAYON_NUM_THREADS", "1");
        self
    }

    pub fn build(self, shards: usize) -> Result<Built> {
        let (folder, Self(mut command)) = (TempDir::new()?, self);
        let out = folder.path().join("index");
        command.args(["--shards", &shards.to_string(), "--out"]).arg(&out);
        let (start, mut peak_kilobytes) = (Instant::now(), 0.0);
        let mut child = command.stdout(Stdio::null()).spawn()?;
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            let report = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let peak = report
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
            peak_kilobytes = peak.unwrap_or(peak_kilobytes);
            thread::sleep(Duration::from_millis(10));
        };
        ensure!(status.success(), "{command:?} failed; run it to see why");
        let seconds = start.elapsed().as_secs_f64();
        Ok(Built {
            index: Index::open(&out)?,
            seconds,
            peak_megabytes: peak_kilobytes * 1024.0 / 1e6,
            _folder: folder,
        })
    }
}

impl Built {
    /// The size of the index's files whose path holds `part`.
    pub fn megabytes(&self, part: &str) -> f64 {
        let files = self.index.manifest.files.iter().filter(|(name, _)| name.contains(part));
        files.map(|(_, file)| file.bytes).sum::<u64>() as f64 / 1e6
    }
}
