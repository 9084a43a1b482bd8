//! A GeoJSON FeatureCollection (RFC 7946), printed one feature to a line as its features become known.

use serde_json::{Value, json};

use crate::api;
use crate::cli::terminal::{complain, say};

#[derive(Default)]
pub struct FeatureCollection {
    has_features: bool,
    lacks_coordinates: bool,
}

impl FeatureCollection {
    pub fn begin(about: &api::DescribeIndexResponse) -> anyhow::Result<Self> {
        let (attribution, unit) = (json!(about.attribution), json!(about.cost_unit));
        say!(r#"{{"type":"FeatureCollection","attribution":{attribution},"cost_unit":{unit},"features":["#)?;
        Ok(Self::default())
    }

    /// Positions are `[longitude, latitude]`.
    pub fn line(&mut self, mut positions: Vec<[f64; 2]>, properties: Value) -> anyhow::Result<()> {
        positions.dedup();
        // A line needs two positions, even for a route that never leaves its origin.
        if let [only] = positions[..] {
            positions.push(only);
        }
        let geometry =
            (!positions.is_empty()).then(|| json!({"type": "LineString", "coordinates": positions}));
        self.feature(geometry, properties)
    }

    /// `properties` is an object, to which the place's own are added.
    pub fn place(&mut self, place: Option<&api::Place>, mut properties: Value) -> anyhow::Result<()> {
        let Some(place) = place else { return Ok(()) };
        properties["id"] = json!(place.id);
        properties["name"] = json!(place.name);
        properties["keywords"] = json!(place.keywords);
        properties["attributes"] = json!(place.attributes);
        let geometry =
            place.point.map(|point| json!({"type": "Point", "coordinates": [point.lon, point.lat]}));
        self.feature(geometry, properties)
    }

    /// `last` is one more member of the collection, by name.
    pub fn end(self, last: Option<(&str, Value)>) -> anyhow::Result<()> {
        if self.lacks_coordinates {
            complain(
                "warning: the index has no coordinates, so features have no geometry; build it with --nodes",
            );
        }
        match last {
            Some((name, value)) => say!(r#"],"{name}":{value}}}"#),
            None => say!("]}}"),
        }
    }

    fn feature(&mut self, geometry: Option<Value>, properties: Value) -> anyhow::Result<()> {
        let separator = if self.has_features { "," } else { "" };
        self.has_features = true;
        self.lacks_coordinates |= geometry.is_none();
        say!(r#"{separator}{{"type":"Feature","properties":{properties},"geometry":{}}}"#, json!(geometry))
    }
}
