//! The scenery of an index: what the map draws under the routes, and the streets, stations and districts
//! that can be found by name. Routing never reads it, and an index need not have any.

mod landmarks;
mod lines;
mod sea;
#[cfg(test)]
mod tests;
mod write;

use std::cmp::Reverse;

use geo_index::rtree::{RTreeIndex, RTreeRef};
pub use write::write;
use zerocopy::TryFromBytes;

use crate::index::{Array, Index, IndexError, Lists};
use crate::network::{Feature, FeatureKind, Point};
use crate::streets::Bounds;

const FILE: &str = "coordinator/scenery.bin";

/// Between the lines of a feature, and between house numbers. No encoded line has it.
const SEPARATOR: &str = ";";

/// How far from its name a district or a town is taken to reach, in ten-millionths of a degree.
const DISTRICT_REACH: i32 = 250_000;

pub struct MappedScenery {
    names: Lists<u8>,
    // By feature.
    kinds: Array<u8>,
    name_numbers: Array<u32>,
    lines: Lists<u8>,
    /// A feature shows while a pixel is less than two to this power, in metres.
    prominence: Array<u8>,
    tree: Array<u8>,
    // By landmark.
    landmark_kinds: Array<u8>,
    landmark_names: Array<u32>,
    landmark_points: Array<Point>,
    house_numbers: Lists<u8>,
    house_points: Lists<u8>,
}

/// A whole street, a station, a district or a town.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Landmark<'a> {
    pub kind: FeatureKind,
    pub name: &'a str,
    pub point: Point,
}

impl MappedScenery {
    /// `None` for an index without scenery.
    pub fn open(index: &Index) -> Result<Option<Self>, IndexError> {
        if !index.manifest.files.contains_key(FILE) {
            return Ok(None);
        }
        let file = index.file(FILE)?;
        let scenery = Self {
            names: file.lists("names")?,
            kinds: file.array("kinds")?,
            name_numbers: file.array("name_numbers")?,
            lines: file.lists("lines")?,
            prominence: file.array("prominence")?,
            tree: file.array("tree")?,
            landmark_kinds: file.array("landmark_kinds")?,
            landmark_names: file.array("landmark_names")?,
            landmark_points: file.array("landmark_points")?,
            house_numbers: file.lists("house_numbers")?,
            house_points: file.lists("house_points")?,
        };
        RTreeRef::<f32>::try_new(&scenery.tree).map_err(|_| file.bad("tree"))?;
        let mut kinds = scenery.kinds.iter().chain(&*scenery.landmark_kinds);
        if kinds.any(|&kind| FeatureKind::try_read_from_bytes(&[kind]).is_err()) {
            return Err(file.bad("kinds"));
        }
        Ok(Some(scenery))
    }

    /// The most prominent features in a box, up to `most`, with no more detail than its pixels can show.
    pub fn view(&self, bounds: Bounds, pixel_meters: f64, most: usize) -> Vec<Feature> {
        let mut shown = self.features_around(bounds);
        shown.retain(|&feature| f64::from(self.prominence[feature]) > pixel_meters.log2());
        shown.sort_by_key(|&feature| Reverse(self.prominence[feature]));
        shown.truncate(most);
        let drawn = |feature: usize| {
            let reduce =
                |line: Vec<Point>| lines::simplified(&lines::cropped(line, bounds), pixel_meters / 2.0);
            Feature {
                kind: kind(self.kinds[feature]),
                name: self.name(feature).to_owned(),
                lines: self.lines_of(feature).map(reduce).collect(),
            }
        };
        shown.into_iter().map(drawn).collect()
    }

    /// The name of the nearest district or town, unless none is near.
    pub fn district(&self, point: Point) -> Option<&str> {
        let corner = |offset: i32| Point { lat_e7: point.lat_e7 + offset, lon_e7: point.lon_e7 + offset };
        let around = Bounds { south_west: corner(-DISTRICT_REACH), north_east: corner(DISTRICT_REACH) };
        let districts = (self.features_around(around).into_iter()).filter(|&feature| {
            matches!(kind(self.kinds[feature]), FeatureKind::District | FeatureKind::Town)
        });
        let away = |feature| Some((self.lines_of(feature).next()?.first()?.meters_to(point), feature));
        let (_, nearest) = districts.filter_map(away).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.name(nearest))
    }

    pub fn landmark_count(&self) -> usize {
        self.landmark_kinds.len()
    }

    pub fn landmark(&self, number: usize) -> Landmark<'_> {
        Landmark {
            kind: kind(self.landmark_kinds[number]),
            name: self.names.text(self.landmark_names[number] as usize),
            point: self.landmark_points[number],
        }
    }

    /// The house numbers of a landmark, in ascending order, and where they are.
    pub fn houses(&self, landmark: usize) -> impl Iterator<Item = (&str, Point)> {
        self.house_numbers
            .text(landmark)
            .split(SEPARATOR)
            .zip(lines::decode(self.house_points.text(landmark)))
    }

    fn name(&self, feature: usize) -> &str {
        self.names.text(self.name_numbers[feature] as usize)
    }

    fn lines_of(&self, feature: usize) -> impl Iterator<Item = Vec<Point>> {
        self.lines.text(feature).split(SEPARATOR).map(lines::decode)
    }

    /// In ascending order.
    fn features_around(&self, Bounds { south_west, north_east }: Bounds) -> Vec<usize> {
        let tree = RTreeRef::<f32>::try_new(&self.tree).expect("checked when the file was opened");
        let between = |west: i32, east: i32| {
            tree.search(west as f32, south_west.lat_e7 as f32, east as f32, north_east.lat_e7 as f32)
        };
        let mut found = if south_west.lon_e7 <= north_east.lon_e7 {
            between(south_west.lon_e7, north_east.lon_e7)
        } else {
            [between(south_west.lon_e7, i32::MAX), between(i32::MIN, north_east.lon_e7)].concat()
        };
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|feature| feature as usize).collect()
    }
}

fn kind(stored: u8) -> FeatureKind {
    FeatureKind::try_read_from_bytes(&[stored]).expect("checked when the file was opened")
}
