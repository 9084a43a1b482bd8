//! `korsp verify`.

use std::path::PathBuf;

use anyhow::{Context, ensure};

use super::part::Part;
use super::terminal::say;
use crate::coordinator::{Coordinator, Limits};
use crate::index::Index;
use crate::shard::Shard;

#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    #[arg(long, value_name = "DIR")]
    index: PathBuf,
    /// Check only this part, such as coordinator or shard-0. May be repeated
    /// [default: every part, or the only one in the folder]
    #[arg(long = "part", value_name = "NAME")]
    parts: Vec<String>,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let index = Index::open(&args.index)?;
    let parts = parts_to_check(&index, &args.parts)?;
    // All is checked before anything is printed, so that a closed pipe cannot hide a fault.
    let faults: Vec<_> = parts.iter().flat_map(|&part| faults_in(&index, part)).collect();
    ensure!(faults.is_empty(), "the index cannot be served:\n{}", faults.join("\n"));

    for part in Part::all(&index) {
        let verdict = match (parts.contains(&part), part.is_here(&index)) {
            (true, _) => "every checksum matches, and it opens",
            (false, true) => "not checked",
            (false, false) => "not in this folder, so not checked",
        };
        say!("{:<12} {verdict}", part.to_string())?;
    }
    let (checked, all, build) = (parts.len(), Part::all(&index).count(), &index.manifest.build_id);
    if checked == all {
        say!("Build {build} is whole.")
    } else {
        say!("Build {build}: only {checked} of its {all} parts checked, with no fault.")
    }
}

/// A host of a cluster holds one part. Any other gap is taken for a loss, unless the user names the parts.
fn parts_to_check(index: &Index, named: &[String]) -> anyhow::Result<Vec<Part>> {
    let all: Vec<_> = Part::all(index).collect();
    for name in named {
        let known = all.iter().find(|part| part.to_string() == *name);
        known.with_context(|| {
            format!("--part: no {name:?} here, only coordinator and shard-0 to {}", all[all.len() - 1])
        })?;
    }
    let is_wanted =
        |part: &Part| if named.is_empty() { part.is_here(index) } else { named.contains(&part.to_string()) };
    let wanted: Vec<_> = all.iter().copied().filter(is_wanted).collect();
    Ok(if named.is_empty() && wanted.len() != 1 { all } else { wanted })
}

fn faults_in(index: &Index, part: Part) -> Vec<String> {
    if !part.is_here(index) {
        let path = index.path.join(part.to_string());
        return vec![format!(
            "{}: this part is missing; copy it, or name the others with --part",
            path.display()
        )];
    }
    let damaged = part.files(index).filter_map(|name| index.file(name).err());
    let faults: Vec<_> = damaged.map(|fault| fault.to_string()).collect();
    if !faults.is_empty() {
        return faults;
    }
    Vec::from_iter(match part {
        Part::Coordinator => Coordinator::open(index, Limits::default()).err().map(|fault| fault.to_string()),
        Part::Shard(shard) => Shard::open(index, shard).err().map(|fault| fault.to_string()),
    })
}
