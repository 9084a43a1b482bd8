//! Finds a shard's places of least detour.
//!
//! For each cursor, a walk proposes sites until no other can lie below the horizon. The [`Survey`]
//! measures each once, and the cursor's [`Selection`] keeps the best and lowers the horizon.

mod by_cells;
mod by_lists;
mod ends;
mod selection;
mod survey;
#[cfg(test)]
mod tests;

use self::by_cells::CellWalk;
use self::by_lists::ListWalk;
use self::selection::Selection;
use self::survey::Survey;
use super::meter::{Meter, Stopped};
use super::store::Layout;
use super::{Cursor, NeedSet, Offer, PlacePage, PlaceQuery, Shard, Site};
use crate::labels::block::Unpacked;
use crate::labels::{Direction, Labels, ScratchMap};
use crate::network::{Cost, KeywordId};

/// If no keyword of a need has more sites than this on a shard, measuring them all takes less time
/// than finding the near ones would.
const FEW_SITES: usize = 48;

enum Walk<'a> {
    Cells(CellWalk<'a>),
    Lists(ListWalk<'a>),
}

pub fn page(shard: &Shard, query: &PlaceQuery, meter: Meter) -> Result<PlacePage, Stopped> {
    let mut survey = Survey::new(shard, query, meter);
    let mut walk = match &shard.layout {
        Layout::Blocks { cells, .. } => Walk::Cells(CellWalk::new(cells)),
        Layout::Format1 { lists, .. } => Walk::Lists(ListWalk::new(lists)),
    };
    let mut horizons = Vec::with_capacity(query.cursors.len());
    for &cursor in &query.cursors {
        let keywords = &query.needs[cursor.need as usize];
        let sites_of = |keyword: &KeywordId| shard.sites_of_keyword.get(keyword.index());
        let are_few = keywords.iter().all(|keyword| sites_of(keyword).len() <= FEW_SITES);
        // What is measured anyway may as well be sent, which often saves the caller a round.
        let count = if are_few { u32::MAX } else { cursor.count };
        let mut selection = Selection::new(Cursor { count, ..cursor }, query.below);
        match &mut walk {
            _ if are_few => survey.consider_all(keywords.iter().flat_map(sites_of), &mut selection)?,
            Walk::Cells(walk) => walk.propose(keywords.iter().map(sites_of), &mut survey, &mut selection)?,
            Walk::Lists(walk) => walk.propose(keywords, &mut survey, &mut selection)?,
        }
        survey.mark_for_sending(&selection);
        horizons.push(selection.horizon());
    }
    let mut page = PlacePage { horizons, ..PlacePage::default() };
    add_sites(shard, query, survey.marked(), &mut page);
    if let Some(below) = query.labels_below {
        page.labels = cut_labels(shard, query, &page.sites, below);
    }
    Ok(page)
}

/// Adds sites, each given with its number, and those of their places that serve some need.
fn add_sites(
    shard: &Shard,
    query: &PlaceQuery,
    sites: impl Iterator<Item = (u32, Site)> + Clone,
    page: &mut PlacePage,
) {
    let mut needs_of_keyword = ScratchMap::new(shard.sites_of_keyword.len());
    for (need, keywords) in query.needs.iter().enumerate() {
        let bit = u32::from(NeedSet::of(need).bits());
        keywords.iter().for_each(|keyword| *needs_of_keyword.entry(keyword.0) |= bit);
    }
    page.sites.reserve(sites.clone().count());
    page.places.reserve(2 * page.sites.capacity());
    for (number, site) in sites {
        for tags in shard.tags.get(number as usize).chunk_by(|a, b| a.place == b.place) {
            let bits = tags.iter().fold(0, |bits, tag| bits | needs_of_keyword.get(tag.keyword.0));
            let needs = NeedSet::from_bits(bits as u16);
            if !needs.is_empty() {
                page.places.push(Offer { place: tags[0].place, site: page.sites.len() as u32, needs });
            }
        }
        page.sites.push(site);
    }
}

/// The sites' labels, less the entries that no route cheaper than `below` uses.
fn cut_labels(shard: &Shard, query: &PlaceQuery, sites: &[Site], below: Cost) -> Labels {
    let directions = Direction::distinct(shard.is_symmetric);
    let count = sites.len() * directions.len();
    let mut labels = Labels::with_capacity(count, count * query.ends.get(0).len());
    let mut room = Unpacked::default();
    for site in sites {
        for &direction in directions {
            // A route that leaves the site towards a hub has already paid to get there, and one that
            // arrives from a hub must still reach the destination.
            let paid = match direction {
                _ if shard.is_symmetric => site.from_origin.min(site.to_destination),
                Direction::Out => site.from_origin,
                Direction::In => site.to_destination,
            };
            labels.push_below(shard.label(site.vertex, direction, &mut room), below - paid);
        }
    }
    labels
}
