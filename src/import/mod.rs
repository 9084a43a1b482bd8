//! Turns the files that users have into a [`Network`](crate::network::Network).

mod attach;
mod dimacs;
mod edge_list;
mod error;
mod geojson;
mod keyword_tables;
mod osm;
mod places;
mod summary;
mod table;
pub mod tagging;
mod text;
mod vertices;

pub use edge_list::{Tables, read_tables};
pub use error::ImportError;
pub use keyword_tables::{read_descriptions, read_priorities};
pub use osm::{Extract, Profile, read_osm};
pub use places::DEFAULT_MAX_PLACE_METERS;
pub use summary::Summary;
pub use table::{Column, DecimalMark, Dialect};

use crate::network::Point;

/// The middle of the box around some points, which unlike their mean ignores how finely an outline is drawn.
fn middle_of(points: Vec<Point>) -> Option<Point> {
    let middle = |axis: fn(&Point) -> i32| {
        Some(points.iter().map(axis).min()?.midpoint(points.iter().map(axis).max()?))
    };
    Some(Point { lat_e7: middle(|point| point.lat_e7)?, lon_e7: middle(|point| point.lon_e7)? })
}
