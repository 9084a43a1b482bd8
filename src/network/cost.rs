//! Costs in fixed point, with limits that keep every sum from overflowing.

use serde::{Deserialize, Serialize};

/// A whole number of steps of a `CostScale`. A plain integer, so that eight fit a SIMD register.
pub type Cost = u32;

/// The cost of what has no path. Any three costs up to this one add up without overflow.
pub const UNREACHABLE: Cost = 1 << 30;

/// The most that an edge or a label entry may cost. A leg is two entries and a route at most 17 legs
/// and two part edges, so every real route costs less than [`UNREACHABLE`].
pub const MAX_HOP: Cost = UNREACHABLE / 37;

/// Converts between the data's own costs and steps of `10^-decimals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct CostScale {
    pub decimals: i32,
}

impl CostScale {
    /// The nearest whole number of steps; [`UNREACHABLE`] for infinity and all that is as large.
    pub fn to_fixed(self, cost: f64) -> Cost {
        self.steps(cost).round().min(f64::from(UNREACHABLE)) as Cost
    }

    /// The cost in the data's unit; infinity for [`UNREACHABLE`].
    pub fn to_real(self, cost: Cost) -> f64 {
        self.converter()(cost)
    }

    pub fn to_reals(self, costs: &[Cost]) -> Vec<f64> {
        costs.iter().copied().map(self.converter()).collect()
    }

    fn converter(self) -> impl Fn(Cost) -> f64 {
        // Dividing by an exact power of ten gives 0.3, where multiplying by 0.1 would not.
        let (times, over) = (10f64.powi((-self.decimals).max(0)), 10f64.powi(self.decimals.max(0)));
        move |cost| if cost < UNREACHABLE { f64::from(cost as i32) * times / over } else { f64::INFINITY }
    }

    /// The least fixed cost that is reported as more than `cost`.
    pub fn just_above(self, cost: f64) -> Cost {
        let nearest = self.to_fixed(cost);
        (nearest + Cost::from(self.to_real(nearest) <= cost)).min(UNREACHABLE)
    }

    /// Whether `cost` is a whole number of steps, but for floating-point noise.
    pub fn holds_exactly(self, cost: f64) -> bool {
        let steps = self.steps(cost);
        (steps - steps.round()).abs() <= steps * 1e-12
    }

    fn steps(self, cost: f64) -> f64 {
        if self.decimals >= 0 { cost * 10f64.powi(self.decimals) } else { cost / 10f64.powi(-self.decimals) }
    }
}

#[cfg(test)]
mod tests;
