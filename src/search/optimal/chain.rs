//! A bound for needs that precedences put in one long row.
//!
//! An insertion prices one more stop, which says little when a dozen must follow each other. But in a chain
//! the needs served are always its first few, so the cheapest way through it is a shortest path in layers,
//! one for each need. With `head` and `tail` the least costs up to a candidate and on from it,
//!
//! ```text
//! head(c) = min over b in the layer before of head(b) + leg(b, c)
//! tail(c) = min over d in the layer after  of leg(c, d) + tail(d)
//! ```
//!
//! no route through `c` costs less than their sum. Leaving a need out of the chain keeps that true.

use std::ops::Range;

use super::choices::Choice;
use super::node::Node;
use crate::labels::Direction;
use crate::network::{Cost, UNREACHABLE};
use crate::search::rows::{Column, Rows};
use crate::search::{NeedSet, Precedences};

/// Insertions bound a shorter chain about as well.
const MIN_LENGTH: usize = 5;
/// Each candidate of a layer takes a whole row of legs. The rarest needs get this many legs in all, and any
/// other is a layer only once it is down to a few candidates.
const MAX_LEGS: usize = 12 << 20;
const FEW_CANDIDATES: usize = 16;

pub struct Chain {
    /// First to last.
    needs: Vec<usize>,
    rare: NeedSet,
    /// Scratch space.
    layers: Vec<Layer>,
    links: Vec<Link>,
}

struct Layer {
    /// Positions in `links`.
    links: Range<usize>,
    /// A position among the node's open needs. `None` if the need has its visit.
    open: Option<usize>,
}

#[derive(Clone, Copy)]
struct Link {
    column: Column,
    head: Cost,
    tail: Cost,
}

/// The longest row of needs, first to last, if it is worth a [`Chain`].
pub fn longest(precedences: &Precedences) -> Option<Vec<usize>> {
    // Since the order is closed, a need has more needs before it than any of those has.
    let mut needs: Vec<_> = precedences.ordered().iter().collect();
    needs.sort_by_key(|&need| precedences.earlier(need).len());
    let mut rows: Vec<Vec<usize>> = Vec::new();
    for need in needs {
        let leading_here = rows.iter().filter(|row| precedences.earlier(need).contains(row[row.len() - 1]));
        let mut row = leading_here.max_by_key(|row| row.len()).cloned().unwrap_or_default();
        row.push(need);
        rows.push(row);
    }
    rows.into_iter().max_by_key(Vec::len).filter(|row| row.len() >= MIN_LENGTH)
}

impl Chain {
    pub fn new(needs: Vec<usize>, choices: &[Choice], rows: &Rows) -> Self {
        let count = |need: usize| (choices.iter().filter(|choice| choice.need() == need).count(), need);
        let mut rarest_first: Vec<_> = needs.iter().copied().map(count).collect();
        rarest_first.sort_unstable();
        let (mut rare, mut legs) = (NeedSet::EMPTY, 0);
        for (count, need) in rarest_first {
            legs += count * rows.width();
            if legs <= MAX_LEGS {
                rare.insert(need);
            }
        }
        Self { needs, rare, layers: Vec::new(), links: Vec::new() }
    }

    /// Raises the bounds of the node's candidates, and each open need's `cheapest` with them.
    pub fn tighten(&mut self, node: &mut Node, choices: &[Choice], rows: &mut Rows, limit: Cost) {
        self.lay_out(node, choices);
        if self.layers.iter().filter(|layer| layer.open.is_some()).count() < 2 {
            return;
        }
        self.find_heads(rows, limit);
        self.find_tails(rows, limit);
        for layer in &self.layers {
            let Some(open) = layer.open.map(|at| &mut node.open[at]) else { continue };
            let candidates =
                &mut node.candidates[open.candidates.start as usize..open.candidates.end as usize];
            open.cheapest = UNREACHABLE;
            for (candidate, link) in candidates.iter_mut().zip(&self.links[layer.links.clone()]) {
                candidate.bound = candidate.bound.max(link.head + link.tail);
                open.cheapest = open.cheapest.min(candidate.bound);
            }
        }
    }

    fn lay_out(&mut self, node: &Node, choices: &[Choice]) {
        let link = |choice: u32| Link {
            column: choices[choice as usize].column,
            head: UNREACHABLE,
            tail: UNREACHABLE,
        };
        self.layers.clear();
        self.links.clear();
        for &need in &self.needs {
            let (start, open) =
                (self.links.len(), node.open.iter().position(|open| usize::from(open.need) == need));
            match open.map(|at| node.candidates_of(&node.open[at])) {
                Some(candidates) if self.rare.contains(need) || candidates.len() <= FEW_CANDIDATES => {
                    self.links.extend(candidates.iter().map(|candidate| link(candidate.choice)));
                }
                Some(_) => {}
                None => {
                    let visit = node.visits.iter().find(|&&choice| choices[choice as usize].need() == need);
                    self.links.extend(visit.copied().map(link));
                }
            }
            if self.links.len() > start {
                self.layers.push(Layer { links: start..self.links.len(), open });
            }
        }
    }

    fn find_heads(&mut self, rows: &mut Rows, limit: Cost) {
        let from_origin = &rows.costs()[rows.ends().from..];
        for link in &mut self.links[self.layers[0].links.clone()] {
            link.head = from_origin[link.column as usize];
        }
        for pair in self.layers.windows(2) {
            let [before, layer] = adjacent(&mut self.links, pair);
            for earlier in before.iter().filter(|earlier| earlier.head < limit) {
                let legs = rows.whole(earlier.column, Direction::Out);
                for link in layer.iter_mut() {
                    link.head = link.head.min(earlier.head + legs[link.column as usize]);
                }
            }
        }
    }

    fn find_tails(&mut self, rows: &mut Rows, limit: Cost) {
        let to_destination = &rows.costs()[rows.ends().to..];
        for link in &mut self.links[self.layers[self.layers.len() - 1].links.clone()] {
            link.tail = to_destination[link.column as usize];
        }
        for pair in self.layers.windows(2).rev() {
            let [layer, after] = adjacent(&mut self.links, pair);
            for link in layer.iter_mut().filter(|link| link.head < limit) {
                let legs = rows.whole(link.column, Direction::Out);
                link.tail = after
                    .iter()
                    .map(|later| legs[later.column as usize] + later.tail)
                    .fold(UNREACHABLE, Cost::min);
            }
        }
    }
}

fn adjacent<'a>(links: &'a mut [Link], pair: &[Layer]) -> [&'a mut [Link]; 2] {
    links.get_disjoint_mut([pair[0].links.clone(), pair[1].links.clone()]).expect("layers do not overlap")
}
