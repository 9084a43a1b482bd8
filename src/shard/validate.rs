//! Checks what crosses between processes, so that neither side can make the other panic or swell.

use super::{MAX_NEEDS, NeedSet, PlacePage, PlaceQuery, Reply, Request, Shard};
use crate::index::Contents;
use crate::labels::Labels;
use crate::network::{MAX_HOP, UNREACHABLE, VertexId};

pub const MAX_VERTICES: usize = 1 << 16;
const MAX_MATRIX_CELLS: usize = 1 << 25;
const MAX_KEYWORDS_PER_NEED: usize = 1 << 10;
pub const MAX_PAGE_SITES: u32 = 1 << 14;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InvalidRequest(String);

macro_rules! require {
    ($holds:expr, $($otherwise:tt)+) => {
        if !$holds {
            return Err(InvalidRequest(format!($($otherwise)+)));
        }
    };
}

pub fn request(shard: &Shard, request: &Request) -> Result<(), InvalidRequest> {
    match request {
        Request::Labels(wanted) => own_vertices(shard, "vertices", wanted.iter().map(|&(vertex, _)| vertex)),
        Request::Places(query) => place_query(shard, query),
        Request::Distances { sources, targets } => {
            let cells = sources.len().saturating_mul(targets.len());
            require!(
                cells <= MAX_MATRIX_CELLS,
                "sources: {cells} costs asked for, at most {MAX_MATRIX_CELLS}"
            );
            end_labels(shard, "sources", sources)?;
            own_vertices(shard, "targets", targets.iter().copied())
        }
    }
}

fn own_vertices(
    shard: &Shard,
    field: &str,
    mut vertices: impl ExactSizeIterator<Item = VertexId>,
) -> Result<(), InvalidRequest> {
    require!(vertices.len() <= MAX_VERTICES, "{field}: {} given, at most {MAX_VERTICES}", vertices.len());
    let owned = &shard.vertices;
    require!(vertices.all(|vertex| owned.contains(&vertex.0)), "{field}: this shard owns only {owned:?}");
    Ok(())
}

/// An end may lie in mid-street, which adds part of an edge to each entry.
fn end_labels(shard: &Shard, field: &str, labels: &Labels) -> Result<(), InvalidRequest> {
    require!(labels.is_sound(shard.hub_count, 2 * MAX_HOP), "{field}: a label is unsorted or out of range");
    Ok(())
}

fn place_query(shard: &Shard, query: &PlaceQuery) -> Result<(), InvalidRequest> {
    require!((1..=2).contains(&query.ends.len()), "ends: give one label or two");
    end_labels(shard, "ends", &query.ends)?;
    require!(query.below <= UNREACHABLE, "below: at most {UNREACHABLE}");
    require!(
        query.labels_below.is_none_or(|cut| (query.below..=UNREACHABLE).contains(&cut)),
        "labels_below: from below to {UNREACHABLE}"
    );
    require!(!query.is_backward || query.ends.len() == 1, "ends: a backward query has one");
    require!(query.needs.len() <= MAX_NEEDS, "needs: at most {MAX_NEEDS}");
    for keywords in query.needs.iter() {
        require!(
            keywords.len() <= MAX_KEYWORDS_PER_NEED,
            "needs: at most {MAX_KEYWORDS_PER_NEED} keywords each"
        );
        let known = shard.sites_of_keyword.len();
        require!(
            keywords.iter().all(|keyword| keyword.index() < known),
            "needs: there are only {known} keywords"
        );
    }
    let mut seen = NeedSet::EMPTY;
    for cursor in &query.cursors {
        let is_new = (cursor.need as usize) < query.needs.len() && !seen.contains(cursor.need as usize);
        require!(is_new, "cursors: each must name a different one of the needs");
        require!(
            (1..=MAX_PAGE_SITES).contains(&cursor.count),
            "cursors: count must be 1 to {MAX_PAGE_SITES}"
        );
        seen.insert(cursor.need as usize);
    }
    Ok(())
}

/// Whether a reply has the shape that its request calls for.
pub fn reply_fits(contents: &Contents, request: &Request, reply: &Reply) -> bool {
    let are_sound = |labels: &Labels| labels.is_sound(contents.vertex_count, MAX_HOP);
    match (request, reply) {
        (Request::Labels(wanted), Reply::Labels(labels)) => labels.len() == wanted.len() && are_sound(labels),
        (Request::Places(query), Reply::Places(page)) => {
            page_fits(contents, query, page) && are_sound(&page.labels)
        }
        (Request::Distances { sources, targets }, Reply::Distances(rows)) => {
            rows.len() == sources.len() * targets.len()
        }
        _ => false,
    }
}

fn page_fits(contents: &Contents, query: &PlaceQuery, page: &PlacePage) -> bool {
    let labels_per_site = usize::from(query.labels_below.is_some()) * if contents.symmetric { 1 } else { 2 };
    let advances = |(cursor, &horizon): (&super::Cursor, _)| cursor.from < horizon && horizon <= query.below;
    page.horizons.len() == query.cursors.len()
        && query.cursors.iter().zip(&page.horizons).all(advances)
        && page.labels.len() == labels_per_site * page.sites.len()
        && page.sites.iter().all(|site| {
            site.vertex.index() < contents.vertex_count
                && site.from_origin.max(site.to_destination) < UNREACHABLE
        })
        && page.places.iter().all(|offer| {
            offer.place.index() < contents.place_count
                && (offer.site as usize) < page.sites.len()
                && offer.needs.is_subset(NeedSet::all(query.needs.len()))
        })
}
