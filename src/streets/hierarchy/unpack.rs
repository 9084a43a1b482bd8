//! Turns shortcuts back into streets.

use rustc_hash::FxHashMap;

use super::{Hierarchy, Hop};
use crate::labels::{Direction, Link};
use crate::network::{Cost, VertexId};
use crate::streets::Streets;
use crate::streets::walk::{STEPS_BETWEEN_STOP_CHECKS, Stopped, Walk};

pub fn walk(
    hierarchy: &Hierarchy,
    streets: &Streets,
    start: VertexId,
    hops: Vec<Hop>,
    stop: &dyn Fn() -> bool,
) -> Result<Walk, Stopped> {
    let mut trail = Trail::from(start);
    // The next hop is the last.
    let mut ahead: Vec<_> = hops.into_iter().rev().collect();
    for step in 1.. {
        let Some(Hop { head, via }) = ahead.pop() else { break };
        if step % STEPS_BETWEEN_STOP_CHECKS == 0 && stop() {
            return Err(Stopped);
        }
        if via == Link::DIRECT {
            let (cost, street) = cheapest_street(streets, trail.end, head);
            trail.extend(street, cost, head);
        } else {
            ahead.push(hierarchy.hop(VertexId(via), head, Direction::Out));
            ahead.push(hierarchy.hop(VertexId(via), trail.end, Direction::In));
        }
    }
    Ok(trail.walk)
}

fn cheapest_street(streets: &Streets, tail: VertexId, head: VertexId) -> (Cost, usize) {
    let way_to_head = |&number: &u32| {
        let street = streets.streets[number as usize];
        let cost = street.cost_at(tail, Direction::Out).filter(|_| street.other_end(tail) == head)?;
        Some((cost, number as usize))
    };
    streets
        .incident
        .get(tail.index())
        .iter()
        .filter_map(way_to_head)
        .min()
        .expect("a direct step is a street")
}

/// A walk that cuts out its own loops. A cheapest walk can loop only along streets that cost nothing.
struct Trail {
    walk: Walk,
    end: VertexId,
    /// The vertices left since the last street with a cost, and how many streets lay before each.
    left_for_free: FxHashMap<VertexId, usize>,
}

impl Trail {
    fn from(start: VertexId) -> Self {
        let walk = Walk { vertices: vec![start], streets: Vec::new() };
        Self { walk, end: start, left_for_free: FxHashMap::default() }
    }

    fn extend(&mut self, street: usize, cost: Cost, head: VertexId) {
        if cost == 0 {
            self.left_for_free.insert(self.end, self.walk.streets.len());
        } else {
            self.left_for_free.clear();
        }
        self.end = head;
        // An entry may be of a loop that was cut out since.
        match self.left_for_free.get(&head).filter(|&&before| self.walk.vertices.get(before) == Some(&head)) {
            Some(&before) => {
                self.walk.streets.truncate(before);
                self.walk.vertices.truncate(before + 1);
            }
            None => {
                self.walk.streets.push(street);
                self.walk.vertices.push(head);
            }
        }
    }
}
