//! Sends ranked routes, each if it differs enough from all that went before.

use std::ops::ControlFlow;

use super::context::Context;
use super::ranking::{Ranked, Ranking};
use crate::network::{Cost, UNREACHABLE};
use crate::search::variety::Variety;
use crate::search::{NeedSet, Query, Route, Stop};

pub struct Outbox<'a> {
    query: &'a Query<'a>,
    emit: &'a mut dyn FnMut(Route) -> ControlFlow<()>,
    /// Kept only under a `min_difference`. Otherwise one ranking holds the whole answer.
    sent: Variety<'a>,
    sent_count: usize,
    is_abandoned: bool,
}

impl<'a> Outbox<'a> {
    pub fn new(query: &'a Query, emit: &'a mut dyn FnMut(Route) -> ControlFlow<()>) -> Self {
        Self { query, emit, sent: Variety::new(query), sent_count: 0, is_abandoned: false }
    }

    pub fn sent(&self) -> &Variety<'a> {
        &self.sent
    }

    pub fn is_empty(&self) -> bool {
        self.sent_count == 0
    }

    pub fn is_full(&self) -> bool {
        self.sent_count == self.query.k
    }

    /// Whether the receiver has left.
    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned
    }

    /// No route outside the ranking may cost less than `bound`. Breaks once the receiver has left.
    pub fn send_proven(&mut self, context: Context, ranking: &mut Ranking, bound: Cost) -> ControlFlow<()> {
        self.send(context, ranking, bound, true);
        if self.is_abandoned { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn send_unproven(&mut self, context: Context, ranking: &mut Ranking) {
        self.send(context, ranking, UNREACHABLE, false);
    }

    fn send(&mut self, context: Context, ranking: &mut Ranking, up_to: Cost, proven: bool) {
        while !self.is_abandoned
            && let Some(ranked) = ranking.take_next(up_to)
        {
            if self.query.min_difference > 0.0 {
                if !self.sent.allows(&ranked.itinerary.places) {
                    continue;
                }
                self.sent.record(ranked.itinerary.places.clone());
            }
            self.sent_count += 1;
            self.is_abandoned = (self.emit)(route(context, ranked, proven)).is_break();
        }
    }
}

fn route(Context { nearby, precedences, .. }: Context, ranked: &Ranked, proven: bool) -> Route {
    let query = nearby.query();
    let (mut stops, mut legs) = (Vec::new(), Vec::new());
    let mut served = NeedSet::EMPTY;
    for (&spot, leg) in ranked.itinerary.stops.iter().zip(ranked.itinerary.legs) {
        let spot = &nearby.spots()[spot as usize];
        let serves = precedences.serve(served, spot.needs) - served;
        served |= serves;
        stops.push(Stop { place: spot.place, at: nearby.station(spot).at, serves });
        legs.push(leg - query.stop_cost);
    }
    if query.has_destination() {
        legs.push(ranked.itinerary.legs[stops.len()]);
    }
    Route { cost: ranked.cost, stops, legs, proven }
}
