//! Chooses the fixed-point scale of an index's costs.

use crate::network::{CostScale, Edge, MAX_HOP, Network};

const MAX_DECIMALS: i32 = 12;

fn costs(network: &Network) -> impl Iterator<Item = f64> {
    let walks = network.places.iter().flat_map(|place| &place.entrances).map(|entrance| entrance.cost);
    network.edges.iter().flat_map(Edge::arcs).map(|(_, _, cost)| cost).chain(walks)
}

/// A scale that a network's costs were fitted to.
pub struct Scaling {
    pub scale: CostScale,
    /// If that rounds any of them.
    pub warning: Option<String>,
}

impl Scaling {
    pub fn finest(network: &mut Network) -> Self {
        Self::fit(network, finest(network))
    }

    pub fn coarsen(&mut self, network: &mut Network) {
        *self = Self::fit(network, CostScale { decimals: self.scale.decimals - 1 });
    }

    /// Raises the edges that would be rounded to nothing to one step, so that no road becomes free.
    fn fit(network: &mut Network, scale: CostScale) -> Self {
        let warning = rounding_warning(network, scale);
        for cost in network.edges.iter_mut().flat_map(|edge| [&mut edge.forward, &mut edge.backward]) {
            if *cost > 0.0 && scale.to_fixed(*cost) == 0 {
                *cost = scale.to_real(1);
            }
        }
        Self { scale, warning }
    }
}

/// As many decimals as the costs have, or as the dearest edge leaves room for.
fn finest(network: &Network) -> CostScale {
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

fn rounding_warning(network: &Network, scale: CostScale) -> Option<String> {
    let rounded = costs(network).filter(|&cost| !scale.holds_exactly(cost)).count();
    let step = scale.to_real(1);
    (rounded > 0).then(|| {
        format!(
            "costs are scaled to multiples of {step} so that no sum can overflow, which rounds {rounded} of \
             them; routes are optimal for the rounded costs. If a huge cost marks a closed road, name it \
             with --closed-cost"
        )
    })
}
