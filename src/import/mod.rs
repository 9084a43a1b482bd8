//! Turns the files that users have into a [`Network`](crate::network::Network).

mod attach;
mod cuts;
mod dimacs;
mod edge_list;
mod error;
mod geometry;
mod keyword_tables;
mod limits;
mod osm;
mod places;
mod summary;
mod table;
pub mod tagging;
mod text;
mod unpacked;
mod vertices;

pub use edge_list::{Tables, read_tables};
pub use error::ImportError;
pub use keyword_tables::{read_descriptions, read_priorities};
pub use osm::{Extract, Profile, read_osm};
pub use places::DEFAULT_MAX_PLACE_METERS;
pub use summary::Summary;
pub use table::{Column, DecimalMark, Dialect};
