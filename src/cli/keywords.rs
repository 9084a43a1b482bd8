//! `korsp match`.

use super::query::{MatchingArgs, PlainFormat, Source, wording};
use super::terminal::{print_json, say};
use crate::api;

#[derive(clap::Args)]
pub struct Args {
    /// A need in free text, such as "get cash"
    text: String,
    #[command(flatten)]
    matching: MatchingArgs,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    source: Source,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let matches = args.source.open()?.match_keywords(api::MatchKeywordsRequest {
        text: args.text.clone(),
        matching: args.matching.matching(),
        min_similarity: args.matching.min_similarity,
    })?;
    if args.format == PlainFormat::Json {
        return print_json(&matches);
    }
    say!("{}", if matches.accepted.is_empty() { "No keyword is accepted." } else { "Accepted:" })?;
    matches.accepted.iter().try_for_each(print_keyword)?;
    if !matches.rejected.is_empty() {
        say!("Not similar enough:")?;
    }
    matches.rejected.iter().try_for_each(print_keyword)
}

fn print_keyword(hit: &api::KeywordMatch) -> anyhow::Result<()> {
    say!("  {:.2}  {} ({})", hit.similarity, hit.keyword, wording::count(hit.place_count as usize, "place"))
}
