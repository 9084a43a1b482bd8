//! Chooses the fixed-point scale of an index's costs.

use crate::network::{CostScale, Edge, MAX_HOP, Network};

const MAX_DECIMALS: i32 = 12;

fn costs(network: &Network) -> impl Iterator<Item = f64> {
    let walks = network.places.iter().flat_map(|place| &place.entrances).map(|entrance| entrance.cost);
    network.edges.iter().flat_map(Edge::arcs).map(|(_, _, cost)| cost).chain(walks)
}

/// As many decimals as the costs have, or as the dearest edge leaves room for.
pub fn finest(network: &Network) -> CostScale {
    let (mut scale, mut dearest) = (CostScale { decimals: 0 }, 0f64);
    for cost in costs(network) {
        dearest = dearest.max(cost);
        while scale.decimals < MAX_DECIMALS && !scale.holds_exactly(cost) {
            scale.decimals += 1;
        }
    }
    while scale.to_fixed(dearest) > MAX_HOP {
        scale.decimals -= 1;
    }
    scale
}

pub fn rounding_warning(network: &Network, scale: CostScale) -> Option<String> {
    let rounded = costs(network).filter(|&cost| !scale.holds_exactly(cost)).count();
    let step = scale.to_real(1);
    (rounded > 0).then(|| {
        format!(
            "costs are scaled to multiples of {step} so that no sum can overflow, which rounds {rounded} of \
             them; routes are optimal for the rounded costs. If a huge cost marks a closed road, leave that \
             edge out instead"
        )
    })
}
