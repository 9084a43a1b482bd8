//! Labels the contracted vertices of a district, from the last removed down to the first.
//!
//! A shortest path from such a vertex to one of its hubs starts with one of the links that it was
//! removed with, and the hub is that neighbour or in its label. So its label is theirs merged, less the
//! entries that a more important hub covers. That takes the labels of all that lies above the district,
//! up to the core. For a compact district, this is little more than the district itself.

use std::ops::Range;

use rayon::prelude::*;

use super::{Labelling, TOO_FAR, TooFar};
use crate::labels::{Direction, Hub, Label, Labels, Probe, ScratchMap, Sides};
use crate::network::Cost;

/// How many vertices one task of [`check_costs`] labels.
const CHECKED_TOGETHER: usize = 4_096;

impl Labelling {
    /// The labels of some vertices, in their order.
    pub fn labels(&self, vertices: Range<u32>) -> Sides<Labels> {
        let (district, mut entries) = (District::label(self, vertices.clone()), Vec::new());
        Sides::new(self.is_symmetric(), |direction| {
            let mut labels = Labels::default();
            for vertex in vertices.clone() {
                entries.clear();
                entries.extend(district.get(vertex, direction).entries());
                entries.insert(entries.partition_point(|&(hub, _)| hub < vertex), (vertex, 0));
                labels.push_entries(&entries);
            }
            labels
        })
    }
}

/// Makes sure that no label of a removed vertex will hold too great a cost. `removed` is in the order of
/// removal. Only where a quick bound leaves doubt are the labels made.
pub fn check_costs(labelling: &Labelling, removed: &[u32]) -> Result<(), TooFar> {
    let dearest = |label: Label| label.costs().iter().copied().max().unwrap_or(0);
    let directions = Direction::distinct(labelling.is_symmetric());
    let mut doubtful = Vec::new();
    for &direction in directions {
        let of_core = |vertex| labelling.core_label(vertex, direction).map_or(0, dearest);
        let mut bounds: Vec<Cost> = (0..labelling.vertex_count() as u32).map(of_core).collect();
        for &vertex in removed.iter().rev() {
            let links = labelling.graph.links(vertex, direction).iter();
            let bound = links.map(|link| link.cost + bounds[link.to as usize]).max().unwrap_or(0);
            bounds[vertex as usize] = bound.min(TOO_FAR);
        }
        doubtful.extend(removed.iter().filter(|&&vertex| bounds[vertex as usize] == TOO_FAR));
    }
    doubtful.sort_unstable();
    doubtful.dedup();
    let is_void = |vertices: &[u32]| {
        let district = District::label(labelling, vertices.iter().copied());
        let mut labels = directions.iter().flat_map(|&direction| district.labels[direction].iter());
        labels.any(|label| dearest(label) == TOO_FAR)
    };
    if doubtful.par_chunks(CHECKED_TOGETHER).any(is_void) { Err(TooFar) } else { Ok(()) }
}

/// The labels of some removed vertices and of all above them, each without the entry for its own vertex.
struct District<'a> {
    labelling: &'a Labelling,
    /// For each of those vertices, one more than its position in `labels`.
    position: ScratchMap,
    labels: Sides<Labels>,
}

impl<'a> District<'a> {
    fn label(labelling: &'a Labelling, vertices: impl Iterator<Item = u32>) -> Self {
        let mut position = ScratchMap::new(labelling.vertex_count());
        let mut unvisited: Vec<u32> = vertices.collect();
        while let Some(vertex) = unvisited.pop() {
            if labelling.core_label(vertex, Direction::Out).is_none() && position.get(vertex) == 0 {
                *position.entry(vertex) = 1;
                unvisited.extend(labelling.graph.neighbors(vertex).map(|link| link.to));
            }
        }
        let mut members = position.keys().to_vec();
        members.sort_unstable_by_key(|&vertex| labelling.rank[vertex as usize]);
        position.load(&members, 1..);

        let labels = Sides::new(labelling.is_symmetric(), |_| Labels::default());
        let mut district = Self { labelling, position, labels };
        let (mut merged, mut entries) = (Probe::new(labelling.vertex_count()), Vec::new());
        for vertex in members {
            for &direction in district.labels.directions() {
                district.merge_neighbors(vertex, direction, &mut merged, &mut entries);
                district.labels[direction].push_entries(&entries);
            }
        }
        district
    }

    fn get(&self, vertex: u32, direction: Direction) -> Label<'_> {
        match self.position.get(vertex).checked_sub(1) {
            Some(position) => self.labels[direction].get(position as usize),
            None => self.labelling.core_label(vertex, direction).expect("all else above is in the core"),
        }
    }

    /// Sets `entries` to the label of `vertex`. `merged` is scratch space.
    fn merge_neighbors(
        &self,
        vertex: u32,
        direction: Direction,
        merged: &mut Probe,
        entries: &mut Vec<(Hub, Cost)>,
    ) {
        let links = self.labelling.graph.links(vertex, direction);
        merged.clear();
        for link in links {
            let label = self.get(link.to, direction);
            merged.merge(label.entries().map(|(hub, cost)| (hub, (cost + link.cost).min(TOO_FAR))));
        }
        links.iter().for_each(|link| merged.improve(link.to, link.cost));
        entries.clear();
        entries.extend(merged.hubs().iter().map(|&hub| (hub, merged.cost(hub))));
        // A single neighbour's label holds nothing that is covered.
        if links.len() > 1 {
            entries.retain(|&(hub, cost)| merged.distance(self.get(hub, direction.opposite())) > cost);
        }
        // The entries are a few ascending runs, which this sort merges.
        entries.sort_by_key(|&(hub, _)| hub);
    }
}
