//! Costs that are not meant as costs, but close a direction.

use crate::import::error::quoted;
use crate::import::summary::Summary;
use crate::network::{Edge, MAX_HOP};

const DIRECTIONS: &str = "directions of edges";

fn costs_of(edges: &mut [Edge]) -> impl Iterator<Item = &mut f64> {
    edges.iter_mut().flat_map(|edge| [&mut edge.forward, &mut edge.backward])
}

/// Closes what has a negative cost, as in pgRouting, or one of the user's `closed_cost` or more.
pub fn apply(edges: &mut [Edge], closed_cost: Option<f64>, summary: &mut Summary) {
    let limit = closed_cost.filter(|&limit| limit >= 0.0).unwrap_or(Edge::CLOSED);
    for cost in costs_of(edges).filter(|cost| cost.is_finite()) {
        if *cost < 0.0 {
            summary.leave_out(DIRECTIONS, "closed by a negative cost");
            *cost = Edge::CLOSED;
        } else if *cost >= limit {
            summary.leave_out(DIRECTIONS, "closed by --closed-cost");
            *cost = Edge::CLOSED;
        }
    }
}

/// In a table with a cost for each direction, closes those that are priced out of use. osm2po writes
/// 1000000, and others a row of nines or the cost times a million.
pub fn close_prohibitive(edges: &mut [Edge], summary: &mut Summary) {
    const REASON: &str = "closed by a huge cost (see --closed-cost)";
    for edge in edges.iter_mut() {
        let (forward, backward) = (edge.forward, edge.backward);
        for (cost, opposite) in [(&mut edge.forward, backward), (&mut edge.backward, forward)] {
            if cost.is_finite() && dwarfs(*cost, opposite) {
                summary.leave_out(DIRECTIONS, REASON);
                *cost = Edge::CLOSED;
            }
        }
    }
    // What is closed both ways stands out only against the other edges.
    let ordinary = costs_of(edges).map(|cost| *cost).filter(|&cost| cost.is_finite() && !is_marker(cost));
    let Some(dearest) = ordinary.reduce(f64::max) else { return };
    for cost in costs_of(edges).filter(|cost| is_marker(**cost) && **cost >= 10.0 * dearest) {
        summary.leave_out(DIRECTIONS, REASON);
        *cost = Edge::CLOSED;
    }
}

fn dwarfs(cost: f64, opposite: f64) -> bool {
    (is_marker(cost) && cost >= 20.0 * opposite)
        || (cost >= 1e6 && cost >= 1e3 * opposite)
        || (opposite > 0.0 && (cost / opposite / 1e6 - 1.0).abs() < 1e-3)
}

/// A large power of ten, a row of nines, or the greatest value of a type.
fn is_marker(cost: f64) -> bool {
    let is_power_of_ten = |number: f64| number == 10f64.powi(number.log10().round() as i32);
    let is_round = || is_power_of_ten(cost) || is_power_of_ten(cost + 1.0);
    cost.is_finite() && cost >= 99_999.0 && (is_round() || cost == f64::from(i32::MAX) || cost >= 1e18)
}

/// An index counts in steps so coarse that the dearest edge fits. The odd cost that is less than a step is
/// raised to one, but where many are, the routes would have little to do with the file.
pub fn ensure_costs_survive(edges: &[Edge], vertex_names: &[String]) -> Result<(), String> {
    let arcs = || edges.iter().flat_map(Edge::arcs).filter(|&(_, _, cost)| cost > 0.0);
    let Some((from, to, dearest)) = arcs().max_by(|a, b| a.2.total_cmp(&b.2)) else { return Ok(()) };
    let step = 10f64.powf((dearest / f64::from(MAX_HOP)).log10().ceil());
    let lost = arcs().filter(|&(_, _, cost)| cost < step / 2.0).count();
    if lost * 10 < arcs().count() {
        return Ok(());
    }
    Err(format!(
        "beside the cost {dearest} from {} to {}, {lost} costs are too small to be told from 0; if such a cost marks \
         a closed road, pass --closed-cost {dearest}, and otherwise lower it",
        quoted(&vertex_names[from.index()]),
        quoted(&vertex_names[to.index()])
    ))
}
