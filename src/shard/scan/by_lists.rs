//! Proposes the sites of a shard of format 1, by walking its inverted lists outward from the query's ends.
//!
//! A site within `r` of an end is in the list of some hub of that end, at a total cost of at most `r`.
//! With one end, `r` is the detour itself. With two, the shorter of a site's legs is at most half its
//! detour, so it is enough to walk half as far from both.

use super::selection::Selection;
use super::survey::Survey;
use crate::labels::{Direction, Hub, Sides};
use crate::network::{Cost, KeywordId};
use crate::shard::format_1::InvertedLists;
use crate::shard::meter::Stopped;

pub struct ListWalk<'a> {
    lists: &'a Sides<InvertedLists>,
    /// The ends' hubs, nearest first, each with the side of the sites' labels that it pairs with.
    /// Empty until they are first needed.
    hubs: Vec<(Cost, Hub, Direction)>,
}

impl<'a> ListWalk<'a> {
    pub fn new(lists: &'a Sides<InvertedLists>) -> Self {
        Self { lists, hubs: Vec::new() }
    }

    pub fn propose(
        &mut self,
        keywords: &[KeywordId],
        survey: &mut Survey,
        selection: &mut Selection,
    ) -> Result<(), Stopped> {
        if self.hubs.is_empty() {
            for end in survey.ends.distinct() {
                self.hubs.extend(end.label.entries().map(|(hub, cost)| (cost, hub, end.side)));
            }
            self.hubs.retain(|&(cost, ..)| cost < survey.query.below);
            self.hubs.sort_unstable_by_key(|&(cost, ..)| cost);
        }
        let (shard, legs) = (survey.shard, survey.query.ends.len() as Cost);
        let is_listed = |keyword: &&KeywordId| self.lists[Direction::In].has(**keyword);
        for keyword in keywords.iter().filter(|keyword| !is_listed(keyword)) {
            for &site in shard.sites_of_keyword.get(keyword.index()) {
                survey.consider(site, selection)?;
            }
        }
        for &(to_hub, hub, side) in &self.hubs {
            if legs * to_hub >= selection.horizon() {
                break;
            }
            let mut postings_read = 0;
            for &keyword in keywords.iter().filter(is_listed) {
                for posting in self.lists[side].get(keyword, hub) {
                    if legs * (to_hub + posting.cost) >= selection.horizon() {
                        break;
                    }
                    survey.consider(posting.site, selection)?;
                    postings_read += 1;
                }
            }
            survey.charge(postings_read)?;
        }
        survey.flush(selection)
    }
}
