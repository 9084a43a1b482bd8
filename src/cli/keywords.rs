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
    if !matches.parts.is_empty() {
        say!("These are several needs:")?;
        return matches.parts.iter().try_for_each(|part| say!("  {part:?}"));
    }
    say!("{}", if matches.accepted.is_empty() { "No keyword is accepted." } else { "Accepted:" })?;
    matches.accepted.iter().try_for_each(print_keyword)?;
    if !matches.conditions.is_empty() {
        say!("Conditions:")?;
    }
    matches.conditions.iter().try_for_each(print_condition)?;
    if !matches.rejected.is_empty() {
        let is_unmet = matches.accepted.is_empty() && !matches.conditions.is_empty();
        say!("{}", if is_unmet { "Closest without them:" } else { "Not similar enough:" })?;
    }
    matches.rejected.iter().try_for_each(print_keyword)
}

fn print_condition(api::Condition { attribute, values, negate }: &api::Condition) -> anyhow::Result<()> {
    let quoted: Vec<_> = values.iter().map(|value| format!("{value:?}")).collect();
    match (values.is_empty(), negate) {
        (true, false) => say!("  any {attribute}"),
        (true, true) => say!("  no {attribute}"),
        (false, false) => say!("  {attribute}: {}", quoted.join(" or ")),
        (false, true) => say!("  {attribute}: not {}", quoted.join(" or ")),
    }
}

fn print_keyword(hit: &api::KeywordMatch) -> anyhow::Result<()> {
    say!("  {:.2}  {} ({})", hit.similarity, hit.keyword, wording::count(hit.place_count as usize, "place"))
}
