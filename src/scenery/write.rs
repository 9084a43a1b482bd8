//! Lays scenery out as the flat arrays that [`MappedScenery`](super::MappedScenery) maps.

use std::collections::{BTreeMap, BTreeSet};

use geo_index::rtree::RTreeBuilder;
use geo_index::rtree::sort::HilbertSort;
use geo_index::rtree::util::f64_box_to_f32;

use super::lines::{self, Direction};
use super::{FILE, SEPARATOR, landmarks, sea};
use crate::index::{IndexError, IndexWriter};
use crate::network::{FeatureKind, Point, Scenery, Shape};
use crate::streets::Bounds;

/// How far a stored line may stray from the true one.
const TOLERANCE_METERS: f64 = 1.5;
/// A longer line is stored in pieces, so that a view decodes little that it does not show.
const MOST_LINE_POINTS: usize = 128;
/// An area is drawn once it is about this many pixels across.
const LEAST_AREA_PIXELS: f64 = 10.0;

/// A feature as it is stored.
struct Drawing<'a> {
    kind: FeatureKind,
    name: &'a str,
    bounds: Bounds,
    encoded: String,
}

pub fn write(index: &IndexWriter, scenery: &Scenery) -> Result<(), IndexError> {
    let (drawings, gathered) = (drawings(scenery), landmarks::gather(scenery));
    if drawings.is_empty() {
        return Ok(());
    }
    let landmarks = || gathered.iter().map(|gathered| gathered.landmark);
    let names = drawings.iter().map(|drawing| drawing.name).chain(landmarks().map(|landmark| landmark.name));
    let names = Vec::from_iter(BTreeSet::from_iter(names));
    let number = |name: &str| names.partition_point(|&other| other < name) as u32;
    index.file(FILE, |file| {
        file.lists("names", names.iter().map(|name| name.as_bytes()))?;
        file.array("kinds", &Vec::from_iter(drawings.iter().map(|drawing| drawing.kind)))?;
        file.array("name_numbers", &Vec::from_iter(drawings.iter().map(|drawing| number(drawing.name))))?;
        file.lists("lines", drawings.iter().map(|drawing| drawing.encoded.as_bytes()))?;
        file.array("prominence", &Vec::from_iter(drawings.iter().map(Drawing::prominence)))?;
        file.array("tree", &tree(&drawings))?;
        file.array("landmark_kinds", &Vec::from_iter(landmarks().map(|landmark| landmark.kind)))?;
        file.array("landmark_names", &Vec::from_iter(landmarks().map(|landmark| number(landmark.name))))?;
        file.array("landmark_points", &Vec::from_iter(landmarks().map(|landmark| landmark.point)))?;
        let streets = || gathered.iter().map(|street| street.houses.iter());
        let numbers =
            streets().map(|houses| Vec::from_iter(houses.map(|house| &*house.number)).join(SEPARATOR));
        file.lists("house_numbers", numbers.map(String::into_bytes))?;
        let points = streets().map(|houses| lines::encode(houses.map(|house| house.point)));
        file.lists("house_points", points.map(String::into_bytes))
    })
}

fn drawings(scenery: &Scenery) -> Vec<Drawing<'_>> {
    let mut drawings = Vec::new();
    let mut pieces = BTreeMap::<(FeatureKind, &str), Vec<&Vec<Point>>>::new();
    for feature in &scenery.features {
        let (kind, name) = (feature.kind, feature.name.as_str());
        match kind.shape() {
            Shape::Spot => drawings.extend(Drawing::new(kind, name, feature.lines.clone())),
            Shape::Area => {
                let rings = lines::joined(feature.lines.clone(), Direction::Either);
                drawings.extend(Drawing::of_area(kind, name, &rings));
            }
            Shape::Line if kind == FeatureKind::Coast => {
                pieces.entry((kind, "")).or_default().extend(&feature.lines)
            }
            Shape::Line => pieces.entry((kind, name)).or_default().extend(&feature.lines),
        }
    }
    for ((kind, name), pieces) in pieces {
        let direction = if kind == FeatureKind::Coast { Direction::Kept } else { Direction::Either };
        let chains = lines::joined(pieces.into_iter().cloned().collect(), direction);
        if kind == FeatureKind::Coast {
            let rings = sea::rings(&chains, &land(scenery)).unwrap_or_default();
            drawings.extend(Drawing::of_area(FeatureKind::Water, "", &rings));
        }
        for chain in chains.iter().map(|chain| lines::simplified(chain, TOLERANCE_METERS)) {
            for start in (0..chain.len() - 1).step_by(MOST_LINE_POINTS) {
                let piece = chain[start..chain.len().min(start + MOST_LINE_POINTS + 1)].to_vec();
                drawings.extend(Drawing::new(kind, name, vec![piece]));
            }
        }
    }
    drawings
}

/// The points of the streets.
fn land(scenery: &Scenery) -> Vec<Point> {
    let streets = scenery.features.iter().filter(|feature| feature.kind.is_street());
    streets.flat_map(|street| street.lines.iter().flatten().copied()).collect()
}

impl<'a> Drawing<'a> {
    /// `None` if there is nothing to draw.
    fn new(kind: FeatureKind, name: &'a str, lines: Vec<Vec<Point>>) -> Option<Self> {
        let bounds = lines::bounds_of(lines.iter().flatten())?;
        let encoded = Vec::from_iter(lines.into_iter().map(lines::encode)).join(SEPARATOR);
        Some(Self { kind, name, bounds, encoded })
    }

    fn of_area(kind: FeatureKind, name: &'a str, rings: &[Vec<Point>]) -> Option<Self> {
        let rings = rings.iter().map(|ring| lines::simplified(ring, TOLERANCE_METERS));
        Self::new(kind, name, rings.filter(|ring| ring.len() > 3).collect())
    }

    /// The binary logarithm of the largest pixel, in metres, at which it is still drawn.
    fn prominence(&self) -> u8 {
        match self.kind {
            FeatureKind::Field
            | FeatureKind::Park
            | FeatureKind::Wood
            | FeatureKind::Water
            | FeatureKind::Square => {
                let across = self.bounds.south_west.meters_to(self.bounds.north_east);
                (across / LEAST_AREA_PIXELS).log2().ceil() as u8
            }
            FeatureKind::Path => 2,
            FeatureKind::Stream | FeatureKind::Tram => 4,
            FeatureKind::Street | FeatureKind::Station => 5,
            FeatureKind::District => 6,
            FeatureKind::MainStreet | FeatureKind::Railway => 7,
            FeatureKind::River => 9,
            FeatureKind::Highway | FeatureKind::Town | FeatureKind::Coast => 12,
        }
    }
}

fn tree(drawings: &[Drawing]) -> Vec<u8> {
    let mut builder = RTreeBuilder::<f32>::new(drawings.len() as u32);
    for Bounds { south_west, north_east } in drawings.iter().map(|drawing| drawing.bounds) {
        let [west, south, east, north] =
            [south_west.lon_e7, south_west.lat_e7, north_east.lon_e7, north_east.lat_e7].map(f64::from);
        let (west, south, east, north) = f64_box_to_f32(west, south, east, north);
        builder.add(west, south, east, north);
    }
    builder.finish::<HilbertSort>().into_inner()
}
