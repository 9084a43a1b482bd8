//! One thing to get done, as the places that will do.

use std::sync::Arc;

use crate::catalog::{Catalog, Selection};
use crate::network::{KeywordId, PlaceId};

/// About how many of a need's places a search reads, however many there are.
const USUALLY_READ: usize = 16;

#[derive(Clone, Debug)]
pub struct Need {
    /// The keywords that serve it, each with its similarity from 0 to 1. None if the caller named places.
    pub keywords: Vec<(KeywordId, f64)>,
    pub places: Places,
}

#[derive(Clone, Debug)]
pub enum Places {
    /// The shards send the keywords' places nearest first, and those outside the selection are dropped.
    Paged(Arc<Selection>),
    /// In ascending order. Their labels are fetched before the search begins.
    Listed(Vec<PlaceId>),
}

impl Need {
    /// `places` are those of the keywords that meet the need's conditions.
    pub fn matching(keywords: Vec<(KeywordId, f64)>, places: Arc<Selection>, catalog: &Catalog) -> Self {
        // Listing fetches `len` places, and paging about `USUALLY_READ * offered / len`. Taking the
        // cheaper keeps a rare brand among common shops to the square root of their number.
        let (len, offered) = (places.len(), places_with(&keywords, catalog));
        let is_rare = 2 * len < offered && len * len < USUALLY_READ * offered;
        let places = if is_rare { Places::Listed(places.iter().collect()) } else { Places::Paged(places) };
        Self { keywords, places }
    }

    /// A need that any one of these places serves.
    pub fn at(mut places: Vec<PlaceId>) -> Self {
        places.sort_unstable();
        places.dedup();
        Self { keywords: Vec::new(), places: Places::Listed(places) }
    }

    /// How many places the shards must send for one that serves the need.
    pub(super) fn rarity(&self, catalog: &Catalog) -> u32 {
        (places_with(&self.keywords, catalog) / self.places.len().max(1)).max(1) as u32
    }
}

/// A place with several of the keywords counts for each.
fn places_with(keywords: &[(KeywordId, f64)], catalog: &Catalog) -> usize {
    keywords.iter().map(|&(keyword, _)| catalog.place_count(keyword) as usize).sum()
}

impl Places {
    pub fn len(&self) -> usize {
        match self {
            Self::Paged(selection) => selection.len(),
            Self::Listed(places) => places.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn contains(&self, place: PlaceId) -> bool {
        match self {
            Self::Paged(selection) => selection.contains(place),
            Self::Listed(places) => places.binary_search(&place).is_ok(),
        }
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = PlaceId> {
        let (selection, listed) = match self {
            Self::Paged(selection) => (Some(selection), &[][..]),
            Self::Listed(places) => (None, &places[..]),
        };
        selection.into_iter().flat_map(|selection| selection.iter()).chain(listed.iter().copied())
    }

    pub(super) fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.iter().all(|place| other.contains(place))
    }

    pub(super) fn intersects(&self, other: &Self) -> bool {
        let (fewer, more) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        fewer.iter().any(|place| more.contains(place))
    }
}
