//! The order in which nodes are explored.
//!
//! The node of least bound goes first, so that bound rises steadily and proves the routes below it. From
//! each such node the search dives along the cheapest children, since whole routes are what lowers the
//! limit. Once its nodes take much memory it finishes each subtree depth first, which takes next to none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::context::Context;
use super::effort::Effort;
use super::grower::Grower;
use super::node::Node;
use super::ranking::Ranking;
use crate::network::{Cost, UNREACHABLE};
use crate::search::budget::Stopped;

pub struct Tree<'a, 'sent> {
    context: Context<'a>,
    ranking: &'a mut Ranking<'sent>,
    effort: Effort,
    grower: Grower<'a>,
    /// Every node ever made. Those listed in `unused` wait to be overwritten.
    nodes: Vec<Node>,
    unused: Vec<u32>,
    node_bytes: usize,
    /// (bound, depth, node). Among equal bounds the deepest goes first, being nearest to a route.
    queue: BinaryHeap<(Reverse<Cost>, u8, u32)>,
    /// Takes the queue's place for new nodes once the nodes take [`Effort::queue_bytes`].
    stack: Vec<u32>,
}

impl<'a, 'sent> Tree<'a, 'sent> {
    pub fn new(context: Context<'a>, ranking: &'a mut Ranking<'sent>, effort: Effort) -> Self {
        let grower = Grower::new(context, ranking, effort);
        let (nodes, unused, queue, stack) =
            (Vec::with_capacity(16), Vec::new(), BinaryHeap::new(), Vec::new());
        Self { context, ranking, effort, grower, nodes, unused, node_bytes: 0, queue, stack }
    }

    /// Returns a cost below which every route is in the ranking, and tells `on_bound` of such costs as it
    /// goes. It stops early if that breaks or the budget is spent.
    pub fn explore(&mut self, on_bound: &mut dyn FnMut(&mut Ranking, Cost) -> ControlFlow<()>) -> Cost {
        let Ok(root) = self.grower.root(self.ranking) else { return 0 };
        self.node_bytes += root.bytes();
        self.nodes.push(root);
        self.put_back(0);
        // The bound of the last node out of the queue, which holds for all that are open.
        let mut bound = 0;
        for dives in 0..self.effort.max_dives {
            let start = match self.stack.pop() {
                Some(node) => node,
                None => {
                    let Some((Reverse(least), _, node)) = self.queue.pop() else { return UNREACHABLE };
                    bound = least;
                    if bound >= self.ranking.limit() || on_bound(self.ranking, bound).is_break() {
                        break;
                    }
                    node
                }
            };
            let has_enough = dives >= self.effort.dives_when_full && self.ranking.is_full();
            if has_enough || self.dive(start).is_err() {
                break;
            }
        }
        bound
    }

    fn dive(&mut self, mut parent: u32) -> Result<(), Stopped> {
        while self.nodes[parent as usize].bound() < self.ranking.limit() {
            self.context.budget.check(self.node_bytes + self.grower.bytes())?;
            let child = self.unused.pop().unwrap_or_else(|| {
                self.nodes.push(Node::default());
                self.node_bytes += size_of::<Node>();
                self.nodes.len() as u32 - 1
            });
            let pair = self.nodes.get_disjoint_mut([parent as usize, child as usize]);
            let [above, below] = pair.expect("a node in use is not unused");
            self.node_bytes -= below.bytes();
            self.grower.next_child(above, below, self.ranking)?;
            self.node_bytes += below.bytes();
            self.put_back(parent);
            parent = child;
        }
        self.unused.push(parent);
        Ok(())
    }

    fn put_back(&mut self, number: u32) {
        let node = &self.nodes[number as usize];
        if node.bound() >= self.ranking.limit() {
            self.unused.push(number);
        } else if !self.stack.is_empty() || self.node_bytes > self.effort.queue_bytes {
            self.stack.push(number);
        } else {
            self.queue.push((Reverse(node.bound()), node.depth() as u8, number));
        }
    }
}
