//! What a search may ask of the shards. Every call is a batch, because each may cross the network.

use std::sync::Arc;

use super::NeedSet;
use crate::labels::{Direction, Labels};
use crate::network::{Cost, KeywordId, PlaceId, ShardId, VertexId};

/// The shards of one index, in this process or behind RPCs.
pub trait Shards {
    /// Puts each request to its shard, all at once, and returns the replies in the same order.
    fn round(&self, requests: &[(ShardId, Request)]) -> Result<Vec<Reply>, LookupError>;

    /// Replies from this process are the same as from any other, but not worth caching or checking.
    fn is_in_process(&self) -> bool {
        false
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// The labels of some of the shard's own vertices.
    Labels(Vec<(VertexId, Direction)>),
    /// The next nearest places for some needs.
    Places(PlaceQuery),
    /// The cost from each out-label to each of some of the shard's own vertices.
    Distances { sources: Arc<Labels>, targets: Vec<VertexId> },
}

/// The answer to the [`Request`] of the same name.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    Labels(Labels),
    Places(PlacePage),
    /// One row for each source, with `UNREACHABLE` where there is no path.
    Distances(Vec<Cost>),
}

/// Asks for places by their detour: the cost from the origin to the place, and on to the destination
/// if there is one.
#[derive(Clone, Debug, PartialEq)]
pub struct PlaceQuery {
    /// The origin's out-label and then, if there is a destination, its in-label.
    pub ends: Arc<Labels>,
    /// Whether `ends` is just a destination's in-label. A detour is then the cost from the place to
    /// there, and [`Site::from_origin`] is 0.
    pub is_backward: bool,
    /// For each need, the keywords that serve it, in ascending order. At most 16 needs.
    pub needs: Arc<[Vec<KeywordId>]>,
    /// The needs to read on for, and from where.
    pub cursors: Vec<Cursor>,
    /// Only detours below this are of interest.
    pub below: Cost,
    /// If set, each site's labels are sent, less the entries that no route cheaper than this uses. It is
    /// at least `below`.
    pub labels_below: Option<Cost>,
}

impl PlaceQuery {
    /// For each of the ends, the side of the sites' labels that it pairs with.
    pub fn sides(&self) -> [Direction; 2] {
        sides_of_ends(self.is_backward)
    }
}

pub(super) fn sides_of_ends(is_backward: bool) -> [Direction; 2] {
    if is_backward { [Direction::Out, Direction::In] } else { [Direction::In, Direction::Out] }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    /// An index into [`PlaceQuery::needs`].
    pub need: u32,
    /// Detours below this are known already.
    pub from: Cost,
    /// How many more sites to send. Those that tie with the last one are sent too, and so is all of
    /// a keyword that has only a few.
    pub count: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlacePage {
    /// For each cursor, the detour below which all of the need's places on this shard are now sent.
    pub horizons: Vec<Cost>,
    pub sites: Vec<Site>,
    /// Every place on those sites that serves any of the needs, grouped by site in the same order.
    pub places: Vec<Offer>,
    /// If asked for: each site's out-label and then, unless the graph is symmetric, its in-label.
    pub labels: Labels,
}

/// A vertex with places on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub vertex: VertexId,
    pub from_origin: Cost,
    /// 0 if there is no destination.
    pub to_destination: Cost,
}

impl Site {
    /// No route through this site costs less.
    pub fn detour(&self) -> Cost {
        self.from_origin + self.to_destination
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    pub place: PlaceId,
    /// An index into [`PlacePage::sites`].
    pub site: u32,
    pub needs: NeedSet,
}

/// A failed lookup is an error, never "unreachable": an answer without one shard could be wrong.
#[derive(Clone, Debug, thiserror::Error)]
pub enum LookupError {
    #[error("shard {} is unavailable: {cause}", shard.0)]
    Unavailable { shard: ShardId, cause: String },
    #[error("shard {} refused a request or gave a malformed reply: {cause}", shard.0)]
    Malformed { shard: ShardId, cause: String },
    #[error("shard {} is overloaded; try again shortly", shard.0)]
    Overloaded { shard: ShardId },
    #[error("the call was cancelled or ran out of time while waiting for a shard")]
    Interrupted,
}
