//! Ranks the route that a last visit completes.

use super::context::Context;
use super::minimal;
use super::orders::{Gap, Orders, Scratch};
use super::ranking::{Itinerary, Ranking};
use super::slots::{Path, Slot, Window};
use super::visits::Visits;
use crate::search::budget::Stopped;

/// The orders of all visits but the last, and where that one may go.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    pub orders: &'a Orders,
    pub window: Window,
    /// Those of `orders` in the window.
    pub gaps: &'a [Gap],
}

#[derive(Default)]
pub struct Completer {
    all_orders: Orders,
}

impl Completer {
    /// `visits` serve every need. `bytes_in_use` are those of the rest of the search.
    pub fn rank(
        &mut self,
        (context, bytes_in_use): (Context, usize),
        visits: &Visits,
        opening: Opening,
        ranking: &mut Ranking,
        scratch: &mut Scratch,
    ) -> Result<(), Stopped> {
        let (choices, precedences) = (visits.choices(), context.precedences);
        let path = cheapest_path(visits, opening);
        if minimal::has_no_spare_stop(&path, choices, precedences) {
            ranking.offer(Itinerary::along(&path, visits));
            return Ok(());
        }
        // What is left is a route of another node, but it lowers the limit sooner from here. Where places
        // offer many ordered needs, few dives would otherwise end in a route at all.
        ranking.offer(Itinerary::along(&minimal::without_spare_stops(path, choices, precedences), visits));

        let limit = ranking.limit_for(&visits.places());
        if self.all_orders.add_visit(opening.orders, opening.window, visits.legs(), limit, scratch) {
            let check = |bytes| context.budget.check(bytes_in_use + bytes);
            if let Some(path) = minimal::cheapest(&self.all_orders, visits, precedences, limit, check)? {
                ranking.offer(Itinerary::along(&path, visits));
            }
        }
        Ok(())
    }
}

fn cheapest_path(visits: &Visits, opening: Opening) -> Path {
    let (last, legs) = (visits.choices().len(), visits.legs());
    let cost = |gap: &&Gap| gap.rest + legs[gap.from as usize][last] + legs[last][gap.to as usize];
    let gap = opening.gaps.iter().min_by_key(cost).expect("the visit was priced in some gap");
    opening.orders.path_through(gap, last as Slot, legs)
}
