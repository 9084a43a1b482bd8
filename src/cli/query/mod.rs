//! What the commands that put a query share: where to send it, how its parts are written on a command
//! line, and how the parts of an answer are shown.

mod choices;
pub mod geojson;
pub mod gpx;
mod need;
mod source;
#[cfg(test)]
mod tests;
pub mod time;
mod timing;
pub mod wording;

use std::convert::Infallible;
use std::str::FromStr;

use anyhow::bail;
pub use choices::ChoiceArgs;
use clap::ValueEnum;
pub use need::{Needs, WrittenNeed};
pub use source::{Service, Source};
pub use timing::{Departure, TimingArgs};

use crate::api::{self, location::Kind};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// The API's messages in their standard JSON form, one to a line
    Json,
    /// One FeatureCollection, for maps
    Geojson,
    /// Tracks and waypoints, for navigation devices
    Gpx,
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
