//! The paths of a query's legs. The k routes share most of their legs, so each is found once.

use std::iter;

use prost::Message;
use rustc_hash::FxHashMap;

use crate::api;
use crate::network::Point;
use crate::search::{Atlas, Budget, Station, Stop, Waypoint};
use crate::streets::Streets;

const POLYLINE_PRECISION: u32 = 6;

/// Beyond this, the legs that were kept are forgotten.
const MAX_KEPT_BYTES: usize = 16 << 20;

pub struct Geometry<'a> {
    atlas: &'a Atlas<'a>,
    streets: &'a Streets,
    /// When to give up looking for a path.
    budget: Budget<'a>,
    kept: FxHashMap<(Waypoint, Waypoint), api::Leg>,
    kept_bytes: usize,
}

impl<'a> Geometry<'a> {
    pub fn new(atlas: &'a Atlas, streets: &'a Streets, budget: Budget<'a>) -> Self {
        Self { atlas, streets, budget, kept: FxHashMap::default(), kept_bytes: 0 }
    }

    /// The legs of a route through these stops, without their costs. `None` once time is up.
    pub fn legs(&mut self, stops: &[Stop]) -> Option<Vec<api::Leg>> {
        let _span = tracing::info_span!("geometry").entered();
        let stops = stops.iter().map(|stop| Station::of(stop.place, stop.at));
        let starts = iter::once(self.atlas.origin()).chain(stops.clone());
        starts.zip(stops.chain(self.atlas.destination())).map(|(from, to)| self.leg(from, to)).collect()
    }

    fn leg(&mut self, from: Station, to: Station) -> Option<api::Leg> {
        let (from, to) = match (from.at, to.at) {
            ends if !self.atlas.stays_inside(from, to) => ends,
            (Waypoint::Origin, at) | (at, _) => (at, at),
        };
        if let Some(leg) = self.kept.get(&(from, to)) {
            return Some(leg.clone());
        }
        let path = self.atlas.path(from, to, &self.budget)?;
        let leg = api::Leg {
            length_meters: path.length_meters,
            polyline: encode_polyline(&path.points),
            vertices: self.streets.names(&path),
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
