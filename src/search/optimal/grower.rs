//! Grows a partial route by one visit, and ranks the routes that this completes.

use std::cmp::Reverse;
use std::ops::Range;

use arrayvec::ArrayVec;

use super::Search;
use super::choices::{Choice, Choices};
use super::insertion::VisitRows;
use super::minimal::{self, Stopped};
use super::node::{Candidate, Node, OpenNeed};
use super::orders::{Gap, Legs, Loom, Orders, SLOTS, Slot, Window};
use super::ranking::{Itinerary, PlaceSet, Ranking};
use super::rows::Rows;
use super::spare::Duties;
use super::tree::Effort;
use crate::network::{Cost, UNREACHABLE};
use crate::search::{MAX_NEEDS, NeedSet, members};

/// Holds what making nodes takes, so that the nodes themselves stay small.
pub struct Grower<'a> {
    search: &'a Search<'a>,
    choices: Vec<Choice>,
    rows: Rows<'a>,
    has_one_order: bool,
    /// The visits of the node being made, the legs among them, and their rows.
    visits: ArrayVec<Choice, MAX_NEEDS>,
    legs: Legs,
    visit_rows: VisitRows,
    loom: Loom,
    /// The gaps that any visit may take, and those in one need's window.
    gaps: Vec<Gap>,
    gaps_in_window: Vec<Gap>,
    /// For each place, the last child that it was barred from.
    barred: Vec<u64>,
    children: u64,
    priced: Vec<u32>,
    kept: Vec<Candidate>,
    leaf_orders: Orders,
}

impl<'a> Grower<'a> {
    pub fn new(search: &'a Search, limit: Cost, effort: Effort) -> Self {
        let Choices { list, sites } = Choices::below(search, limit, effort.choices_per_need);
        Self {
            search,
            rows: Rows::new(search, &sites),
            has_one_order: effort.has_one_order,
            visits: ArrayVec::new(),
            visit_rows: VisitRows {
                from: [0; SLOTS],
                to: [sites.len(); SLOTS],
                is_symmetric: search.index.symmetric,
            },
            legs: [[0; SLOTS]; SLOTS],
            loom: Loom::new(search.query.needs.len()),
            gaps: Vec::new(),
            gaps_in_window: Vec::new(),
            barred: vec![0; search.nearby.places().len()],
            children: 0,
            priced: Vec::with_capacity(list.len()),
            kept: Vec::with_capacity(list.len()),
            leaf_orders: Orders::default(),
            choices: list,
        }
    }

    pub fn bytes(&self) -> usize {
        self.search.nearby.bytes() + self.rows.bytes() + 2 * size_of_val(&*self.choices)
    }

    /// The node of no visits.
    pub fn root(&mut self, ranking: &mut Ranking) -> Result<Node, Stopped> {
        let mut everything = Node::default();
        for need in members(self.search.precedences.all()) {
            let start = everything.candidates.len() as u32;
            let of_need = (0..).zip(&self.choices).filter(|(_, choice)| choice.need as usize == need);
            everything.candidates.extend(of_need.map(|(choice, _)| Candidate { cost: 0, choice }));
            let candidates = start..everything.candidates.len() as u32;
            everything.open.push(OpenNeed { need: need as u8, cheapest: 0, candidates });
        }
        let mut root = Node { orders: Orders::empty(), ..Node::default() };
        self.children += 1;
        self.open_needs(&mut root, &everything, ranking)?;
        Ok(root)
    }

    /// Overwrites `child` with the parent's next one, and ranks the whole routes that are one visit
    /// beyond it. A child that leads nowhere has an unreachable bound.
    pub fn next_child(
        &mut self,
        parent: &mut Node,
        child: &mut Node,
        ranking: &mut Ranking,
    ) -> Result<(), Stopped> {
        (child.floor, child.untried) = (parent.bound(), 0..0);
        let taken = parent.untried.next().expect("a node with a bound has a candidate");
        let number = parent.candidates[taken as usize].choice;
        let choice = self.choices[number as usize];
        ranking.examined += 1;

        // Routes through an earlier sibling's place are found under that sibling. An ordered need is
        // different: a route may hold that place and still serve the need here.
        self.children += 1;
        if self.search.precedences.ordered() & 1 << choice.need == 0 {
            for sibling in &parent.candidates[parent.open[0].candidates.start as usize..taken as usize] {
                self.barred[self.choices[sibling.choice as usize].place as usize] = self.children;
            }
        }

        child.visits.clone_from(&parent.visits);
        child.visits.push(number);
        child.settled = parent.settled | choice.settles;
        for (at, &number) in child.visits.iter().enumerate() {
            self.set_visit(at, self.choices[number as usize]);
        }
        self.visits.truncate(child.visits.len());
        let window = self.window(choice.need);
        if !child.orders.add_visit(&parent.orders, window, &self.legs, ranking.limit(), &mut self.loom) {
            return Ok(());
        }
        if self.has_one_order {
            child.orders.keep_cheapest(&self.legs);
        }
        self.open_needs(child, parent, ranking)
    }

    /// Successive nodes mostly share their first visits, whose legs then stay as they are.
    fn set_visit(&mut self, at: usize, visit: Choice) {
        if let Some(held) = self.visits.get_mut(at).filter(|held| held.site == visit.site) {
            *held = visit;
            return;
        }
        self.visits.truncate(at);
        self.fill_legs(visit.site);
        self.visits.push(visit);
        [self.visit_rows.from[at + 1], self.visit_rows.to[at + 1]] = self.rows.begin(visit.site);
    }

    /// Fills in the legs between the visits so far and a site in the next slot.
    fn fill_legs(&mut self, site: u32) {
        let (new, costs) = (self.visits.len() + 1, &self.rows.costs()[site as usize..]);
        for slot in 0..new {
            self.legs[slot][new] = costs[self.visit_rows.from[slot]];
            self.legs[new][slot] = costs[self.visit_rows.to[slot]];
        }
    }

    fn window(&self, need: u8) -> Window {
        let precedences = &self.search.precedences;
        let slots_of = |needs: NeedSet| {
            let visits = (1..).zip(&self.visits).filter(|(_, visit)| needs & 1 << visit.need != 0);
            if needs == 0 { 0 } else { visits.fold(0, |slots, (slot, _)| slots | 1 << slot) }
        };
        Window {
            after: slots_of(precedences.earlier(need.into())),
            before: slots_of(precedences.later(need.into())),
        }
    }

    /// Prices what is left of the parent's candidates, and picks the need to branch on.
    fn open_needs(&mut self, node: &mut Node, parent: &Node, ranking: &mut Ranking) -> Result<(), Stopped> {
        let Some(duties) = Duties::of(&self.visits, &self.search.precedences) else { return Ok(()) };
        let limit = ranking.limit();
        node.orders.gaps(Window::default(), &self.legs, limit, &mut self.gaps);
        node.open.clear();
        self.kept.clear();
        for open in parent.open.iter().filter(|open| node.settled & 1 << open.need == 0) {
            let window = self.window(open.need);
            if window != Window::default() {
                node.orders.gaps(window, &self.legs, limit, &mut self.gaps_in_window);
            }
            let gaps = if window == Window::default() { &self.gaps } else { &self.gaps_in_window };

            // A place that offers one unordered need, which is still open, can neither be spare nor make
            // another so, and was no sibling.
            let plain = 1 << open.need & !self.search.precedences.ordered();
            let start = self.kept.len();
            self.priced.clear();
            for &candidate in parent.candidates_of(open).iter().filter(|candidate| candidate.cost < limit) {
                let choice = &self.choices[candidate.choice as usize];
                if choice.offers == plain
                    || self.barred[choice.place as usize] != self.children && duties.allow(choice)
                {
                    self.kept.push(candidate);
                    self.priced.push(choice.site);
                }
            }
            // The earlier visits' rows were filled in when these candidates were priced for them.
            if let Some(last) = self.visits.last() {
                self.rows.fill(last.site, &self.priced);
            }
            self.visit_rows.price(self.rows.costs(), self.visits.len() + 1, gaps, &mut self.priced);
            let (mut end, mut cheapest) = (start, UNREACHABLE);
            for (at, &cost) in (start..).zip(&self.priced) {
                self.kept[end] = Candidate { cost, choice: self.kept[at].choice };
                end += usize::from(cost < limit);
                cheapest = cheapest.min(cost);
            }
            if cheapest >= limit {
                return Ok(());
            }
            self.kept.truncate(end);
            node.open.push(OpenNeed { need: open.need, cheapest, candidates: start as u32..end as u32 });
        }
        node.candidates.clone_from(&self.kept);
        node.open.sort_unstable_by_key(|open| (Reverse(open.cheapest), open.candidates.len(), open.need));
        node.floor = node.floor.max(node.open[0].cheapest);
        self.branch(node, ranking)
    }

    /// Sorts the first need's candidates. Those that finish the route are ranked now; the rest are left to try.
    fn branch(&mut self, node: &mut Node, ranking: &mut Ranking) -> Result<(), Stopped> {
        let OpenNeed { need, candidates: Range { start, end }, .. } = node.open[0].clone();
        let window = self.window(need);
        if window != Window::default() {
            node.orders.gaps(window, &self.legs, ranking.limit(), &mut self.gaps);
        }
        let candidates = &mut node.candidates[start as usize..end as usize];
        candidates
            .sort_unstable_by_key(|candidate| u64::from(candidate.cost) << 32 | u64::from(candidate.choice));
        let mut unfinished = 0;
        for at in 0..candidates.len() {
            let candidate = candidates[at];
            let choice = self.choices[candidate.choice as usize];
            if candidate.cost >= ranking.limit() {
                break;
            } else if node.settled | choice.settles == self.search.precedences.all() {
                self.rank(&node.orders, (choice, window), candidate.cost, ranking)?;
            } else {
                candidates[unfinished] = candidate;
                unfinished += 1;
            }
        }
        node.untried = start..start + unfinished as u32;
        Ok(())
    }

    /// Ranks the route that one last visit makes of the current ones.
    fn rank(
        &mut self,
        orders: &Orders,
        last: (Choice, Window),
        cost: Cost,
        ranking: &mut Ranking,
    ) -> Result<(), Stopped> {
        let (last, window) = last;
        ranking.examined += 1;
        let set: PlaceSet = self.visits.iter().chain([&last]).map(|visit| visit.place).collect();
        if cost >= ranking.limit_for(&set) {
            return Ok(());
        }
        self.fill_legs(last.site);
        let (new, legs) = (self.visits.len() + 1, &self.legs);
        let is_best =
            |gap: &&Gap| gap.rest + legs[gap.from as usize][new] + legs[new][gap.to as usize] == cost;
        let path =
            orders.path_through(self.gaps.iter().find(is_best).expect("it was priced so"), new as Slot, legs);
        self.visits.push(last);
        let (visits, precedences) = (&self.visits, &self.search.precedences);
        if minimal::has_no_spare_stop(&path, visits, precedences) {
            ranking.offer(Itinerary::along(&path, visits, legs));
        } else {
            // What is left is a route of another node, but it lowers the limit sooner from here. Where
            // places offer many ordered needs, few dives would otherwise end in a route at all.
            ranking.offer(Itinerary::along(
                &minimal::without_spare_stops(path, visits, precedences),
                visits,
                legs,
            ));
            let limit = ranking.limit_for(&set);
            if self.leaf_orders.add_visit(orders, window, legs, limit, &mut self.loom) {
                let is_spent = |bytes| self.search.budget.is_spent(self.bytes() + bytes);
                let path =
                    minimal::cheapest((&self.leaf_orders, legs), (visits, precedences), limit, is_spent)?;
                path.inspect(|path| ranking.offer(Itinerary::along(path, visits, legs)));
            }
        }
        self.visits.pop();
        // Going through the orders of many visits takes long enough to overrun a deadline within one node.
        if orders.steps.len() > 1_000 && self.search.budget.is_spent(0) { Err(Stopped) } else { Ok(()) }
    }
}
