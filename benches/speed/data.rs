//! Finds the files of a data set, and builds it with the real binary.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Stdio;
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

impl Built {
    pub fn from_tables(tables: &Tables, shards: usize) -> Result<Self> {
        let files = [
            ("--edges", Some(&tables.edges)),
            ("--nodes", tables.nodes.as_ref()),
            ("--places", tables.places.as_ref()),
        ];
        let flags = files.into_iter().filter_map(|(flag, file)| Some([OsStr::new(flag), file?.as_os_str()]));
        Self::new(flags.flatten().chain(tables.directed.then_some(OsStr::new("--directed"))), shards)
    }

    pub fn new<'a>(flags: impl IntoIterator<Item = &'a OsStr>, shards: usize) -> Result<Self> {
        let folder = TempDir::new()?;
        let out = folder.path().join("index");
        let mut command = korsp();
        command
            .arg("build")
            .args(flags)
            .args(["--model", "none", "--shards", &shards.to_string(), "--out"])
            .arg(&out);
        let (start, mut peak_kilobytes) = (Instant::now(), 0.0);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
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
        Ok(Self {
            index: Index::open(&out)?,
            seconds,
            peak_megabytes: peak_kilobytes * 1024.0 / 1e6,
            _folder: folder,
        })
    }

    /// The size of the index's files whose path holds `part`.
    pub fn megabytes(&self, part: &str) -> f64 {
        let files = self.index.manifest.files.iter().filter(|(name, _)| name.contains(part));
        files.map(|(_, file)| file.bytes).sum::<u64>() as f64 / 1e6
    }
}
