//! `korsp build`.

use std::path::PathBuf;
use std::time::Instant;

use clap::ArgGroup;
use clap::builder::RangedU64ValueParser;
use encoding_rs::Encoding;

use super::terminal::{complain, say};
use crate::builder::{self, Built};
use crate::hours::{self, seconds_per_cost};
use crate::import::{self, Column, DecimalMark, Dialect, Extract, Profile, Summary, Tables};
use crate::index::IndexWriter;
use crate::matching::{self, Model};
use crate::network::Network;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("network").required(true).args(["osm", "edges"])))]
pub struct Args {
    /// The folder to write the index to. An index that is there is replaced once the new one is whole
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Your own places, as CSV, .xlsx, GeoJSON, GeoParquet or a folder of its parts
    #[arg(long, value_name = "FILE")]
    places: Option<PathBuf>,
    /// Drop a place that is further than this from every road
    #[arg(long, value_name = "METERS", default_value_t = import::DEFAULT_MAX_PLACE_METERS, value_parser = meters)]
    max_place_meters: f64,
    /// How many shard servers the index is cut for
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    shards: usize,
    /// The credit that your data's licence asks for, added to that for OpenStreetMap
    #[arg(long, value_name = "TEXT")]
    attribution: Option<String>,
    #[command(flatten, next_help_heading = "From OpenStreetMap")]
    osm: OsmArgs,
    #[command(flatten, next_help_heading = "From a list of edges")]
    edges: EdgeArgs,
    #[command(flatten, next_help_heading = "Keywords")]
    keywords: KeywordArgs,
    #[command(flatten, next_help_heading = "Opening hours")]
    hours: hours::Options,
    #[command(flatten, next_help_heading = "Reading tables")]
    dialect: DialectArgs,
}

#[derive(clap::Args)]
struct OsmArgs {
    /// An extract, as .osm.pbf or .osm, perhaps compressed; repeat it to join several
    #[arg(long, value_name = "FILE")]
    osm: Vec<PathBuf>,
    /// car, bicycle, foot, or a profile file of your own
    #[arg(long, value_name = "NAME|FILE", default_value = "car", conflicts_with = "edges")]
    profile: PathBuf,
    /// Use only the places of --places
    #[arg(long, conflicts_with = "edges")]
    no_osm_places: bool,
}

#[derive(clap::Args)]
struct EdgeArgs {
    /// CSV or .xlsx with from, to and cost, or DIMACS arcs; plain or compressed
    #[arg(long, value_name = "FILE")]
    edges: Option<PathBuf>,
    /// CSV or .xlsx with id and perhaps lat and lon, or DIMACS coordinates
    #[arg(long, value_name = "FILE", conflicts_with = "osm")]
    nodes: Option<PathBuf>,
    /// Each row of --edges leads one way only, as DIMACS arcs always do
    #[arg(long, conflicts_with = "osm")]
    directed: bool,
    /// Close each direction that costs this or more; or, given -1, each that has a negative cost
    #[arg(long, value_name = "COST", conflicts_with = "osm", allow_negative_numbers = true, value_parser = closed_cost)]
    closed_cost: Option<f64>,
    /// What the costs are in, such as "minutes". Only a unit of time allows a departure time
    #[arg(long, value_name = "UNIT", conflicts_with = "osm")]
    cost_unit: Option<String>,
}

#[derive(clap::Args)]
struct KeywordArgs {
    /// The sentence model that matches free text: a name on the Hugging Face hub (NAME@REVISION pins it), a folder, or none
    #[arg(long, value_name = "NAME|DIR|none", default_value = matching::DEFAULT_MODEL)]
    model: Model,
    /// Text to learn topics from in place of the places, one document to a line
    #[arg(long, value_name = "FILE")]
    corpus: Option<PathBuf>,
    /// CSV with keyword and description: what one gets done at such a place
    #[arg(long, value_name = "FILE")]
    descriptions: Option<PathBuf>,
    /// CSV with before and after: the keywords to visit first when a query asks for priorities
    #[arg(long, value_name = "FILE")]
    priorities: Option<PathBuf>,
}

#[derive(clap::Args)]
struct DialectArgs {
    /// The header of a column that has none of the usual names, as in cost=Fahrzeit, or geometry= for none; may be repeated
    #[arg(long = "column", value_name = "COLUMN=HEADER", value_parser = column)]
    columns: Vec<(Column, String)>,
    /// The encoding of files that are not Unicode, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// The decimal mark of costs, where 1.234 or 1,234 could be read either way
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<DecimalMark>,
    /// What separates a place's keywords [default: the first of ; | , that the column has]
    #[arg(long, value_name = "CHAR")]
    keyword_separator: Option<char>,
    /// The sheet to read of a workbook in which several fit; may be repeated
    #[arg(long = "sheet", value_name = "NAME")]
    sheets: Vec<String>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let started = Instant::now();
    let writer = IndexWriter::create(&args.out)?;
    let DialectArgs { columns, encoding, decimal_mark, keyword_separator, sheets } = &args.dialect;
    let dialect = Dialect {
        columns: columns.clone(),
        encoding: *encoding,
        decimal_mark: *decimal_mark,
        keyword_separator: *keyword_separator,
        sheets: sheets.clone(),
    };
    let mut summary = Summary::default();
    let options = options(&args, &dialect, &mut summary)?;
    let (network, read) = read_network(&args, dialect)?;
    summary.absorb(read);
    if network.places.is_empty() {
        summary.notes.push("there are no places, so routes can have no needs; add some with --places".into());
    }
    for note in &summary.notes {
        complain(format_args!("note: {note}"));
    }
    let Built { index, warnings, hours } = builder::build(network, &options, writer)?;
    for warning in warnings {
        complain(format_args!("warning: {warning}"));
    }
    let contents = &index.manifest.contents;
    summary.keep("vertices", contents.vertex_count);
    summary.keep("edges", contents.edge_count);
    summary.keep("keywords", contents.keyword_count);
    let size = bytesize::ByteSize(index.manifest.files.values().map(|file| file.bytes).sum());
    let (out, seconds) = (args.out.display(), started.elapsed().as_secs_f64());
    summary.to_string().lines().try_for_each(|line| say!("{line}"))?;
    tell_hours(&hours, &args, &contents.cost_unit)?;
    say!("Built {out} ({size}) in {seconds:.1} s")
}

/// An index that cannot answer timed queries says why, if its input suggests that it was meant to.
fn tell_hours(report: &hours::Report, args: &Args, cost_unit: &str) -> anyhow::Result<()> {
    match (seconds_per_cost(cost_unit).is_some(), report.time_zone.is_empty()) {
        (true, false) => return report.to_string().lines().try_for_each(|line| say!("{line}")),
        (true, true) => complain("note: without coordinates, queries with a departure time need --time-zone"),
        (false, _) if args.hours.time_zone.is_some() => {
            complain("note: queries with a departure time also need a --cost-unit of time, such as seconds");
        }
        (false, _) => {}
    }
    Ok(())
}

fn options(args: &Args, dialect: &Dialect, summary: &mut Summary) -> anyhow::Result<builder::Options> {
    let KeywordArgs { model, corpus, descriptions, priorities } = &args.keywords;
    let descriptions =
        descriptions.as_ref().map(|path| import::read_descriptions(path, dialect, summary)).transpose()?;
    let priorities =
        priorities.as_ref().map(|path| import::read_priorities(path, dialect, summary)).transpose()?;
    let matching = matching::BuildOptions {
        model: model.clone(),
        corpus: corpus.clone(),
        descriptions: descriptions.unwrap_or_default(),
    };
    Ok(builder::Options { shards: args.shards, matching, hours: args.hours.clone(), priorities })
}

fn read_network(args: &Args, dialect: Dialect) -> anyhow::Result<(Network, Summary)> {
    let (places, max_place_meters) = (args.places.clone(), args.max_place_meters);
    let (mut network, summary) = if !args.osm.osm.is_empty() {
        let paths = args.osm.osm.clone();
        let (profile, with_osm_places) = (Profile::load(&args.osm.profile)?, !args.osm.no_osm_places);
        import::read_osm(&Extract { paths, profile, with_osm_places, places, max_place_meters, dialect })?
    } else {
        import::read_tables(&Tables {
            edges: args.edges.edges.clone().expect("the parser requires --osm or --edges"),
            nodes: args.edges.nodes.clone(),
            places,
            directed: args.edges.directed,
            closed_cost: args.edges.closed_cost,
            cost_unit: args.edges.cost_unit.clone().unwrap_or_default(),
            max_place_meters,
            dialect,
        })?
    };
    if let Some(credit) = &args.attribution {
        let separator = if network.attribution.is_empty() { "" } else { "; " };
        network.attribution.extend([separator, credit]);
    }
    Ok((network, summary))
}

pub(super) fn meters(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|meters: &f64| meters.is_finite() && *meters >= 0.0)
        .ok_or("expected a number of metres, 0 or more")
}

fn closed_cost(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|cost: &f64| cost.abs() > 0.0).ok_or("expected a cost above 0, or -1")
}

fn column(text: &str) -> Result<(Column, String), String> {
    let parsed = text.split_once('=').and_then(|(column, header)| {
        Some((clap::ValueEnum::from_str(column, true).ok()?, header.trim().to_owned()))
    });
    parsed.ok_or_else(|| {
        let columns: Vec<String> =
            <Column as clap::ValueEnum>::value_variants().iter().map(|column| column.label()).collect();
        format!("expected COLUMN=HEADER, where COLUMN is one of {}", columns.join(", "))
    })
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as windows-1252, iso-8859-2, gbk or shift_jis")
}
