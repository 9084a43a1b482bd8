//! Keeps through traffic off the roads that are not meant for it, at no cost to those who belong there.
//!
//! All of it is expressed in the plain graph, so distances still obey the triangle inequality and adding
//! a stop never makes a route cheaper.

mod private;
mod shortcuts;
mod zones;

use shortcuts::Shortcuts;
use zones::{Side, Zone};

use super::graph::rounded;
use super::profile::Profile;
use super::steps::Step;
use super::travel::Traffic;
use crate::network::Network;
use crate::network::snap::Feature;

/// `traffic` is by edge. Edges keep their numbers, and new ones are added after them.
pub fn keep_out(network: &mut Network, mut traffic: Vec<Traffic>, profile: &Profile) {
    if let Some(avoided) = &profile.avoided {
        close_avoidable(network, &mut traffic, avoided.detour_seconds.0);
    }
    let side = |&traffic: &Traffic| if traffic == Traffic::Private { Side::Inside } else { Side::Outside };
    let private_zones = zones::find(network, traffic.iter().map(side).collect());
    for &edge in private_zones.iter().flat_map(|zone| &zone.edges) {
        traffic[edge] = Traffic::Private;
        network.settings[edge] = network.settings[edge].with(Feature::Private);
    }
    if profile.local_access_seconds.0 > 0.0 {
        deter(network, &traffic, profile.local_access_seconds.0);
    }
    for zone in private_zones.iter().filter(|zone| zone.gates.len() > 1) {
        private::forbid_passing(network, zone);
    }
}

/// The zones of one kind of traffic that have a way in and another out, and the means to judge them.
fn zones_with_gates<'a>(
    network: &'a Network,
    traffic: &[Traffic],
    kind: Traffic,
) -> (Vec<Zone>, Shortcuts<'a>) {
    let side = |&own: &Traffic| match own {
        _ if own == kind => Side::Inside,
        Traffic::Private => Side::Neither,
        _ => Side::Outside,
    };
    let mut zones = zones::find(network, traffic.iter().map(side).collect());
    let is_way_round = traffic.iter().map(|own| side(own) == Side::Outside).collect();
    zones.retain(|zone| zone.gates.len() > 1);
    (zones, Shortcuts::new(network, is_way_round))
}

/// Makes private each zone of avoided roads that saves nobody more than `detour_seconds`.
fn close_avoidable(network: &Network, traffic: &mut [Traffic], detour_seconds: f64) {
    let (zones, shortcuts) = zones_with_gates(network, traffic, Traffic::Avoided);
    for zone in zones {
        if shortcuts.through(&zone, detour_seconds).iter().all(|shortcut| shortcut.saving < detour_seconds) {
            zone.edges.iter().for_each(|&edge| traffic[edge] = Traffic::Private);
        }
    }
}

/// Charges just enough at the two ends of each short cut through local roads to make it none, but at
/// neither end more than `most_seconds`.
fn deter(network: &mut Network, traffic: &[Traffic], most_seconds: f64) {
    let (zones, shortcuts) = zones_with_gates(network, traffic, Traffic::Local);
    let mut charges = Vec::new();
    for zone in &zones {
        let found = shortcuts.through(zone, 2.0 * most_seconds);
        let charge =
            |saving: Option<f64>| saving.map_or(0.0, |saving| (saving / 2.0 + 1.0).min(most_seconds));
        for step in zone.edges.iter().flat_map(|&edge| Step::both(edge)) {
            let (tail, head) = (step.tail(network), step.head(network));
            let entering = found.iter().filter(|it| it.from == tail).map(|it| it.saving).reduce(f64::max);
            let leaving = found.iter().filter(|it| it.to == head).map(|it| it.saving).reduce(f64::max);
            charges.push((step, charge(entering) + charge(leaving)));
        }
    }
    for (step, seconds) in charges {
        let edge = &mut network.edges[step.edge()];
        let cost = if step.is_backward { &mut edge.backward } else { &mut edge.forward };
        *cost = rounded(*cost + seconds);
    }
}
