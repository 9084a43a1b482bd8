//! What KOR-SP keeps in the coordinator's part of an index.

use super::look_ahead::{self, LookAhead};
use crate::index::{Array, Index, IndexError, IndexWriter};
use crate::network::{Cost, CostScale, Network, PlaceId};

const FILE: &str = "coordinator/kor_sp.bin";

pub fn write(index: &IndexWriter, network: &Network, scale: CostScale) -> Result<(), IndexError> {
    index.file(FILE, |file| {
        file.array("look_ahead", &look_ahead::of_places(network, scale))?;
        file.array("mean_edge_cost", &[mean_edge_cost(network, scale)])
    })
}

/// Equation 12. A two-way edge counts once in each direction.
fn mean_edge_cost(network: &Network, scale: CostScale) -> f64 {
    let costs = network.edges.iter().flat_map(|edge| edge.arcs()).map(|(_, _, cost)| scale.to_fixed(cost));
    let (sum, count) = costs.fold((0.0, 0u64), |(sum, count), cost| (sum + f64::from(cost), count + 1));
    sum / count.max(1) as f64
}

pub struct Tables {
    look_ahead: Array<LookAhead>,
    pub(super) mean_edge_cost: f64,
}

impl Tables {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let file = index.file(FILE)?;
        let look_ahead = file.array("look_ahead")?;
        if look_ahead.len() != index.manifest.contents.place_count {
            return Err(file.bad("look_ahead"));
        }
        let &[mean_edge_cost] = &*file.array("mean_edge_cost")? else {
            return Err(file.bad("mean_edge_cost"));
        };
        Ok(Self { look_ahead, mean_edge_cost })
    }

    /// The last term of equation 11, for a step to `place` from `current` or from the origin. A place
    /// of the query's own has none.
    pub(super) fn look_ahead(&self, place: PlaceId, current: Option<PlaceId>) -> Cost {
        self.look_ahead.get(place.index()).map_or(0, |nearest| nearest.except(current))
    }
}
