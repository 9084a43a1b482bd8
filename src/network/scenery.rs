//! What a map shows besides the routable roads, and what people find their way by.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use super::Point;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenery {
    pub features: Vec<Feature>,
    pub addresses: Vec<Address>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    pub kind: FeatureKind,
    /// May be empty.
    pub name: String,
    /// For an area, the pieces of its outline and holes, in any order. For a spot, one line of one point.
    pub lines: Vec<Vec<Point>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    pub street: Box<str>,
    pub number: Box<str>,
    pub point: Point,
}

/// An index stores the position in this list, so new kinds go at its end.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    IntoBytes,
    TryFromBytes,
    Immutable,
    serde::Serialize,
)]
#[serde(rename_all = "camelCase")]
#[repr(u8)]
pub enum FeatureKind {
    Field,
    Park,
    Wood,
    Water,
    /// A line with the sea on its right.
    Coast,
    Stream,
    River,
    Tram,
    Railway,
    Path,
    Street,
    MainStreet,
    Highway,
    Square,
    Station,
    District,
    Town,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Area,
    Line,
    Spot,
}

impl FeatureKind {
    pub fn shape(self) -> Shape {
        match self {
            Self::Field | Self::Park | Self::Wood | Self::Water | Self::Square => Shape::Area,
            Self::Station | Self::District | Self::Town => Shape::Spot,
            Self::Coast | Self::Stream | Self::River | Self::Tram | Self::Railway => Shape::Line,
            Self::Path | Self::Street | Self::MainStreet | Self::Highway => Shape::Line,
        }
    }

    /// Whether its name can be that of an address.
    pub fn is_street(self) -> bool {
        matches!(self, Self::Path | Self::Street | Self::MainStreet | Self::Highway | Self::Square)
    }
}
