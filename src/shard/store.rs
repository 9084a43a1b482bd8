//! A shard's mapped files.

use std::ops::Range;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::cells::Cells;
use super::format_1::{self, InvertedLists};
use super::map;
use super::packed::PackedLabels;
use crate::index::{Array, Index, IndexError, Lists};
use crate::labels::block::Unpacked;
use crate::labels::{Direction, Label, Labels, Sides};
use crate::network::{KeywordId, PlaceId, ShardId, VertexId};

pub(super) fn labels_file(shard: ShardId) -> String {
    format!("shard-{}/labels.bin", shard.0)
}

pub(super) fn places_file(shard: ShardId) -> String {
    format!("shard-{}/places.bin", shard.0)
}

pub struct Shard {
    pub(super) vertices: Range<u32>,
    pub(super) hub_count: usize,
    pub(super) is_symmetric: bool,
    /// The vertices that have a place with a keyword, ascending. Elsewhere a site is a position here.
    pub(super) sites: Array<VertexId>,
    /// For each site, grouped by place.
    pub(super) tags: Lists<Tag>,
    /// For each keyword, ascending.
    pub(super) sites_of_keyword: Lists<u32>,
    pub(super) layout: Layout,
}

/// One keyword of one place.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Tag {
    pub place: PlaceId,
    pub keyword: KeywordId,
}

/// How the labels are stored, and what leads to the sites near some ends.
pub(super) enum Layout {
    Blocks { labels: PackedLabels, cells: Cells },
    Format1 { labels: Sides<Labels<Array<u32>>>, lists: Sides<InvertedLists> },
}

impl Shard {
    pub fn open(index: &Index, shard: ShardId) -> Result<Self, IndexError> {
        let contents = &index.manifest.contents;
        let count = contents.shard_ends.len();
        if shard.index() >= count {
            return Err(IndexError::NoSuchShard { path: index.path.clone(), shard: shard.0, count });
        }
        let (labels, places) = (index.file(&labels_file(shard))?, index.file(&places_file(shard))?);
        let (vertices, is_symmetric) = (map::vertices_of(&contents.shard_ends, shard), contents.symmetric);
        let layout = if index.manifest.format_version == 1 {
            Layout::Format1 {
                labels: Sides::try_new(is_symmetric, |direction| format_1::open_labels(&labels, direction))?,
                lists: Sides::try_new(is_symmetric, |direction| InvertedLists::open(&places, direction))?,
            }
        } else {
            let labels = PackedLabels::open(&labels, vertices.start, is_symmetric)?;
            let cells = Cells::open(&places, vertices.clone(), labels.clone(), is_symmetric)?;
            Layout::Blocks { labels, cells }
        };
        Ok(Self {
            vertices,
            hub_count: contents.vertex_count,
            is_symmetric,
            sites: places.array("sites")?,
            tags: places.lists("tags")?,
            sites_of_keyword: places.lists("sites_of_keyword")?,
            layout,
        })
    }

    /// The vertex must be one of this shard's.
    #[inline]
    pub fn label<'a>(&'a self, vertex: VertexId, direction: Direction, room: &'a mut Unpacked) -> Label<'a> {
        match &self.layout {
            Layout::Blocks { labels, .. } => labels.block(vertex.0, direction).label(vertex.0, room),
            Layout::Format1 { labels, .. } => {
                labels[direction].get((vertex.0 - self.vertices.start) as usize)
            }
        }
    }

    /// Starts to bring what [`Self::label`] reads into the cache.
    #[inline]
    pub(super) fn prefetch(&self, vertex: VertexId, direction: Direction) {
        match &self.layout {
            Layout::Blocks { labels, .. } => labels.block(vertex.0, direction).prefetch(),
            Layout::Format1 { labels, .. } => {
                labels[direction].get((vertex.0 - self.vertices.start) as usize).prefetch();
            }
        }
    }
}
