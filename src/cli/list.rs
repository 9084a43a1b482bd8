//! `korsp list`.

use super::query::{PlainFormat, Service, Source};
use super::terminal::{print_json, say};
use crate::api;

/// A line has room for no more.
const VALUES_SHOWN: usize = 4;

#[derive(clap::Args)]
pub struct Args {
    /// What to list
    what: Listing,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Listing {
    /// What places offer, for needs
    Keywords,
    /// What else is known of places, for conditions
    Attributes,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let service = args.source.open()?;
    match (args.what, args.format) {
        (Listing::Keywords, PlainFormat::Json) => print_json(&all_keywords(&service)?),
        (Listing::Attributes, PlainFormat::Json) => print_json(&all_attributes(&service)?),
        (Listing::Keywords, PlainFormat::Text) => {
            say!(" Places  Keyword")?;
            let print = |entry: &api::KeywordCount| say!("{:>7}  {}", entry.place_count, entry.keyword);
            all_keywords(&service)?.keywords.iter().try_for_each(print)
        }
        (Listing::Attributes, PlainFormat::Text) => {
            say!(" Places  Attribute: commonest values")?;
            all_attributes(&service)?.attributes.iter().try_for_each(print_attribute)
        }
    }
}

fn all_keywords(service: &Service) -> anyhow::Result<api::ListKeywordsResponse> {
    let keywords = all_pages(|offset| {
        Ok(service.list_keywords(api::ListKeywordsRequest { offset, limit: 0 })?.keywords)
    })?;
    Ok(api::ListKeywordsResponse { total_count: keywords.len() as u32, keywords })
}

fn all_attributes(service: &Service) -> anyhow::Result<api::ListAttributesResponse> {
    let attributes = all_pages(|offset| {
        Ok(service.list_attributes(api::ListAttributesRequest { offset, limit: 0 })?.attributes)
    })?;
    Ok(api::ListAttributesResponse { total_count: attributes.len() as u32, attributes })
}

fn all_pages<T>(page_from: impl Fn(u32) -> anyhow::Result<Vec<T>>) -> anyhow::Result<Vec<T>> {
    let mut all = Vec::new();
    loop {
        let page = page_from(all.len() as u32)?;
        if page.is_empty() {
            return Ok(all);
        }
        all.extend(page);
    }
}

fn print_attribute(entry: &api::AttributeCount) -> anyhow::Result<()> {
    let shown = entry.values.iter().take(VALUES_SHOWN);
    let mut values = Vec::from_iter(shown.map(|value| format!("{} ({})", value.value, value.place_count)));
    if let others @ 1.. = (entry.value_count as usize).saturating_sub(values.len()) {
        values.push(format!("{others} more"));
    }
    say!("{:>7}  {}: {}", entry.place_count, entry.attribute, values.join(", "))
}
