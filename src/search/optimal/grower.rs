//! Makes the nodes of the tree: adds one visit to a partial route, prices what may follow, and ranks the
//! routes that one more visit completes.

use super::chain::{self, Chain};
use super::choices::{Choice, Choices};
use super::completion::{Completer, Opening};
use super::context::Context;
use super::effort::Effort;
use super::node::{Candidate, Node, OpenNeed};
use super::orders::{Orders, Scratch};
use super::pricing::{Barred, Pricer, Terms};
use super::ranking::Ranking;
use super::tolls::Tolls;
use super::visits::Visits;
use crate::search::NeedSet;
use crate::search::budget::Stopped;
use crate::search::rows::Rows;

/// Going through more steps than this for each route can overrun a deadline within one node.
const MANY_STEPS: usize = 1_000;

/// Holds what making nodes takes, so that the nodes themselves stay small.
pub struct Grower<'a> {
    context: Context<'a>,
    effort: Effort,
    choices: Vec<Choice>,
    has_tolls: bool,
    rows: Rows<'a>,
    /// These two describe the node being made.
    visits: Visits,
    barred: Barred,
    scratch: Scratch,
    pricer: Pricer,
    chain: Option<Chain>,
    completer: Completer,
}

impl<'a> Grower<'a> {
    pub fn new(context: Context<'a>, ranking: &Ranking, effort: Effort) -> Self {
        let Choices { list, columns } =
            Choices::below(context, ranking.earlier(), ranking.limit(), effort.choices_per_need);
        let rows = Rows::new(context.nearby, &columns);
        let chain = effort.follows_chain.then(|| chain::longest(context.precedences)).flatten();
        Self {
            context,
            effort,
            chain: chain.map(|needs| Chain::new(needs, &list, &rows)),
            has_tolls: list.iter().any(|choice| choice.toll > 0),
            choices: list,
            visits: Visits::new(&rows),
            rows,
            barred: Barred::new(context.nearby.spots().len()),
            scratch: Scratch::new(context.precedences.all().len()),
            pricer: Pricer::default(),
            completer: Completer::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        let gathered = self.context.nearby.query().listed.bytes() + self.context.nearby.bytes();
        gathered + self.rows.bytes() + 2 * size_of_val(&*self.choices)
    }

    /// The node of no visits.
    pub fn root(&mut self, ranking: &mut Ranking) -> Result<Node, Stopped> {
        let everything = self.unpriced();
        let mut root = Node { orders: Orders::empty(), ..Node::default() };
        let tolls = self.tolls(&everything, NeedSet::EMPTY);
        self.expand(&mut root, &everything, tolls.as_ref(), ranking)?;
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
        let taken = parent.untried.next().expect("a node with a bound has a candidate") as usize;
        let number = parent.candidates[taken].choice;
        let choice = self.choices[number as usize];
        ranking.examined += 1;

        child.visits.clone_from(&parent.visits);
        child.visits.push(number);
        child.settled = parent.settled | choice.settles;
        self.visits.set(child.visits.iter().map(|&number| self.choices[number as usize]), &mut self.rows);

        let tolls = self.tolls(parent, child.settled);
        let limit = ranking.limit().saturating_sub(tolls.as_ref().map_or(0, Tolls::total));
        let window = self.visits.window(choice.need(), self.context.precedences);
        if !child.orders.add_visit(&parent.orders, window, self.visits.legs(), limit, &mut self.scratch) {
            return Ok(());
        }
        if self.effort.has_one_order {
            child.orders.keep_cheapest(self.visits.legs());
        }
        self.bar_earlier_siblings(
            &parent.candidates[parent.open[0].candidates.start as usize..taken],
            &choice,
        );
        self.expand(child, parent, tolls.as_ref(), ranking)
    }

    /// A parent for the root, in which every choice is a candidate.
    fn unpriced(&self) -> Node {
        let mut node = Node::default();
        for need in self.context.precedences.all().iter() {
            let start = node.candidates.len() as u32;
            let of_need = (0..).zip(&self.choices).filter(|(_, choice)| choice.need() == need);
            node.candidates.extend(of_need.map(|(choice, _)| Candidate { bound: 0, choice }));
            let candidates = start..node.candidates.len() as u32;
            let mut open =
                OpenNeed { need: need as u8, cheapest: 0, candidates, offers: NeedSet::EMPTY, least_toll: 0 };
            if self.has_tolls && !open.candidates.is_empty() {
                open.note_tolls(self.choices.iter().filter(|choice| choice.need() == need));
            }
            node.open.push(open);
        }
        node
    }

    fn tolls(&self, parent: &Node, settled: NeedSet) -> Option<Tolls> {
        self.has_tolls.then(|| Tolls::of(parent.open_beyond(settled), self.visits.choices()))
    }

    /// Routes through an earlier sibling's spot are found under that sibling. An ordered need is different:
    /// a route may hold that spot and still serve the need here.
    fn bar_earlier_siblings(&mut self, siblings: &[Candidate], choice: &Choice) {
        self.barred.clear();
        if !self.context.precedences.ordered().contains(choice.need()) {
            for sibling in siblings {
                self.barred.insert(self.choices[sibling.choice as usize].spot);
            }
        }
    }

    fn expand(
        &mut self,
        node: &mut Node,
        parent: &Node,
        tolls: Option<&Tolls>,
        ranking: &mut Ranking,
    ) -> Result<(), Stopped> {
        let (earlier, open) = (ranking.earlier(), self.context.precedences.all() - node.settled);
        if earlier.sent_count() > 0 && !earlier.may_allow(&self.visits.places(), open) {
            return Ok(());
        }
        let terms = Terms {
            choices: &self.choices,
            visits: &self.visits,
            tolls,
            barred: &self.barred,
            earlier,
            limit: ranking.limit(),
        };
        if !self.pricer.price(node, parent, self.context, terms, &mut self.rows) {
            return Ok(());
        }
        if let Some(chain) = &mut self.chain {
            chain.tighten(node, &self.choices, &mut self.rows, ranking.limit());
        }
        node.put_hardest_first();
        self.branch(node, ranking)
    }

    /// Sorts the first need's candidates. Those that finish the route are ranked now; the rest are left to try.
    fn branch(&mut self, node: &mut Node, ranking: &mut Ranking) -> Result<(), Stopped> {
        let (precedences, bytes_in_use) = (self.context.precedences, self.bytes());
        let OpenNeed { need, candidates: range, .. } = node.open[0].clone();
        let window = self.visits.window(need.into(), precedences);
        let gaps = self.pricer.gaps(node, window, &self.visits, ranking.limit());
        let opening = Opening { orders: &node.orders, window, gaps };

        let candidates = &mut node.candidates[range.start as usize..range.end as usize];
        candidates
            .sort_unstable_by_key(|candidate| u64::from(candidate.bound) << 32 | u64::from(candidate.choice));
        let mut unfinished = 0;
        for at in 0..candidates.len() {
            let candidate = candidates[at];
            let choice = self.choices[candidate.choice as usize];
            if candidate.bound >= ranking.limit() {
                break;
            }
            if node.settled | choice.settles != precedences.all() {
                candidates[unfinished] = candidate;
                unfinished += 1;
                continue;
            }
            ranking.examined += 1;
            if candidate.bound < ranking.limit_for(&self.visits.places().with(choice.place)) {
                self.visits.push_last(choice, &self.rows);
                let context = (self.context, bytes_in_use);
                self.completer.rank(context, &self.visits, opening, ranking, &mut self.scratch)?;
                self.visits.pop();
                if node.orders.steps().len() > MANY_STEPS {
                    self.context.budget.check(0)?;
                }
            }
        }
        node.untried = range.start..range.start + unfinished as u32;
        Ok(())
    }
}
