//! The ways to serve each need.

use super::absorption::{absorbed_anywhere, absorbed_beside};
use super::context::Context;
use crate::network::{Cost, PlaceId};
use crate::search::rows::{Column, Columns};
use crate::search::variety::Variety;
use crate::search::{MAX_NEEDS, Nearby, NeedSet, Spot};

/// A visit to a spot for the sake of one need. To the tree, each entrance of a place is a place of its own.
#[derive(Clone, Copy)]
pub struct Choice {
    pub place: PlaceId,
    /// A position in [`Nearby::spots`].
    pub spot: u32,
    pub column: Column,
    /// See [`Nearby::toll`].
    pub toll: Cost,
    /// Every need that the place could serve.
    pub offers: NeedSet,
    /// The needs that no longer call for a visit of their own once this one is made.
    pub settles: NeedSet,
    /// The needs that this visit could take over from any other place. See [`super::absorption`].
    pub absorbs: NeedSet,
    need: u8,
    /// Whether the place offers just this need, which is in no precedence, and is on no earlier route.
    /// Then no rule but cost can speak against it.
    pub is_plain: bool,
}

impl Choice {
    #[inline]
    pub fn need(&self) -> usize {
        self.need.into()
    }
}

pub struct Choices {
    pub list: Vec<Choice>,
    pub columns: Columns,
}

impl Choices {
    /// Those with a detour under the limit, and about the best `per_need` of each need at most.
    pub fn below(context: Context, earlier: &Variety, limit: Cost, per_need: usize) -> Self {
        let Context { nearby, precedences, .. } = context;
        let limits = limits_by_need(nearby, limit, per_need);
        let (mut list, mut columns) = (Vec::with_capacity(2 * nearby.spots().len()), Columns::default());
        for (spot, number) in nearby.spots().iter().zip(0..) {
            if spot.needs.iter().all(|need| spot.detour() >= limits[need]) {
                continue;
            }
            let (column, toll) = (columns.add(spot, nearby), nearby.toll(spot));
            let always = absorbed_anywhere(precedences, spot.needs);
            let is_plain = spot.needs.len() == 1
                && !spot.needs.intersects(precedences.ordered())
                && !earlier.has_used(spot.place);
            list.extend(spot.needs.iter().map(|need| Choice {
                place: spot.place,
                spot: number,
                column,
                toll,
                offers: spot.needs,
                settles: always.with(need),
                absorbs: always | absorbed_beside(precedences, spot.needs, need),
                need: need as u8,
                is_plain,
            }));
        }
        Self { list, columns }
    }
}

/// For each need, the detour below which it has `per_need` spots, or the limit if that is less.
fn limits_by_need(nearby: &Nearby, limit: Cost, per_need: usize) -> [Cost; MAX_NEEDS] {
    let mut limits = [limit; MAX_NEEDS];
    if per_need >= nearby.spots().len() {
        return limits;
    }
    let mut detours = Vec::new();
    for need in nearby.query().all_needs().iter() {
        detours.clear();
        detours.extend(nearby.spots().iter().filter(|spot| spot.needs.contains(need)).map(Spot::detour));
        if per_need < detours.len() {
            let (_, last_kept, _) = detours.select_nth_unstable(per_need - 1);
            limits[need] = limit.min(*last_kept + 1);
        }
    }
    limits
}
