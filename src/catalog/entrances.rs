//! Where places are reached from the road, and what the last stretch costs.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::index::{Index, IndexError, IndexWriter, Lists};
use crate::network::{Cost, CostScale, MAX_HOP, Network, Place, PlaceId, VertexId};

const FILE: &str = "coordinator/entrances.bin";

/// A [`crate::network::Entrance`] with its cost in fixed point.
#[derive(Clone, Copy, Debug, PartialEq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Entrance {
    pub vertex: VertexId,
    /// From the road to the door, or back. At most [`MAX_HOP`].
    pub walk: Cost,
    pub meters: f32,
}

/// Empty for an index in which every place was given its vertex.
#[derive(Clone)]
pub struct Entrances(Option<Lists<Entrance>>);

impl Entrances {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        index.has(FILE).then(|| index.file(FILE)?.lists("entrances")).transpose().map(Self)
    }

    pub fn of(&self, place: PlaceId) -> &[Entrance] {
        self.0.as_ref().map_or(&[], |entrances| entrances.get(place.index()))
    }
}

pub fn write(index: &IndexWriter, network: &Network, scale: CostScale) -> Result<(), IndexError> {
    if network.places.iter().all(|place| place.entrances.is_empty()) {
        return Ok(());
    }
    let in_fixed_point = |place: &Place| {
        let entrances = place.entrances.iter().map(|entrance| Entrance {
            vertex: entrance.vertex,
            walk: scale.to_fixed(entrance.cost).min(MAX_HOP),
            meters: entrance.meters,
        });
        entrances.collect::<Vec<_>>()
    };
    index.file(FILE, |file| file.lists("entrances", network.places.iter().map(in_fixed_point)))
}
