//! Finds the choices that still fit a partial route, and bounds each by its cheapest insertion.

use super::choices::Choice;
use super::context::Context;
use super::duties::Duties;
use super::insertion;
use super::node::{Candidate, Node, OpenNeed};
use super::orders::Gap;
use super::slots::Window;
use super::tolls::Tolls;
use super::visits::Visits;
use crate::network::{Cost, UNREACHABLE};
use crate::search::NeedSet;
use crate::search::rows::{Column, Rows};
use crate::search::variety::Variety;

/// What a node is priced against.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub choices: &'a [Choice],
    pub visits: &'a Visits,
    /// `None` if no choice has a toll.
    pub tolls: Option<&'a Tolls>,
    pub barred: &'a Barred,
    pub earlier: &'a Variety<'a>,
    pub limit: Cost,
}

/// The spots that the node being made may not use.
pub struct Barred {
    /// For each spot, the last node that it was barred from.
    from: Vec<u64>,
    node: u64,
}

impl Barred {
    pub fn new(spot_count: usize) -> Self {
        Self { from: vec![0; spot_count], node: 1 }
    }

    pub fn clear(&mut self) {
        self.node += 1;
    }

    pub fn insert(&mut self, spot: u32) {
        self.from[spot as usize] = self.node;
    }

    #[inline]
    fn contains(&self, spot: u32) -> bool {
        self.from[spot as usize] == self.node
    }
}

/// Scratch space, so that pricing a node that leads nowhere allocates nothing.
#[derive(Default)]
pub struct Pricer {
    /// The gaps that any visit may take, and those in one need's window.
    gaps: Vec<Gap>,
    gaps_in_window: Vec<Gap>,
    /// For the need in hand: each allowed candidate's column, and the cost of its cheapest insertion.
    columns: Vec<Column>,
    insertions: Vec<Cost>,
    /// The candidates that fit, need after need.
    kept: Vec<Candidate>,
}

impl Pricer {
    /// Gives the node what is left of its parent's candidates. False if some need has none left.
    pub fn price(
        &mut self,
        node: &mut Node,
        parent: &Node,
        context: Context,
        terms: Terms,
        rows: &mut Rows,
    ) -> bool {
        let Terms { visits, limit, .. } = terms;
        let Some(duties) = Duties::of(visits.choices(), context.precedences) else { return false };
        let open_needs = context.precedences.all() - node.settled;
        let is_allowed = |choice: &Choice| {
            !terms.barred.contains(choice.spot)
                && duties.allow(choice)
                && (!terms.earlier.has_used(choice.place)
                    || terms
                        .earlier
                        .may_allow(&visits.places().with(choice.place), open_needs - choice.settles))
        };

        node.orders.gaps(Window::ANYWHERE, visits.legs(), limit, &mut self.gaps);
        node.open.clear();
        self.kept.clear();
        for open in parent.open_beyond(node.settled) {
            let start = self.kept.len();
            self.take_allowed(parent.candidates_of(open), terms, is_allowed);
            // The earlier visits' rows were filled in when these candidates were priced for them.
            if let Some(last) = visits.choices().last() {
                rows.fill(last.column, &self.columns);
            }
            let window = visits.window(open.need.into(), context.precedences);
            let gaps = if window == Window::ANYWHERE {
                &self.gaps
            } else {
                node.orders.gaps(window, visits.legs(), limit, &mut self.gaps_in_window);
                &self.gaps_in_window
            };
            let table = insertion::Table {
                costs: rows.costs(),
                rows: visits.rows(),
                is_symmetric: context.nearby.is_symmetric(),
            };
            table.cheapest(gaps, &self.columns, &mut self.insertions);
            let Some(open) = self.keep_fitting(open.need, start, terms) else { return false };
            node.open.push(open);
        }
        node.candidates.clone_from(&self.kept);

        true
    }

    /// The gaps of the node that was priced last, within a window.
    pub fn gaps(&mut self, node: &Node, window: Window, visits: &Visits, limit: Cost) -> &[Gap] {
        if window == Window::ANYWHERE {
            return &self.gaps;
        }
        node.orders.gaps(window, visits.legs(), limit, &mut self.gaps_in_window);
        &self.gaps_in_window
    }

    /// Appends the candidates that are worth pricing to `kept`, and puts their columns in `columns`.
    #[inline]
    fn take_allowed(&mut self, candidates: &[Candidate], terms: Terms, is_allowed: impl Fn(&Choice) -> bool) {
        self.columns.clear();
        for &candidate in candidates.iter().filter(|candidate| candidate.bound < terms.limit) {
            let choice = &terms.choices[candidate.choice as usize];
            if choice.is_plain || is_allowed(choice) {
                self.kept.push(candidate);
                self.columns.push(choice.column);
            }
        }
    }

    /// Gives the candidates from `start` on their new bounds, and drops those that reach the limit.
    #[inline]
    fn keep_fitting(&mut self, need: u8, start: usize, terms: Terms) -> Option<OpenNeed> {
        let (mut end, mut cheapest) = (start, UNREACHABLE);
        for (at, &insertion) in (start..).zip(&self.insertions) {
            let choice = self.kept[at].choice;
            let tolls = terms.tolls.map_or(0, |tolls| tolls.beyond(terms.choices[choice as usize].offers));
            let bound = insertion.saturating_add(tolls).max(self.kept[at].bound);
            // Always written and only sometimes kept, since no predictor could learn which fit.
            self.kept[end] = Candidate { bound, choice };
            end += usize::from(bound < terms.limit);
            cheapest = cheapest.min(bound);
        }
        self.kept.truncate(end);
        let candidates = start as u32..end as u32;
        let mut open = OpenNeed { need, cheapest, candidates, offers: NeedSet::EMPTY, least_toll: 0 };
        if terms.tolls.is_some() {
            open.note_tolls(self.kept[start..].iter().map(|kept| &terms.choices[kept.choice as usize]));
        }
        (end > start).then_some(open)
    }
}
