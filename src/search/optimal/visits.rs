//! The visits of the node that is being made, with the legs among them.

use arrayvec::ArrayVec;

use super::choices::Choice;
use super::slots::{Legs, SLOTS, Slot, SlotSet, Window};
use crate::search::place_set::PlaceSet;
use crate::search::rows::{RowStarts, Rows};
use crate::search::{MAX_NEEDS, NeedSet, Precedences};

pub struct Visits {
    /// By slot from 1.
    choices: ArrayVec<Choice, MAX_NEEDS>,
    legs: Legs,
    /// By slot.
    rows: [RowStarts; SLOTS],
}

impl Visits {
    pub fn new(rows: &Rows) -> Self {
        Self { choices: ArrayVec::new(), legs: [[0; SLOTS]; SLOTS], rows: [rows.ends(); SLOTS] }
    }

    #[inline]
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    #[inline]
    pub fn legs(&self) -> &Legs {
        &self.legs
    }

    /// The rows of the ends, and then of each visit.
    #[inline]
    pub fn rows(&self) -> &[RowStarts] {
        &self.rows[..=self.choices.len()]
    }

    pub fn places(&self) -> PlaceSet {
        self.choices.iter().map(|visit| visit.place).collect()
    }

    /// Becomes these visits. The legs from each to those after it must have been filled in.
    pub fn set(&mut self, visits: impl ExactSizeIterator<Item = Choice>, rows: &mut Rows) {
        let count = visits.len();
        for (at, visit) in visits.enumerate() {
            // Successive nodes mostly share their first visits, whose legs then stay as they are.
            match self.choices.get_mut(at) {
                Some(held) if held.column == visit.column => *held = visit,
                _ => {
                    self.choices.truncate(at);
                    self.push_last(visit, rows);
                    self.rows[at + 1] = rows.begin(visit.column);
                }
            }
        }
        self.choices.truncate(count);
    }

    /// Adds a visit that no other will follow, and which so needs no rows of its own.
    #[inline]
    pub fn push_last(&mut self, visit: Choice, rows: &Rows) {
        let (new, costs) = (self.choices.len() + 1, &rows.costs()[visit.column as usize..]);
        for slot in 0..new {
            self.legs[slot][new] = costs[self.rows[slot].from];
            self.legs[new][slot] = costs[self.rows[slot].to];
        }
        self.choices.push(visit);
    }

    pub fn pop(&mut self) {
        self.choices.pop();
    }

    /// Where a visit for this need may go.
    #[inline]
    pub fn window(&self, need: usize, precedences: &Precedences) -> Window {
        if !precedences.ordered().contains(need) {
            return Window::ANYWHERE;
        }
        Window {
            after: self.slots_of(precedences.earlier(need)),
            before: self.slots_of(precedences.later(need)),
        }
    }

    fn slots_of(&self, needs: NeedSet) -> SlotSet {
        let visits = (1 as Slot..).zip(&self.choices).filter(|(_, visit)| needs.contains(visit.need()));
        visits.fold(SlotSet::EMPTY, |slots, (slot, _)| slots.with(slot))
    }
}
