//! The ways to serve each need.

use super::{Search, spare};
use crate::network::Cost;
use crate::search::Offer;
use crate::search::{MAX_NEEDS, NeedSet, members};

/// A visit to a place for the sake of one need.
#[derive(Clone, Copy)]
pub struct Choice {
    /// A position among the places gathered.
    pub place: u32,
    /// A position in [`Choices::sites`].
    pub site: u32,
    pub need: u8,
    /// Every need that the place could serve.
    pub offers: NeedSet,
    /// The needs that no longer call for a visit of their own once this one is made.
    pub settles: NeedSet,
    /// The needs that this visit could take over from any other place. See [`spare`].
    pub absorbs: NeedSet,
}

pub struct Choices {
    pub list: Vec<Choice>,
    /// The gathered sites that are still worth a visit.
    pub sites: Vec<u32>,
}

impl Choices {
    /// Those with a detour under the limit, and about the best `per_need` of each need at most.
    pub fn below(search: &Search, limit: Cost, per_need: usize) -> Self {
        let (places, sites) = (search.nearby.places(), search.nearby.sites());
        let detour = |offer: &Offer| sites[offer.site as usize].detour();
        let mut limits = [limit; MAX_NEEDS];
        let mut detours = Vec::new();
        for need in members(search.precedences.all()).filter(|_| per_need < places.len()) {
            detours.clear();
            detours.extend(places.iter().filter(|offer| offer.needs & 1 << need != 0).map(detour));
            if per_need < detours.len() {
                limits[need] = limit.min(*detours.select_nth_unstable(per_need - 1).1 + 1);
            }
        }
        let mut choices =
            Self { list: Vec::with_capacity(2 * places.len()), sites: Vec::with_capacity(sites.len()) };
        for (offer, place) in places.iter().zip(0..) {
            if members(offer.needs).all(|need| detour(offer) >= limits[need]) {
                continue;
            }
            if choices.sites.last() != Some(&offer.site) {
                choices.sites.push(offer.site);
            }
            let always = spare::absorbed_anywhere(&search.precedences, offer.needs);
            choices.list.extend(members(offer.needs).map(|need| Choice {
                place,
                site: choices.sites.len() as u32 - 1,
                need: need as u8,
                offers: offer.needs,
                settles: always | 1 << need,
                absorbs: always | spare::absorbed_beside(&search.precedences, offer.needs, need),
            }));
        }
        choices
    }
}
