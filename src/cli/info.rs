//! `korsp info`.

use bytesize::ByteSize;

use super::part::Part;
use super::query::{PlainFormat, Source};
use super::terminal::{print_json, say};

use crate::coordinator;
use crate::index::Index;

#[derive(clap::Args)]
pub struct Args {
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    source: Source,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    // The manifest tells all, so this is quick and works wherever one part of the index is.
    let index = args.source.index.as_deref().map(Index::open).transpose()?;
    let about = match &index {
        Some(index) => coordinator::describe(index),
        None => args.source.open()?.describe()?,
    };
    if args.format == PlainFormat::Json {
        return print_json(&about);
    }
    say!("Build        {}", about.build_id)?;
    say!("Vertices     {}", about.vertex_count)?;
    say!("Places       {}", about.place_count)?;
    say!("Keywords     {}", about.keyword_count)?;
    say!("Shards       {}", about.shard_count)?;
    say!("Cost unit    {}", if about.cost_unit.is_empty() { "not stated" } else { &about.cost_unit })?;
    if !about.time_zone.is_empty() {
        say!("Time zone    {}", about.time_zone)?;
    }
    if !about.profile.is_empty() {
        say!("Profile      {}", about.profile)?;
    }
    if !about.attribution.is_empty() {
        say!("Attribution  {}", about.attribution)?;
    }
    index.as_ref().map_or(Ok(()), print_layout)
}

/// What only the files can tell.
fn print_layout(index: &Index) -> anyhow::Result<()> {
    let contents = &index.manifest.contents;
    let (sides, kind) = if contents.symmetric { (1, "the same both ways") } else { (2, "directed") };
    let per_label = contents.label_entries as f64 / (sides * contents.vertex_count).max(1) as f64;
    say!("Cost step    {}", contents.cost_scale.to_real(1))?;
    say!("Edges        {}, {kind}", contents.edge_count)?;
    say!("Labels       {} entries, {per_label:.1} a label", contents.label_entries)?;
    say!("Format       {}", index.manifest.format_version)?;
    say!()?;
    for part in Part::all(index) {
        let absence = if part.is_here(index) { "" } else { "  (not in this folder)" };
        say!(
            "{:<12} {:>9}{absence}",
            part.to_string(),
            ByteSize(part.bytes(index)).display().si().to_string()
        )?;
    }
    let total: u64 = index.manifest.files.values().map(|file| file.bytes).sum();
    say!("{:<12} {:>9}", "total", ByteSize(total).display().si().to_string())
}
