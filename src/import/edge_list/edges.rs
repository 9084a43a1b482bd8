//! A table of edges. Rows are read as they stand, and what takes the whole file to tell is settled after.

use super::closures;
use super::cost_columns::CostColumns;
use super::direction::{Direction, Signpost, lists_both_directions};
use super::shapes::{self, ShapeReader};
use crate::import::error::ImportError;
use crate::import::limits;
use crate::import::summary::Summary;
use crate::import::table::{Column, Dialect, NumericColumn, Row, Table, is_absent};
use crate::import::vertices::Vertices;
use crate::network::Edge;

pub const COLUMNS: [Column; 7] = [
    Column::From,
    Column::To,
    Column::Cost,
    Column::ReverseCost,
    Column::Oneway,
    Column::Directed,
    Column::Geometry,
];

pub struct Options<'a> {
    pub directed: bool,
    pub closed_cost: Option<f64>,
    pub cost_unit: &'a str,
    pub dialect: &'a Dialect,
}

/// Some of the edges may be closed both ways.
pub fn read(
    mut table: Table,
    options: &Options,
    vertices: &mut Vertices,
    summary: &mut Summary,
) -> Result<Vec<Edge>, ImportError> {
    let (from, to) = (table.required(Column::From)?, table.required(Column::To)?);
    let mut costs = Costs::find(&mut table, options)?;
    let mut shapes = ShapeReader::find(&mut table, !vertices.points.is_empty())?;
    let (mut edges, mut owned) = (Vec::new(), limits::Owned::default());
    table.for_each_row(|row| {
        let (from, to) = (vertices.mention(&row.filled(from)?)?, vertices.mention(&row.filled(to)?)?);
        let (forward, backward) = costs.read(row, edges.len())?;
        let shape = shapes.read(row)?;
        owned.add(size_of_val(&shape[..]), edges.len(), "edges")?;
        limits::push(&mut edges, Edge { from, to, forward, backward, shape }, "edges")
    })?;
    table.report(summary);
    if edges.is_empty() && vertices.names.len() > 1 {
        summary.notes.push(format!("{} has no edges", table.path.display()));
    }
    costs.settle(&mut edges, &table, options, summary)?;
    if let Some((line, reason)) = shapes.given_up {
        summary
            .notes
            .push(table.error_at(line, format!("shapes are not used, because {reason}")).to_string());
        edges.iter_mut().for_each(|edge| edge.shape = Box::default());
    }
    shapes::fit(&mut edges, vertices, summary);
    Ok(edges)
}

/// Reads the cells that decide what each direction costs.
struct Costs {
    forward: NumericColumn,
    back: WayBack,
    takes_negative: bool,
}

enum WayBack {
    /// At the same cost, where the row leads back at all.
    Signposted(Signpost, Vec<Direction>),
    Priced {
        backward: Box<NumericColumn>,
        /// The true cost of each row, if the pair only tells what is closed.
        gated: Option<(Box<NumericColumn>, Vec<f64>)>,
    },
}

impl Costs {
    fn find(table: &mut Table, options: &Options) -> Result<Self, ImportError> {
        let (forward, back) = match CostColumns::find(table, options.dialect, options.cost_unit)? {
            CostColumns::One(cost) => {
                (cost, WayBack::Signposted(Signpost::find(table, options.directed)?, Vec::new()))
            }
            CostColumns::Pair { forward, backward } => {
                (forward, WayBack::Priced { backward: table.numeric(backward).into(), gated: None })
            }
            CostColumns::Gated { cost, forward, backward } => {
                let gated = Some((table.numeric(cost).into(), Vec::new()));
                (forward, WayBack::Priced { backward: table.numeric(backward).into(), gated })
            }
        };
        // Elsewhere, a negative cost is more likely a mistake than pgRouting's way to close a road.
        let has = |name| table.position(name).is_some();
        let is_pgrouting = (has("id") || has("gid")) && has("source") && has("target") && has("cost");
        let takes_negative = is_pgrouting
            || matches!(back, WayBack::Priced { .. })
            || options.closed_cost.is_some_and(|cost| cost < 0.0);
        Ok(Self { forward: table.numeric(forward), back, takes_negative })
    }

    fn read(&mut self, row: &Row, number: usize) -> Result<(f64, f64), String> {
        let forward = read_cost(&mut self.forward, row, number)?;
        if forward < 0.0 && !self.takes_negative {
            let problem = "is negative; make it 0 or more, or if it closes the edge pass --closed-cost=-1";
            return Err(row.complaint(self.forward.index, problem));
        }
        match &mut self.back {
            WayBack::Signposted(signpost, directions) => {
                directions.push(signpost.read(row)?);
                Ok((forward, Edge::CLOSED))
            }
            WayBack::Priced { backward, gated } => {
                if is_absent(&row.text(backward.index)) {
                    let problem = "is no cost; repeat the forward cost, or write -1 to close the way back";
                    return Err(row.complaint(backward.index, problem));
                }
                if let Some((column, costs)) = gated {
                    costs.push(read_cost(column, row, number)?);
                }
                Ok((forward, read_cost(backward, row, number)?))
            }
        }
    }

    fn settle(
        self,
        edges: &mut [Edge],
        table: &Table,
        options: &Options,
        summary: &mut Summary,
    ) -> Result<(), ImportError> {
        let corrections = |column: NumericColumn| {
            column.corrections().map_err(|(line, problem)| table.error_at(line, problem))
        };
        for correction in corrections(self.forward)? {
            edges[correction.row].forward = correction.value;
        }
        match self.back {
            WayBack::Signposted(signpost, mut directions) => {
                closures::apply(edges, options.closed_cost, summary);
                heed_listed_directions(edges, &mut directions, signpost, table, summary);
                edges.iter_mut().zip(directions).for_each(|(edge, direction)| direction.apply(edge));
            }
            WayBack::Priced { backward, gated } => {
                for correction in corrections(*backward)? {
                    edges[correction.row].backward = correction.value;
                }
                closures::apply(edges, options.closed_cost, summary);
                if options.closed_cost.is_none() {
                    closures::close_prohibitive(edges, summary);
                }
                if let Some((column, mut costs)) = gated {
                    for correction in corrections(*column)? {
                        costs[correction.row] = correction.value;
                    }
                    reprice(edges, &costs);
                    closures::apply(edges, None, summary);
                }
            }
        }
        Ok(())
    }
}

/// Infinity, as R, pandas and PostgreSQL write it, is [`Edge::CLOSED`].
fn read_cost(column: &mut NumericColumn, row: &Row, number: usize) -> Result<f64, String> {
    let text = row.text(column.index);
    if text.eq_ignore_ascii_case("inf") || text.eq_ignore_ascii_case("infinity") {
        return Ok(Edge::CLOSED);
    }
    column.read(row, number)
}

/// Gives each open direction its row's cost.
fn reprice(edges: &mut [Edge], costs: &[f64]) {
    for (edge, &cost) in edges.iter_mut().zip(costs) {
        for open in [&mut edge.forward, &mut edge.backward].into_iter().filter(|old| old.is_finite()) {
            *open = cost;
        }
    }
}

/// osmnx has a row for each direction of a two-way street, each with its own cost. Of any other table that
/// looks so, the user is told.
fn heed_listed_directions(
    edges: &[Edge],
    directions: &mut [Direction],
    signpost: Signpost,
    table: &Table,
    summary: &mut Summary,
) {
    const SAMPLE: usize = 1000;
    let is_osmnx = ["u", "v", "key"].iter().all(|name| table.position(name).is_some());
    if is_osmnx && lists_both_directions(edges, directions, usize::MAX) {
        for (direction, _) in directions.iter_mut().zip(edges).filter(|(_, edge)| edge.from != edge.to) {
            if *direction == Direction::Both {
                *direction = Direction::Forward;
            }
        }
    } else if matches!(signpost, Signpost::Absent) {
        let is_gmns = table.position("from_node_id").is_some();
        if is_osmnx || is_gmns || lists_both_directions(edges, directions, SAMPLE) {
            summary.notes.push(format!(
                "{}: every row was taken to lead both ways; if each is one direction, pass --directed",
                table.path.display()
            ));
        }
    }
}
