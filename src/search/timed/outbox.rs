//! The routes that were sent, and the best that are known to follow them.

use std::ops::ControlFlow;

use super::clock::Rank;
use super::plan::TimedRoute;
use super::prefix::Found;
use crate::search::Query;
use crate::search::variety::Variety;

/// What shows that no route which a pass could not see ranks better than one it found.
#[derive(Clone, Copy)]
pub struct Proof {
    /// The best that a route through an unread place could be.
    pub unread: Rank,
    /// The best that a route which was lost for lack of width could be.
    pub cut: Rank,
}

impl Proof {
    /// A tie with an unread route will not do: that could be a part of this one, by another entrance.
    pub fn covers(self, rank: Rank) -> bool {
        rank < self.unread && rank <= self.cut
    }
}

pub struct Outbox<'a> {
    k: usize,
    emit: &'a mut dyn FnMut(TimedRoute) -> ControlFlow<()>,
    pub sent: Variety<'a>,
    pub last_sent: Option<Found>,
    /// In order of rank. Each may follow all before it.
    pub incumbents: Vec<Found>,
    pub is_abandoned: bool,
}

impl<'a> Outbox<'a> {
    pub fn new(query: &'a Query, emit: &'a mut dyn FnMut(TimedRoute) -> ControlFlow<()>) -> Self {
        let sent = Variety::new(query);
        Self { k: query.k, emit, sent, last_sent: None, incumbents: Vec::new(), is_abandoned: false }
    }

    /// How many routes are yet to be sent.
    pub fn missing(&self) -> usize {
        self.k - self.sent.sent_count()
    }

    /// The worst route that is known, sent or not.
    pub fn last(&self) -> Option<&Found> {
        self.incumbents.last().or(self.last_sent.as_ref())
    }

    /// The rank of the k-th route, if there are that many.
    pub fn kth_rank(&self) -> Option<Rank> {
        self.last().filter(|_| self.incumbents.len() == self.missing()).map(|found| found.rank)
    }

    /// The incumbents must be the best routes of the pass that the proof is of.
    pub fn send_proven(&mut self, proof: Proof) {
        let proven = self.incumbents.partition_point(|found| proof.covers(found.rank));
        for found in self.incumbents.drain(..proven).collect::<Vec<_>>() {
            self.send(found, true);
        }
    }

    pub fn send_unproven(&mut self) {
        for found in std::mem::take(&mut self.incumbents) {
            self.send(found, false);
        }
    }

    pub fn send(&mut self, found: Found, proven: bool) {
        if !self.is_abandoned && self.missing() > 0 && self.sent.allows(&found.places) {
            let mut route = found.route.clone();
            route.route.proven = proven;
            self.is_abandoned = (self.emit)(route).is_break();
            self.sent.record(found.places.clone());
            self.last_sent = Some(found);
        }
    }
}
