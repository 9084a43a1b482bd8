//! Converts batches to and from the messages that carry them.
//!
//! Only the form is checked here. Whether the numbers make sense is for the shard, and for the search's
//! lookup, to say.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use bytes::Bytes;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, IntoBytes};

use super::proto::{self, batch, reply};
use crate::labels::{Direction, Labels};
use crate::network::{KeywordId, PlaceId, VertexId};
use crate::shard::{Cursor, NeedSet, Offer, PlacePage, PlaceQuery, Reply, Request, Site};

/// Names the field at fault.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is missing or malformed")]
pub struct Malformed(&'static str);

pub fn encode_request<'a>(
    partition: proto::Partition,
    batches: impl IntoIterator<Item = &'a Request>,
) -> proto::AnswerRequest {
    proto::AnswerRequest {
        partition: Some(partition),
        batches: batches.into_iter().map(encode_batch).collect(),
    }
}

/// The replies to a request of `count` batches.
pub fn decode_response(response: proto::AnswerResponse, count: usize) -> Result<Vec<Reply>, Malformed> {
    if response.replies.len() != count {
        return Err(Malformed("replies"));
    }
    response.replies.into_iter().map(decode_reply).collect()
}

fn encode_batch(request: &Request) -> proto::Batch {
    let kind = match request {
        Request::Labels(wanted) => batch::Kind::Labels(pack(wanted, |&(vertex, direction)| {
            [vertex.0, u32::from(direction == Direction::In)]
        })),
        Request::Places(query) => batch::Kind::Places(proto::PlaceQuery {
            ends: Some(encode_labels(&query.ends)),
            needs: query.needs.iter().map(|keywords| pack(keywords, |keyword| [keyword.0])).collect(),
            cursors: pack(&query.cursors, |cursor| [cursor.need, cursor.from, cursor.count]),
            below: query.below,
            labels_below: query.labels_below,
            is_backward: query.is_backward,
        }),
        Request::Distances { sources, targets } => batch::Kind::Distances(proto::DistanceQuery {
            sources: Some(encode_labels(sources)),
            targets: pack(targets, |vertex| [vertex.0]),
        }),
    };
    proto::Batch { kind: Some(kind) }
}

pub fn decode_batch(batch: proto::Batch) -> Result<Request, Malformed> {
    Ok(match batch.kind.ok_or(Malformed("kind"))? {
        batch::Kind::Labels(wanted) => {
            let wanted = unpack(&wanted, "labels", |[vertex, direction]| {
                Some((VertexId(vertex), *Direction::BOTH.get(direction as usize)?))
            })?;
            Request::Labels(wanted.into_iter().collect::<Option<_>>().ok_or(Malformed("labels"))?)
        }
        batch::Kind::Places(query) => Request::Places(PlaceQuery {
            ends: Arc::new(decode_labels(query.ends, "ends")?),
            needs: (query.needs.iter())
                .map(|keywords| unpack(keywords, "needs", |[keyword]| KeywordId(keyword)))
                .collect::<Result<_, _>>()?,
            cursors: unpack(&query.cursors, "cursors", |[need, from, count]| Cursor { need, from, count })?,
            below: query.below,
            labels_below: query.labels_below,
            is_backward: query.is_backward,
        }),
        batch::Kind::Distances(query) => Request::Distances {
            sources: Arc::new(decode_labels(query.sources, "sources")?),
            targets: unpack(&query.targets, "targets", |[vertex]| VertexId(vertex))?,
        },
    })
}

pub fn encode_reply(reply: &Reply) -> proto::Reply {
    let kind = match reply {
        Reply::Labels(labels) => reply::Kind::Labels(encode_labels(labels)),
        Reply::Places(page) => reply::Kind::Places(proto::PlacePage {
            horizons: pack_words(&page.horizons),
            sites: pack(&page.sites, |site| [site.vertex.0, site.from_origin, site.to_destination]),
            places: pack(&page.places, |offer| [offer.place.0, offer.site, offer.needs.bits().into()]),
            labels: Some(encode_labels(&page.labels)),
        }),
        Reply::Distances(costs) => reply::Kind::Distances(pack_words(costs)),
    };
    proto::Reply { kind: Some(kind) }
}

fn decode_reply(reply: proto::Reply) -> Result<Reply, Malformed> {
    Ok(match reply.kind.ok_or(Malformed("kind"))? {
        reply::Kind::Labels(labels) => Reply::Labels(decode_labels(Some(labels), "labels")?),
        reply::Kind::Places(page) => {
            let places = unpack(&page.places, "places", |[place, site, needs]| {
                Some(Offer { place: PlaceId(place), site, needs: NeedSet::from_bits(needs.try_into().ok()?) })
            })?;
            Reply::Places(PlacePage {
                horizons: unpack_words(&page.horizons, "horizons")?,
                sites: unpack(&page.sites, "sites", |[vertex, from_origin, to_destination]| Site {
                    vertex: VertexId(vertex),
                    from_origin,
                    to_destination,
                })?,
                places: places.into_iter().collect::<Option<_>>().ok_or(Malformed("places"))?,
                labels: decode_labels(page.labels, "labels")?,
            })
        }
        reply::Kind::Distances(costs) => Reply::Distances(unpack_words(&costs, "distances")?),
    })
}

fn encode_labels(labels: &Labels) -> proto::Labels {
    let (starts, words) = labels.parts();
    proto::Labels { starts: pack_words(starts), words: pack_words(words) }
}

fn decode_labels(labels: Option<proto::Labels>, field: &'static str) -> Result<Labels, Malformed> {
    let labels = labels.ok_or(Malformed(field))?;
    Labels::from_parts(unpack_words(&labels.starts, field)?, unpack_words(&labels.words, field)?)
        .ok_or(Malformed(field))
}

/// The crate builds only for little-endian machines, so words in memory are words on the wire.
fn pack_words(words: &[u32]) -> Bytes {
    Bytes::copy_from_slice(words.as_bytes())
}

fn unpack_words(bytes: &[u8], field: &'static str) -> Result<Vec<u32>, Malformed> {
    unpack(bytes, field, |[word]| word)
}

fn pack<T, const WORDS: usize>(items: &[T], record: impl Fn(&T) -> [u32; WORDS]) -> Bytes {
    pack_words(items.iter().map(record).collect::<Vec<_>>().as_flattened())
}

fn unpack<T, const WORDS: usize>(
    bytes: &[u8],
    field: &'static str,
    item: impl Fn([u32; WORDS]) -> T,
) -> Result<Vec<T>, Malformed> {
    let records = <[[U32; WORDS]]>::ref_from_bytes(bytes).map_err(|_| Malformed(field))?;
    Ok(records.iter().map(|record| item(record.map(U32::get))).collect())
}
