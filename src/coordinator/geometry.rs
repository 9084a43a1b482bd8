//! The paths of a query's legs. The k routes share most of their legs, so each is found once.

use std::iter;

use prost::Message;
use rustc_hash::FxHashMap;

use super::QueryAtlas;
use crate::api;
use crate::network::Point;
use crate::search::Stop;
use crate::search::kor_sp::Waypoint;

const POLYLINE_PRECISION: u32 = 6;

/// Beyond this, the legs that were kept are forgotten.
const MAX_KEPT_BYTES: usize = 16 << 20;

pub struct Geometry<'a> {
    atlas: QueryAtlas<'a>,
    kept: FxHashMap<(Waypoint, Waypoint), api::Leg>,
    kept_bytes: usize,
}

impl<'a> Geometry<'a> {
    pub fn new(atlas: QueryAtlas<'a>) -> Self {
        Self { atlas, kept: FxHashMap::default(), kept_bytes: 0 }
    }

    /// The legs of a route through these stops, without their costs. `None` once time is up.
    pub fn legs(&mut self, stops: &[Stop]) -> Option<Vec<api::Leg>> {
        let _span = tracing::info_span!("geometry").entered();
        let stops = stops.iter().map(|stop| Waypoint::Vertex(stop.vertex));
        let starts = iter::once(Waypoint::Origin).chain(stops.clone());
        let ends = stops.chain(self.atlas.destination.map(|_| Waypoint::Destination));
        starts.zip(ends).map(|(from, to)| self.leg(from, to)).collect()
    }

    fn leg(&mut self, from: Waypoint, to: Waypoint) -> Option<api::Leg> {
        if let Some(leg) = self.kept.get(&(from, to)) {
            return Some(leg.clone());
        }
        let path = self.atlas.path(from, to)?;
        let leg = api::Leg {
            length_meters: path.length_meters,
            polyline: encode_polyline(&path.points),
            vertices: self.atlas.streets.names(&path),
            ..api::Leg::default()
        };
        if self.kept_bytes > MAX_KEPT_BYTES {
            self.kept.clear();
            self.kept_bytes = 0;
        }
        self.kept_bytes += leg.encoded_len() + size_of_val(&leg) + size_of_val(&*leg.vertices);
        self.kept.insert((from, to), leg.clone());
        Some(leg)
    }
}

pub fn encode_polyline(points: &[Point]) -> String {
    let coordinates = points.iter().map(|point| geo_types::Coord { x: point.lon(), y: point.lat() });
    polyline::encode_coordinates(coordinates, POLYLINE_PRECISION).expect("a `Point` is on the earth")
}

/// The points of a leg as `[longitude, latitude]`. `None` if its polyline is malformed.
pub fn decode_polyline(leg: &api::Leg) -> Option<Vec<[f64; 2]>> {
    let line = polyline::decode_polyline(&leg.polyline, POLYLINE_PRECISION).ok()?;
    Some(line.coords().map(|point| [point.x, point.y]).collect())
}
