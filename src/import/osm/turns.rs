//! Expresses turn restrictions in a plain graph, so that labels and searches need know nothing of them.
//!
//! A restricted junction is *opened*: each road there becomes a one-way lane for each direction, with a
//! vertex of its own at that end, and an edge of no length joins two lanes wherever the turn is allowed.
//! A lane stands for the last steps travelled, as far back as they matter. That is one step, except along
//! the via ways of a restriction, which get a further lane for those who came by its first road.
//!
//! Turning round is free at an ordinary vertex, which would let a route dodge a restriction a few metres
//! on. So the junctions near a restricted one are opened too, and there it has a price.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{Exits, Step};
use crate::network::snap::{Feature, Line, Setting, Snapped};
use crate::network::{Edge, Network, VertexId};

/// Two or more open steps in a row.
#[derive(Clone, Debug)]
pub struct Manoeuvre {
    pub steps: Vec<Step>,
    /// Whether whoever takes the first step must take them all. If not, nobody may take them all.
    pub is_only: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct UTurns {
    pub cost: f64,
    /// From a restricted junction, within which they cost that.
    pub reach_meters: f64,
}

pub struct Expansion {
    pub network: Network,
    /// By edge.
    pub origins: Vec<Origin>,
    pub lanes: Lanes,
}

/// What an edge of an [`Expansion`] stands for, in steps of the plain network.
#[derive(Clone, Copy)]
pub enum Origin {
    Road(Step),
    Turn { from: Step, to: Step },
}

impl Origin {
    /// The plain edges that it comes from and leads to, which for a road are one.
    pub fn roads(self) -> [usize; 2] {
        match self {
            Self::Road(step) => [step.edge(); 2],
            Self::Turn { from, to } => [from.edge(), to.edge()],
        }
    }

    /// A turn lies where the road that it comes from does, and is no spot for a place.
    pub fn setting(self, of_road: impl Fn(usize) -> Setting) -> Setting {
        of_road(self.roads()[0]).with_if(Feature::NoStopping, matches!(self, Self::Turn { .. }))
    }
}

pub struct Lanes {
    /// For a one-step lane of a two-way road: the opposite lane, and the shares of its length that are
    /// out of reach of opened junctions.
    twins: FxHashMap<usize, (usize, Range<f64>)>,
}

impl Lanes {
    /// The edges that a place is put on, of those at its spot.
    ///
    /// A place is one vertex, so on two lanes it would let anyone change between them. It gets just the
    /// best connected, unless it is far enough from the junction for turning round to be free anyway.
    pub fn for_place(&self, spot: &Snapped) -> Vec<(usize, f64)> {
        let Some(&(edge, share)) = spot.on.first() else { return Vec::new() };
        let twin = self.twins.get(&edge).filter(|(_, free)| free.contains(&share));
        [(edge, share)].into_iter().chain(twin.map(|&(twin, _)| (twin, 1.0 - share))).collect()
    }
}

/// The manoeuvres as an automaton whose states are the last steps travelled.
#[derive(Default)]
struct Rules<'a> {
    forbidden: FxHashSet<&'a [Step]>,
    /// After these steps, only those. Two mandatory manoeuvres that start alike leave a choice.
    only: FxHashMap<&'a [Step], Vec<Step>>,
    /// The states of more than one step: the unfinished beginnings of manoeuvres.
    beginnings: BTreeSet<&'a [Step]>,
}

impl<'a> Rules<'a> {
    fn new(manoeuvres: &'a [Manoeuvre]) -> Self {
        let mut rules = Self::default();
        for Manoeuvre { steps, is_only } in manoeuvres {
            rules.beginnings.extend((2..steps.len()).map(|taken| &steps[..taken]));
            if *is_only {
                (1..steps.len())
                    .for_each(|taken| rules.only.entry(&steps[..taken]).or_default().push(steps[taken]));
            } else {
                rules.forbidden.insert(steps);
            }
        }
        rules
    }

    /// The state after one more step, if that is allowed.
    fn advance(&self, state: &[Step], step: Step) -> Option<Vec<Step>> {
        let steps = [state, &[step]].concat();
        let breaks_rule = |start: usize| {
            self.forbidden.contains(&steps[start..])
                || self.only.get(&state[start..]).is_some_and(|only| !only.contains(&step))
        };
        if (0..state.len()).any(breaks_rule) {
            return None;
        }
        let start = (0..state.len()).find(|&start| self.beginnings.contains(&steps[start..]));
        Some(steps[start.unwrap_or(state.len())..].to_vec())
    }
}

pub fn expand(plain: Network, manoeuvres: &[Manoeuvre], u_turns: UTurns) -> Expansion {
    let rules = Rules::new(manoeuvres);
    let exits = Exits::of(&plain);
    let is_opened = opened_junctions(&plain, &exits, manoeuvres, u_turns.reach_meters);
    let has_lanes = |edge: &Edge| is_opened[edge.from.index()] || is_opened[edge.to.index()];

    // An opened junction's own number goes to its first copy, so no other vertex changes its number.
    let (mut copied, mut is_taken) = (Vec::new(), vec![false; plain.vertex_count()]);
    let mut end_at = |vertex: VertexId| {
        if !is_opened[vertex.index()] || !std::mem::replace(&mut is_taken[vertex.index()], true) {
            return vertex;
        }
        copied.push(vertex);
        VertexId::at(plain.vertex_count() + copied.len() - 1)
    };
    let mut origins: Vec<_> = (0..plain.edges.len())
        .filter(|&edge| !has_lanes(&plain.edges[edge]))
        .map(|edge| Origin::Road(Step::forward(edge)))
        .collect();
    let (first_lane, mut added, mut lanes) = (origins.len(), Vec::new(), BTreeMap::new());
    let single_steps =
        Step::all_open(&plain).filter(|step| has_lanes(&plain.edges[step.edge()])).map(|step| vec![step]);
    for state in single_steps.chain(rules.beginnings.iter().map(|steps| steps.to_vec())) {
        let step = state[state.len() - 1];
        let mut shape = plain.edges[step.edge()].shape.clone();
        if step.is_backward {
            shape.reverse();
        }
        lanes.insert(state, added.len());
        let (from, to) = (end_at(step.tail(&plain)), end_at(step.head(&plain)));
        added.push(Edge { from, to, forward: step.cost(&plain), backward: Edge::CLOSED, shape });
        origins.push(Origin::Road(step));
    }

    let mut twins = FxHashMap::default();
    for (state, &lane) in &lanes {
        let last = state[state.len() - 1];
        let junction = last.head(&plain);
        for &step in exits.from(junction).iter().filter(|_| is_opened[junction.index()]) {
            let Some(next) = rules.advance(state, step) else { continue };
            let forward = if step == last.opposite() { u_turns.cost } else { 0.0 };
            let (from, to) = (added[lane].to, added[lanes[&next]].from);
            added.push(Edge { from, to, forward, backward: Edge::CLOSED, shape: Box::default() });
            origins.push(Origin::Turn { from: last, to: step });
        }
        if let Some(twin) = lanes.get(&[last.opposite()][..]).filter(|_| state.len() == 1) {
            let reach = u_turns.reach_meters / Line::of(&plain.edges[last.edge()], &plain.points).meters();
            let margin = |end: VertexId| if is_opened[end.index()] { reach } else { 0.0 };
            twins.insert(
                first_lane + lane,
                (first_lane + twin, margin(last.tail(&plain))..1.0 - margin(last.head(&plain))),
            );
        }
    }

    let mut network = plain;
    network.edges.retain(|edge| !has_lanes(edge));
    network.edges.extend(added);
    for vertex in copied {
        network.vertex_names.push(network.vertex_names[vertex.index()].clone());
        network.points.push(network.points[vertex.index()]);
    }
    Expansion { network, origins, lanes: Lanes { twins } }
}

/// For each vertex, whether a manoeuvre passes it or is within reach of it by two-way roads.
fn opened_junctions(
    network: &Network,
    exits: &Exits,
    manoeuvres: &[Manoeuvre],
    reach_meters: f64,
) -> Vec<bool> {
    let mut nearest = vec![f64::INFINITY; network.vertex_count()];
    let passed = manoeuvres.iter().flat_map(|manoeuvre| &manoeuvre.steps[1..]);
    let mut pending: VecDeque<_> = passed.map(|step| (step.tail(network), 0.0)).collect();
    while let Some((vertex, meters)) = pending.pop_front() {
        if meters <= reach_meters && meters < nearest[vertex.index()] {
            nearest[vertex.index()] = meters;
            for step in exits.from(vertex).iter().filter(|step| step.opposite().is_open(network)) {
                pending.push_back((
                    step.head(network),
                    meters + Line::of(&network.edges[step.edge()], &network.points).meters(),
                ));
            }
        }
    }
    nearest.into_iter().map(f64::is_finite).collect()
}

#[cfg(test)]
mod tests;
