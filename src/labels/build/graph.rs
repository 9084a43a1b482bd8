//! The graph that is labelled.

use rayon::slice::ParallelSliceMut;

use super::TOO_FAR;
use super::dijkstra::{Dijkstra, Visit};
use crate::labels::{Direction, Sides};
use crate::network::{Cost, CostScale, Edge, Network};

/// An edge of the network, or a shortcut for two links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The other end, whichever way the link runs.
    pub to: u32,
    pub cost: Cost,
    /// How many of the network's edges this stands for.
    pub hops: u32,
    /// The vertex between a shortcut's two links, or [`Link::DIRECT`].
    pub via: u32,
}

impl Link {
    pub const DIRECT: u32 = u32::MAX;

    /// The shortcut that arrives at `vertex` by one link and leaves by another, as seen from its start.
    pub(super) fn through(arriving: &Self, vertex: u32, leaving: &Self) -> Self {
        Self {
            to: leaving.to,
            cost: (arriving.cost + leaving.cost).min(TOO_FAR),
            hops: arriving.hops.saturating_add(leaving.hops),
            via: vertex,
        }
    }
}

pub(super) fn keep_cheapest(links: &mut Vec<Link>, new: Link) {
    match links.iter_mut().find(|link| link.to == new.to) {
        Some(link) => *link = new.min(*link),
        None => {
            // Most lists are short, and there are millions of them.
            links.reserve_exact(1 + links.len() / 4);
            links.push(new);
        }
    }
}

/// Adjacency lists without loops or parallel links.
pub struct Graph {
    sides: Sides<Adjacency>,
}

/// Vertex `v` has `links[starts[v]..starts[v + 1]]`.
#[derive(Default, PartialEq)]
struct Adjacency {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Adjacency {
    fn of(lists: impl IntoIterator<Item = impl IntoIterator<Item = Link>>) -> Self {
        let (mut starts, mut links) = (vec![0], Vec::new());
        for list in lists {
            links.extend(list);
            starts.push(links.len());
        }
        Self { starts, links }
    }
}

impl Graph {
    /// The scale must hold every edge's cost within `MAX_HOP`.
    pub fn new(network: &Network, scale: CostScale) -> Self {
        let [mut out, mut inward] = Direction::BOTH.map(|direction| {
            let arcs = network.edges.iter().flat_map(Edge::arcs).filter(|(tail, head, _)| tail != head);
            let mut arcs: Vec<_> = arcs
                .map(|(tail, head, cost)| match direction {
                    Direction::Out => (tail.0, head.0, scale.to_fixed(cost)),
                    Direction::In => (head.0, tail.0, scale.to_fixed(cost)),
                })
                .collect();
            arcs.par_sort_unstable();
            arcs.dedup_by_key(|&mut (from, to, _)| (from, to));
            let mut later = &arcs[..];
            Adjacency::of((0..network.vertex_count() as u32).map(|vertex| {
                let own;
                (own, later) = later.split_at(later.iter().take_while(|arc| arc.0 == vertex).count());
                own.iter().map(|&(_, to, cost)| Link { to, cost, hops: 1, via: Link::DIRECT })
            }))
        });
        let sides = Sides::new(out == inward, |direction| match direction {
            Direction::Out => std::mem::take(&mut out),
            Direction::In => std::mem::take(&mut inward),
        });
        Self { sides }
    }

    /// Takes each direction's links, vertex by vertex.
    pub(super) fn from_lists<Lists: IntoIterator<Item: IntoIterator<Item = Link>>>(
        symmetric: bool,
        mut lists: impl FnMut(Direction) -> Lists,
    ) -> Self {
        Self { sides: Sides::new(symmetric, |direction| Adjacency::of(lists(direction))) }
    }

    pub fn vertex_count(&self) -> usize {
        self.sides[Direction::Out].starts.len() - 1
    }

    /// Whether one search already meets a distance above `MAX_HOP`. That finds most graphs that need a
    /// coarser scale, before any real work is lost.
    pub fn is_plainly_too_wide(&self) -> bool {
        let vertices = 0..self.vertex_count() as u32;
        let Some(root) = vertices.max_by_key(|&vertex| self.neighbors(vertex).count()) else { return false };
        let mut farthest = 0;
        Dijkstra::new(self.vertex_count()).run(
            |vertex| self.links(vertex, Direction::Out),
            root,
            TOO_FAR,
            |_, cost, _| {
                farthest = cost;
                Visit::Expand(0)
            },
        );
        farthest == TOO_FAR
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.sides.is_symmetric()
    }

    pub(super) fn links(&self, vertex: u32, direction: Direction) -> &[Link] {
        let Adjacency { starts, links } = &self.sides[direction];
        &links[starts[vertex as usize]..starts[vertex as usize + 1]]
    }

    /// The links of both directions.
    pub(super) fn neighbors(&self, vertex: u32) -> impl Iterator<Item = &Link> {
        self.sides.directions().iter().flat_map(move |&direction| self.links(vertex, direction))
    }
}
