//! Contracts the core in the order of its hubs, with its labels in place of witness searches.
//!
//! Removing a vertex must keep the distances among those that remain. A link is needless if the labels
//! know a cheaper way, since then no shortest path takes it. It is also needless if they know an equally
//! cheap way through a hub that costs something on both sides: that hub is more important than the link's
//! ends, so it remains, and by induction on the cost the two shorter distances are kept.

use super::graph::keep_cheapest;
use super::{Labelling, Link, TOO_FAR};
use crate::labels::{Direction, Label, Probe, Sides};
use crate::progress::Progress;

/// The links of each vertex of `core`, which is in order of importance, to the more important ones.
pub fn contract_core(labelling: &Labelling, core: &[u32], progress: &Progress) -> Sides<Vec<Vec<Link>>> {
    let task = progress.task("Adding shortcuts", core.len());
    let mut hierarchy = Hierarchy {
        labelling,
        upward: Sides::new(labelling.is_symmetric(), |_| vec![Vec::new(); core.len()]),
        from_tail: Probe::new(labelling.vertex_count()),
    };
    for &vertex in core {
        hierarchy.add(vertex, labelling.graph.links(vertex, Direction::Out).iter().copied());
    }
    for (rank, &vertex) in core.iter().enumerate().rev() {
        let [leaving, arriving] = Direction::BOTH.map(|direction| hierarchy.upward[direction][rank].clone());
        for from in &arriving {
            // In a symmetric graph one link stands for both ways.
            let is_new =
                |out: &&Link| if labelling.is_symmetric() { out.to > from.to } else { out.to != from.to };
            hierarchy.add(from.to, leaving.iter().filter(is_new).map(|out| Link::through(from, vertex, out)));
        }
        task.advance(1);
    }
    hierarchy.upward
}

struct Hierarchy<'a> {
    labelling: &'a Labelling,
    /// By rank. A link is kept at its less important end.
    upward: Sides<Vec<Vec<Link>>>,
    from_tail: Probe,
}

impl<'a> Hierarchy<'a> {
    /// Keeps those of the links out of `tail` that are needed.
    fn add(&mut self, tail: u32, links: impl Iterator<Item = Link>) {
        self.from_tail.load(self.label(tail, Direction::Out));
        self.from_tail.improve(tail, 0);
        for link in links {
            if link.cost == TOO_FAR || self.is_needless(&link) {
                continue;
            }
            let [tail_rank, head_rank] =
                [tail, link.to].map(|end| self.labelling.rank[end as usize] as usize);
            if head_rank < tail_rank {
                keep_cheapest(&mut self.upward[Direction::Out][tail_rank], link);
            } else {
                keep_cheapest(&mut self.upward[Direction::In][head_rank], Link { to: tail, ..link });
            }
        }
    }

    fn is_needless(&self, link: &Link) -> bool {
        let to_head = self.label(link.to, Direction::In);
        let cheapest = self.from_tail.distance(to_head).min(self.from_tail.cost(link.to));
        let lies_midway =
            |(hub, rest)| (1..link.cost).contains(&rest) && self.from_tail.cost(hub) + rest == link.cost;
        cheapest < link.cost || to_head.entries().any(lies_midway)
    }

    fn label(&self, vertex: u32, direction: Direction) -> Label<'a> {
        self.labelling.core_label(vertex, direction).expect("the core's links stay within it")
    }
}
