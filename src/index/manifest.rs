//! `manifest.json`: what an index holds, and the checksum of each of its files.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::ops::RangeInclusive;
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::IndexError;
use crate::network::CostScale;

/// The format that a build writes.
pub const FORMAT_VERSION: u32 = 2;
/// Every released format stays readable.
pub const READABLE_FORMATS: RangeInclusive<u32> = 1..=FORMAT_VERSION;
pub const MANIFEST: &str = "manifest.json";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// Named so that no other program's manifest is taken for ours.
    #[serde(rename = "korsp_index_format")]
    pub format_version: u32,
    /// A hash of all the rest, so it is also the manifest's own checksum.
    pub build_id: String,
    #[serde(flatten)]
    pub contents: Contents,
    /// By path within the index.
    pub files: BTreeMap<String, FileRecord>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contents {
    pub vertex_count: usize,
    pub edge_count: usize,
    pub place_count: usize,
    pub keyword_count: usize,
    pub label_entries: u64,
    /// Every path costs the same both ways, so one label serves both directions.
    pub symmetric: bool,
    #[serde(rename = "cost_decimals")]
    pub cost_scale: CostScale,
    pub cost_unit: String,
    pub attribution: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub profile: String,
    /// The IANA zone of most places. Empty if unknown.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub time_zone: String,
    /// Shard `i` owns the vertices from `shard_ends[i - 1]`, or 0, up to `shard_ends[i]`.
    pub shard_ends: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileRecord {
    pub bytes: u64,
    /// XXH3, 64 bits, in hexadecimal.
    pub checksum: String,
}

/// The one field that every format version has.
#[derive(Deserialize)]
struct Version {
    korsp_index_format: u32,
}

impl Manifest {
    pub fn new(contents: Contents, files: BTreeMap<String, FileRecord>) -> Self {
        Self::of_format(FORMAT_VERSION, contents, files)
    }

    /// A released manifest must hash as it did, so a new field of [`Contents`] has to be left out of
    /// the JSON while it has its default.
    fn of_format(format_version: u32, contents: Contents, files: BTreeMap<String, FileRecord>) -> Self {
        let identity = serde_json::to_vec(&(format_version, &contents, &files)).expect("plain data");
        let build_id = format!("{:016x}", xxh3_128(&identity) as u64);
        Self { format_version, build_id, contents, files }
    }

    pub fn read(index: &Path) -> Result<Self, IndexError> {
        let path = index.join(MANIFEST);
        let text = fs::read(&path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => IndexError::Missing { path: index.to_owned() },
            _ => IndexError::io(&path)(cause),
        })?;
        let malformed = |cause| IndexError::corrupt(&path, format!("not a korsp manifest: {cause}"));
        let found = serde_json::from_slice::<Version>(&text).map_err(malformed)?.korsp_index_format;
        if !READABLE_FORMATS.contains(&found) {
            return Err(IndexError::Format { path, found, supported: FORMAT_VERSION });
        }
        let manifest: Self = serde_json::from_slice(&text).map_err(malformed)?;
        if manifest != Self::of_format(found, manifest.contents.clone(), manifest.files.clone()) {
            return Err(IndexError::corrupt(&path, "its content does not match its build id"));
        }
        Ok(manifest)
    }

    /// Whether the folder has a manifest of ours, even a damaged one or one of another version.
    pub fn is_in(index: &Path) -> bool {
        fs::read_to_string(index.join(MANIFEST)).is_ok_and(|text| text.contains("\"korsp_index_format\""))
    }
}
