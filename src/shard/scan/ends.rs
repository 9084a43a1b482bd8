//! A query's origin and destination, ready to be measured against many labels.

use std::ops::Range;

use crate::labels::{Direction, Label, Probe};
use crate::network::{Cost, UNREACHABLE};
use crate::shard::{PlaceQuery, Shard};

pub struct End<'a> {
    pub label: Label<'a>,
    /// The side of the sites' labels that it pairs with.
    pub side: Direction,
    pub probe: Probe,
    /// The cost of its cheapest entry, which no way to or from it undercuts.
    nearest: Cost,
}

pub struct Ends<'a> {
    /// Those that have to be measured from: one, or the origin and then the destination.
    distinct: Vec<End<'a>>,
    /// A round trip in a symmetric graph, where the way back is the way there.
    is_mirrored: bool,
    below: Cost,
}

/// The two parts of a detour. One is 0 if the query lacks that end.
#[derive(Clone, Copy, Default)]
pub struct Legs {
    pub from_origin: Cost,
    pub to_destination: Cost,
}

impl<'a> Ends<'a> {
    pub fn new(shard: &Shard, query: &'a PlaceQuery) -> Self {
        let is_mirrored =
            shard.is_symmetric && query.ends.len() == 2 && query.ends.get(0) == query.ends.get(1);
        let end = |(label, side): (Label<'a>, Direction)| {
            let mut probe = Probe::new(shard.hub_count);
            probe.load(label);
            End { label, side, probe, nearest: cheapest(label) }
        };
        let ends = query.ends.iter().zip(query.sides()).take(if is_mirrored { 1 } else { 2 });
        Self { distinct: ends.map(end).collect(), is_mirrored, below: query.below }
    }

    pub fn distinct(&self) -> &[End<'a>] {
        &self.distinct
    }

    /// Takes each leg from `leg`. Once they reach the query's bound, the rest is left at 0.
    #[inline]
    pub fn legs(&self, mut leg: impl FnMut(&End) -> Cost) -> Legs {
        let mut legs = Legs::default();
        for end in &self.distinct {
            match end.side {
                Direction::In => legs.from_origin = leg(end),
                Direction::Out if legs.from_origin < self.below => legs.to_destination = leg(end),
                Direction::Out => {}
            }
        }
        if self.is_mirrored {
            legs.to_destination = legs.from_origin;
        }
        legs
    }
}

impl End<'_> {
    /// A lower bound on the leg to or from any of a cell's vertices.
    ///
    /// The leg passes a hub of this end. If that lies in the cell, the leg costs at least the end's entry
    /// for it. If not, the hub is in the cell's outer label, which is asked for only if it can matter.
    #[inline]
    pub fn bound<'c>(&self, vertices: &Range<u32>, outer_label: impl FnOnce() -> Label<'c>) -> Cost {
        let by_inner_hub = cheapest(self.label.within(vertices));
        if by_inner_hub == self.nearest {
            return by_inner_hub;
        }
        by_inner_hub.min(self.probe.distance(outer_label()))
    }
}

fn cheapest(label: Label) -> Cost {
    label.costs().iter().copied().fold(UNREACHABLE, Cost::min)
}
