//! The time lost at junctions.
//!
//! A plain graph cannot price a turn. So each end of an edge is charged for how it differs from the
//! others that meet there, whichever of them a route goes on by.

use super::graph::RoadGraph;
use super::profile::Profile;
use super::steps::Step;
use super::travel::{Traffic, Travel};
use crate::network::snap::Line;
use crate::network::{Network, Point};

/// An edge as it is seen from one of its ends.
struct Arm<'a> {
    edge: usize,
    travel: &'a Travel,
    /// In degrees, away from the vertex.
    bearing: f64,
}

impl<'a> Arm<'a> {
    fn along(step: Step, network: &Network, travel: &'a [Travel]) -> Self {
        let edge = step.edge();
        let line = Line::of(&network.edges[edge], &network.points);
        let bearing = if step.is_backward {
            bearing(line.to, *line.shape.last().unwrap_or(&line.from))
        } else {
            bearing(line.from, *line.shape.first().unwrap_or(&line.to))
        };
        Self { edge, travel: &travel[edge], bearing }
    }

    fn is_private(&self) -> bool {
        self.travel.traffic == Traffic::Private
    }
}

pub fn add_delays(graph: &mut RoadGraph, profile: &Profile) {
    // A country has millions of steps, so they become arms one junction at a time.
    let steps = (0..graph.travel.len()).flat_map(Step::both);
    let mut by_tail: Vec<_> = steps.map(|step| (step.tail(&graph.network), step)).collect();
    by_tail.sort_unstable();
    let dismounting = |speed: f64| {
        profile.pushing.filter(|pushing| speed <= pushing.speed.0).map(|pushing| pushing.dismount_seconds.0)
    };
    for steps in by_tail.chunk_by(|a, b| a.0 == b.0) {
        let mut all: Vec<_> =
            steps.iter().map(|&(_, step)| Arm::along(step, &graph.network, &graph.travel)).collect();
        all.sort_by_key(Arm::is_private);
        // A private drive makes no junction for those who pass it.
        let public = &all[..all.partition_point(|arm| !arm.is_private())];
        let only_passes_a_drive =
            all.len() > 2 && matches!(public, [a, b] if a.travel.speeds == b.travel.speeds);
        for (position, arm @ Arm { edge, travel, .. }) in all.iter().enumerate() {
            if travel.is_ferry() || (only_passes_a_drive && !arm.is_private()) {
                continue;
            }
            let junction = if arm.is_private() { &all } else { public };
            let top_rank = junction.iter().map(|arm| arm.travel.rank).fold(0.0, f64::max);
            let has_ridden_road = junction
                .iter()
                .flat_map(|arm| arm.travel.speeds)
                .flatten()
                .any(|speed| dismounting(speed).is_none());
            let delay = f64::from(junction.len() > 2 && travel.rank < top_rank) * profile.give_way_seconds.0
                + unavoidable_turn(junction, position) * profile.turn_seconds.0;
            let [forward, backward] = travel
                .speeds
                .map(|speed| speed.and_then(dismounting).filter(|_| has_ridden_road).unwrap_or(0.0));
            graph.network.edges[*edge].forward += delay + forward;
            graph.network.edges[*edge].backward += delay + backward;
        }
    }
}

/// An arm's share of its straightest turn: 0 for straight on, 1 for a right angle or more.
fn unavoidable_turn(junction: &[Arm], position: usize) -> f64 {
    /// A junction of more is no junction of streets, and comparing all pairs would take long.
    const MAX_ARMS: usize = 12;
    let straightest = |arm: usize| {
        let bend = |other: usize| {
            ((junction[arm].bearing - junction[other].bearing).rem_euclid(360.0) - 180.0).abs()
        };
        (0..junction.len())
            .filter(|&other| other != arm)
            .map(|other| (other, bend(other)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    };
    let Some((other, degrees)) = (junction.len() <= MAX_ARMS).then(|| straightest(position)).flatten() else {
        return 0.0;
    };
    let is_shared = straightest(other).is_some_and(|(back, _)| back == position);
    (degrees / 90.0).min(1.0).powi(2) / if is_shared { 2.0 } else { 1.0 }
}

fn bearing(from: Point, to: Point) -> f64 {
    ((to.lon() - from.lon()) * from.lat().to_radians().cos()).atan2(to.lat() - from.lat()).to_degrees()
}
