//! Algorithm 1: growing routes by their nearest neighbours, least average cost first.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::answers::Answers;
use super::dominance::{Dominance, Rule};
use super::neighbors::{Neighbors, State, Unread};
use super::partial::{PartialId, Partials, Ticket};
use super::replacement::Replacer;
use super::services::Services;
use super::{Halt, Options, Tables};
use crate::network::Cost;
use crate::search::place_set::PlaceSet;
use crate::search::{Budget, Query, Route};
use crate::shard::{Lookup, LookupError};

/// What a route takes at most in the tree, the queue and the tables, with their spare capacity.
const BYTES_PER_ROUTE: usize = 256;

/// How many routes beyond the current one a round reads for. It grows with the search, so that the
/// rounds stay few and what is read in vain stays in proportion.
const READ_AHEAD: (usize, usize) = (4, 128);
const SIBLINGS_AHEAD: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Arrival {
    /// As its parent's neighbour of this rank: the paper's x, from 0.
    Neighbor(usize),
    /// The paper's "-": it has no sibling to bring, or has brought it.
    Reconsidered,
    /// As that, and it may not be parked again.
    Released,
}

pub struct Expansion<'a> {
    query: &'a Query<'a>,
    budget: &'a Budget<'a>,
    services: &'a Services<'a>,
    neighbors: Neighbors<'a>,
    replacer: Option<Replacer<'a>>,
    answers: Answers<'a>,
    routes: Partials,
    queue: BTreeSet<(Ticket, Arrival)>,
    dominance: Dominance,
    /// The least cost at which each set of places has been extended from each state.
    extended: FxHashMap<(PlaceSet, State), Cost>,
    pub routes_examined: u64,
    pub neighbor_queries: u64,
}

impl<'a> Expansion<'a> {
    pub fn new(
        lookup: &'a Lookup,
        tables: &'a Tables,
        services: &'a Services,
        query: &'a Query,
        options: Options,
        budget: &'a Budget,
        emit: &'a mut dyn FnMut(Route) -> ControlFlow<()>,
    ) -> Self {
        let routes = Partials::new();
        let relaxed = Rule::Relaxed { mean_edge_cost: tables.mean_edge_cost };
        Self {
            query,
            budget,
            services,
            neighbors: Neighbors::new(lookup, tables, query, services),
            replacer: options.replace_stops.then(|| Replacer::new(lookup, query, services)),
            answers: Answers::new(query.k, emit),
            queue: BTreeSet::from([(routes.ticket(Partials::START), Arrival::Reconsidered)]),
            routes,
            dominance: Dominance::new(if options.relaxed_dominance { relaxed } else { Rule::Strict }),
            extended: FxHashMap::default(),
            routes_examined: 0,
            neighbor_queries: 0,
        }
    }

    /// `Ok` if the routes ran out.
    pub fn run(&mut self) -> Result<(), Halt> {
        // A route stays in the queue while it is examined, to be read ahead for and known at a limit.
        while let Some((ticket, arrival)) = self.next_in_line() {
            self.check_budget()?;
            self.routes_examined += 1;
            let route = self.routes.get(ticket.route);
            if route.state.served == self.services.all {
                self.complete(ticket.route)?;
            } else {
                self.extend_or_park(ticket, arrival)?;
            }
            if let (Some(parent), Arrival::Neighbor(rank)) = (route.parent, arrival) {
                self.queue_neighbor(parent, rank + 1)?;
            }
            self.queue.remove(&(ticket, arrival));
        }
        self.answers.send_superseded()
    }

    /// At a limit: sends the complete routes that were waiting their turn, as they are.
    pub fn send_queued(&mut self) -> Result<(), Halt> {
        self.replacer = None;
        let queued = self.queue.iter().map(|(ticket, _)| ticket.route);
        let complete = queued.filter(|&route| self.routes.get(route).state.served == self.services.all);
        let new = complete.filter(|&route| self.answers.is_new(&self.routes.places(route)));
        let new: Vec<_> = new.take(self.answers.missing()).collect();
        let unread: Vec<_> = new.iter().filter_map(|&route| self.last_leg(route).err()).collect();
        match self.neighbors.read(&unread) {
            Ok(()) | Err(LookupError::Interrupted) => {}
            Err(failure) => return Err(Halt::Failed(failure)),
        }
        for route in new {
            if let Ok(last_leg) = self.last_leg(route) {
                self.deliver(route, last_leg)?;
            }
        }
        Ok(())
    }

    fn next_in_line(&mut self) -> Option<(Ticket, Arrival)> {
        if self.queue.is_empty() {
            let parked = self.dominance.release_all().into_iter();
            if !self.answers.is_empty() {
                self.queue.extend(parked.map(|ticket| (ticket, Arrival::Released)));
            } else if self.dominance.rule != Rule::Strict {
                // A strictly dominated route cannot end where its rival could not. So while there is no
                // route, only the others deserve a chance, and "no route" takes no enumeration.
                self.dominance = Dominance::new(Rule::Strict);
                self.queue.extend(parked.map(|ticket| (ticket, Arrival::Reconsidered)));
            }
        }
        self.queue.first().copied()
    }

    fn extend_or_park(&mut self, ticket: Ticket, arrival: Arrival) -> Result<(), Halt> {
        let route = self.routes.get(ticket.route);
        let key = (self.routes.places(ticket.route), route.state);
        // A dearer order of the same stops could only lead to sets of places that are found anyway.
        let is_repeat = self.extended.get(&key).is_some_and(|&cost| cost <= route.cost);
        if is_repeat || (arrival != Arrival::Released && !self.dominance.admit(route, ticket)) {
            return Ok(());
        }
        self.extended.insert(key, route.cost);
        if route.cost + self.wait_for(|search| search.neighbors.least_to_go(route.state))? < self.query.below
        {
            self.queue_neighbor(ticket.route, 0)?;
        }
        Ok(())
    }

    /// Queues the route by way of its first neighbour from `rank` on that the query's cap allows.
    fn queue_neighbor(&mut self, parent: PartialId, rank: usize) -> Result<(), Halt> {
        let from = self.routes.get(parent);
        for rank in rank.. {
            self.neighbor_queries += 1;
            let Some(next) = self.wait_for(|search| search.neighbors.nth(from.state, rank))? else { break };
            let route = self.routes.step(parent, next);
            if route.cost < self.query.below {
                let route = self.routes.add(route);
                self.queue.insert((self.routes.ticket(route), Arrival::Neighbor(rank)));
                break;
            }
        }
        Ok(())
    }

    fn complete(&mut self, route: PartialId) -> Result<(), Halt> {
        let last_leg = self.wait_for(|search| search.last_leg(route))?;
        if self.deliver(route, last_leg)? {
            let returning =
                self.routes.prefixes(route).skip(1).filter_map(|prefix| self.dominance.reconsider(prefix));
            self.queue.extend(returning.map(|ticket| (ticket, Arrival::Reconsidered)));
        }
        Ok(())
    }

    fn last_leg(&self, route: PartialId) -> Result<Option<Cost>, Unread> {
        self.neighbors.to_destination(self.routes.get(route).state)
    }

    /// Whether the route reaches its end within the cap, even if its places were found before.
    fn deliver(&mut self, route: PartialId, last_leg: Option<Cost>) -> Result<bool, Halt> {
        let route = self.routes.finish(route, last_leg);
        let arrives = route.cost < self.query.below;
        if arrives && self.answers.is_new(&PlaceSet::of_route(&route)) {
            let refine = |replacer: &mut Replacer| replacer.refinements(&route, self.budget);
            let refinements = self.replacer.as_mut().map(refine).transpose()?;
            self.answers.offer(route, refinements.unwrap_or_default())?;
        }
        Ok(arrives)
    }

    /// Reads from the shards until a question can be answered.
    fn wait_for<T>(&mut self, mut ask: impl FnMut(&mut Self) -> Result<T, Unread>) -> Result<T, Halt> {
        loop {
            match ask(self) {
                Ok(answer) => return Ok(answer),
                Err(unread) => {
                    self.check_budget()?;
                    let mut wanted = self.foreseen();
                    wanted.push(unread);
                    self.neighbors.read(&wanted)?;
                }
            }
        }
    }

    /// What the routes at the head of the queue, and the siblings that they will bring, are likely to
    /// ask for. A wrong guess costs time but changes no answer.
    fn foreseen(&mut self) -> Vec<Unread> {
        let count = (self.neighbors.areas_opened() / 2).clamp(READ_AHEAD.0, READ_AHEAD.1);
        let (mut likely, mut wanted) = (Vec::new(), Vec::new());
        for &(ticket, arrival) in self.queue.iter().take(count) {
            let route = self.routes.get(ticket.route);
            likely.push(route);
            let (Some(parent), Arrival::Neighbor(rank)) = (route.parent, arrival) else { continue };
            for rank in (rank + 1..).take(SIBLINGS_AHEAD) {
                match self.neighbors.nth(self.routes.get(parent).state, rank) {
                    Ok(next) => likely.extend(next.map(|next| self.routes.step(parent, next))),
                    Err(unread) => wanted.push(unread),
                }
            }
        }
        for route in likely {
            if route.state.served == self.services.all {
                wanted.extend(self.neighbors.to_destination(route.state).err());
            } else if !self.dominance.is_dominated(route) {
                wanted.extend(self.neighbors.nth(route.state, 0).err());
            }
        }
        wanted
    }

    fn check_budget(&self) -> Result<(), Halt> {
        let labels = self.replacer.as_ref().map_or(0, Replacer::bytes);
        let bytes = self.routes.len() * BYTES_PER_ROUTE + self.neighbors.bytes() + labels;
        if self.budget.is_spent(bytes) { Err(Halt::Limit) } else { Ok(()) }
    }
}
