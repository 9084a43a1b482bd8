//! Which way a row leads, in a table with one cost for each.

use rustc_hash::FxHashSet;

use crate::import::error::ImportError;
use crate::import::table::{Column, Row, Table, is_absent, truth};
use crate::network::Edge;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Both,
    Forward,
    Backward,
    Neither,
}

impl Direction {
    /// Gives an edge that has only its `forward` cost the cost of each direction.
    pub fn apply(self, edge: &mut Edge) {
        let cost_if = |is_open: bool| if is_open { edge.forward } else { Edge::CLOSED };
        (edge.forward, edge.backward) = (
            cost_if(matches!(self, Self::Both | Self::Forward)),
            cost_if(matches!(self, Self::Both | Self::Backward)),
        );
    }
}

/// What tells the direction of a row.
#[derive(Clone, Copy)]
pub enum Signpost {
    /// Nothing does, so rows lead both ways.
    Absent,
    AllForward,
    /// As OpenStreetMap and osmnx have it.
    Oneway(usize),
    /// The `one_way` of osm2pgrouting, where 2 is no and 3 is reversible.
    Code(usize),
    /// The `directed` of GMNS.
    Directed(usize),
}

impl Signpost {
    pub fn find(table: &mut Table, is_directed: bool) -> Result<Self, ImportError> {
        // dodgr lists each direction.
        if is_directed || table.position("d_weighted").is_some() {
            return Ok(Self::AllForward);
        }
        if let Some(column) = table.optional(Column::Directed)? {
            return Ok(Self::Directed(column));
        }
        if let Some(column) = table.optional(Column::Oneway)? {
            let is_coded = table.position("one_way") == Some(column);
            return Ok(if is_coded { Self::Code(column) } else { Self::Oneway(column) });
        }
        // Before GMNS had `directed`, and in osm2gmns, 1 is forward, -1 backward and 0 both.
        Ok(table
            .position("dir_flag")
            .map_or(Self::Absent, |column| Self::Oneway(table.take("oneway", column))))
    }

    pub fn read(self, row: &Row) -> Result<Direction, String> {
        match self {
            Self::Absent => Ok(Direction::Both),
            Self::AllForward => Ok(Direction::Forward),
            Self::Directed(column) => match truth(&row.text(column)) {
                Some(true) => Ok(Direction::Forward),
                Some(false) => Ok(Direction::Both),
                None => Err(row
                    .complaint(column, "is neither true nor false; write one of those, or pass --directed")),
            },
            Self::Code(column) if row.text(column) == "2" => Ok(Direction::Both),
            Self::Code(column) if row.text(column) == "3" => Ok(Direction::Neither),
            Self::Code(column) | Self::Oneway(column) => oneway(&row.text(column))
                .ok_or_else(|| row.complaint(column, "is none of yes, no and -1; write one of those")),
        }
    }
}

fn oneway(cell: &str) -> Option<Direction> {
    if let Some(is_oneway) = truth(cell) {
        return Some(if is_oneway { Direction::Forward } else { Direction::Both });
    }
    match cell.to_lowercase().as_str() {
        "-1" | "-1.0" | "reverse" | "reversed" | "backward" | "tf" => Some(Direction::Backward),
        "forward" | "ft" => Some(Direction::Forward),
        "unknown" | "none" | "both" | "alternating" => Some(Direction::Both),
        // It changes with the hour, so neither direction can be relied on.
        "reversible" => Some(Direction::Neither),
        _ => is_absent(cell).then_some(Direction::Both),
    }
}

/// Whether there are rows that lead both ways, and the first `most` of them each have a row for the way back.
pub fn lists_both_directions(edges: &[Edge], directions: &[Direction], most: usize) -> bool {
    let two_way =
        edges.iter().zip(directions).filter(|&(edge, &way)| way == Direction::Both && edge.from != edge.to);
    let mut awaited: FxHashSet<_> = two_way.take(most).map(|(edge, _)| (edge.to, edge.from)).collect();
    let has_any = !awaited.is_empty();
    for edge in edges {
        awaited.remove(&(edge.from, edge.to));
    }
    has_any && awaited.is_empty()
}
