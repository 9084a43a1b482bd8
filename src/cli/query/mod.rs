//! What the commands that put a query share: where to send it, how its parts are written on a command
//! line, and how the parts of an answer are shown.

pub mod geojson;
mod source;
pub mod wording;

use std::convert::Infallible;
use std::str::FromStr;

use anyhow::bail;
use clap::ValueEnum;
pub use source::{Service, Source};

use crate::api::{self, location::Kind};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// The API's messages in their standard JSON form, one to a line
    Json,
    /// One FeatureCollection, for maps
    Geojson,
}

/// For answers that have no place on a map.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PlainFormat {
    /// For people
    Text,
    /// The API's message in its standard JSON form
    Json,
}

/// A location as it is written on the command line.
#[derive(Clone, Debug, PartialEq)]
pub enum Where {
    Known(api::Location),
    /// A vertex or, if there is no such vertex, a place.
    Id(String),
}

impl FromStr for Where {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        let degrees = |text: &str| text.trim().parse().ok();
        let point = text.split_once(',').and_then(|(lat, lon)| degrees(lat).zip(degrees(lon)));
        Ok(match (point, text.split_once(':')) {
            (Some((lat, lon)), _) => Self::Known(api::Location::point(lat, lon)),
            (_, Some(("vertex", id))) => Self::Known(api::Location::vertex(id)),
            (_, Some(("place", id))) => Self::Known(api::Location::place(id)),
            _ => Self::Id(text.to_owned()),
        })
    }
}

impl Where {
    pub fn resolve(&self, service: &Service, flag: &str) -> anyhow::Result<api::Location> {
        let id = match self {
            Self::Known(location) => return Ok(location.clone()),
            Self::Id(id) => id,
        };
        for kind in [Kind::Vertex, Kind::Place] {
            let location = api::Location { kind: Some(kind(id.clone())) };
            if service.knows(&location)? {
                return Ok(location);
            }
        }
        bail!("{flag}: the index has no vertex or place with the id {id:?}; a point is written LAT,LON")
    }
}

/// Reads free text, or `keywords:` and a list with commas.
pub fn parse_need(text: &str) -> Result<api::Need, Infallible> {
    Ok(match text.strip_prefix("keywords:") {
        Some(keywords) => api::Need::any_of(keywords.split(',')),
        None => api::Need::text(text),
    })
}

#[derive(clap::Args)]
pub struct MatchingArgs {
    /// How a need's text is compared with keywords [default: model if the index has one, else lexical]
    #[arg(long, value_name = "MODE")]
    matching: Option<Matching>,
    /// Accept only keywords that are at least this similar to a need, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    pub min_similarity: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Matching {
    /// The same text, whatever the letter case
    Exact,
    /// Shared word stems and near spellings
    Lexical,
    /// LDA topics, as in Wang et al. 2019
    Topics,
    /// Sentence embeddings
    Model,
}

impl MatchingArgs {
    pub fn matching(&self) -> i32 {
        let matching = match self.matching {
            None => api::Matching::Unspecified,
            Some(Matching::Exact) => api::Matching::Exact,
            Some(Matching::Lexical) => api::Matching::Lexical,
            Some(Matching::Topics) => api::Matching::Topics,
            Some(Matching::Model) => api::Matching::Model,
        };
        matching.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_way_of_writing_a_location() {
        let cases = [
            ("-33.9, 151.2", Where::Known(api::Location::point(-33.9, 151.2))),
            ("vertex:1,2", Where::Known(api::Location::vertex("1,2"))),
            ("place:shop:7", Where::Known(api::Location::place("shop:7"))),
            ("shop:7", Where::Id("shop:7".into())),
            ("50,77,6,08", Where::Id("50,77,6,08".into())),
            ("-12", Where::Id("-12".into())),
        ];
        for (text, expected) in cases {
            assert_eq!(text.parse(), Ok(expected));
        }
    }
}
