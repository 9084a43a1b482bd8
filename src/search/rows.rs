//! The legs between the spots that a search considers, computed only as it comes to need them.
//!
//! A leg here runs from door to door and includes the stop cost at its end. From a spot to itself it is 0,
//! since visits in a row at one place are one stop.

use super::atlas::Waypoint;
use super::nearby::{Nearby, Spot};
use crate::labels::{Direction, Label, Probe, Sides, Targets};
use crate::network::{Cost, UNREACHABLE};

const UNKNOWN: Cost = Cost::MAX;

/// Turning the labels around costs about as much as this many whole rows, and makes each later row ten
/// times cheaper. Doing so once that much was spent on single costs never loses more than half.
const ROWS_TO_PAY_OFF: usize = 12;
/// A search for more needs is all but sure to use that many rows.
const MANY_NEEDS: usize = 9;

/// A position in a row.
pub type Column = u32;

/// The spots that have a column. Those on one site share it, unless something is paid between them.
#[derive(Default)]
pub struct Columns(Vec<Spot>);

impl Columns {
    /// Spots must come in the order of [`Nearby::spots`].
    #[inline]
    pub fn add(&mut self, spot: &Spot, nearby: &Nearby) -> Column {
        let is_free = |spot: &Spot| spot.walk == 0 && nearby.query().stop_cost == 0;
        let is_shared =
            self.0.last().is_some_and(|last| last.site == spot.site && is_free(last) && is_free(spot));
        if !is_shared {
            self.0.push(*spot);
        }
        self.0.len() as Column - 1
    }
}

/// Where a spot's two rows begin in [`Rows::costs`].
#[derive(Clone, Copy, Default)]
pub struct RowStarts {
    /// The legs from the spot to each column.
    pub from: usize,
    /// The legs from each column to the spot.
    pub to: usize,
}

pub struct Rows<'a> {
    roads: Roads<'a>,
    /// How many single costs to compute before turning the labels around.
    patience: usize,
    costs: Vec<Cost>,
    sides: Sides<Side>,
}

/// All that a leg's cost is made of, by column.
struct Roads<'a> {
    nearby: &'a Nearby<'a>,
    labels: Sides<Vec<Label<'a>>>,
    /// Empty if nothing is paid but the road.
    walks: Vec<Cost>,
    /// The columns in mid-street, between which there may be a way that labels do not know.
    midway: Vec<(Column, Waypoint)>,
}

struct Side {
    rows: Vec<Row>,
    probe: Probe,
    /// The column whose label the probe holds.
    probed: Option<Column>,
    /// How many costs the probe has computed.
    singles: usize,
    targets: Option<Targets>,
}

#[derive(Clone, Copy, Default)]
struct Row {
    /// 0 if the row was not begun.
    number: u32,
    /// How many of its costs are known.
    known: u32,
}

impl<'a> Rows<'a> {
    pub fn new(nearby: &'a Nearby<'a>, Columns(spots): &Columns) -> Self {
        let mut costs = Vec::with_capacity(32 * spots.len());
        costs.extend(spots.iter().map(|spot| spot.from_origin));
        costs.extend(spots.iter().map(|spot| spot.to_destination));
        let side = |_| Side {
            rows: vec![Row::default(); spots.len()],
            probe: Probe::new(nearby.hub_count()),
            probed: None,
            singles: 0,
            targets: None,
        };
        let rows_to_wait = if nearby.query().needs.len() > MANY_NEEDS { 1 } else { ROWS_TO_PAY_OFF };
        Self {
            roads: Roads::new(nearby, spots),
            patience: spots.len() * rows_to_wait,
            costs,
            sides: Sides::new(nearby.is_symmetric(), side),
        }
    }

    pub fn width(&self) -> usize {
        self.sides[Direction::Out].rows.len()
    }

    /// Row after row. Apart from those of [`Self::ends`], only what was filled in is valid.
    #[inline]
    pub fn costs(&self) -> &[Cost] {
        &self.costs
    }

    /// The legs from the origin, and those to the destination.
    pub fn ends(&self) -> RowStarts {
        RowStarts { from: 0, to: self.width() }
    }

    pub fn begin(&mut self, column: Column) -> RowStarts {
        RowStarts { from: self.begin_row(column, Direction::Out), to: self.begin_row(column, Direction::In) }
    }

    /// Fills in the legs both ways between a column whose rows were begun and some others.
    pub fn fill(&mut self, column: Column, others: &[Column]) {
        for &direction in self.sides.directions() {
            let side = &mut self.sides[direction];
            if side.singles >= self.patience {
                self.whole(column, direction);
                continue;
            }
            let width = side.rows.len();
            let row = &mut side.rows[column as usize];
            if row.known as usize == width {
                continue;
            }
            let (own, far) = self.roads.labels(column, direction);
            let costs = &mut self.costs[row.number as usize * width..][..width];
            for &other in others {
                if costs[other as usize] == UNKNOWN {
                    if side.probed.replace(column) != Some(column) {
                        side.probe.load(own);
                    }
                    let by_hubs = side.probe.distance(far[other as usize]);
                    costs[other as usize] = self.roads.leg(column, other, direction, by_hubs);
                    row.known += 1;
                    side.singles += 1;
                }
            }
        }
    }

    /// The legs from a column to all (`Out`), or from all to it (`In`).
    #[inline]
    pub fn whole(&mut self, column: Column, direction: Direction) -> &[Cost] {
        let (start, width) = (self.begin_row(column, direction), self.width());
        // In a symmetric graph, the one side that is kept is that of the out-labels.
        let direction = if self.sides.is_symmetric() { Direction::Out } else { direction };
        let (side, costs) = (&mut self.sides[direction], &mut self.costs[start..][..width]);
        if side.rows[column as usize].known as usize != width {
            let (own, far) = self.roads.labels(column, direction);
            let hub_count = self.roads.nearby.hub_count();
            side.targets.get_or_insert_with(|| Targets::new(hub_count, far.iter().copied())).row(own, costs);
            self.roads.make_legs(column, direction, costs);
            side.rows[column as usize].known = width as u32;
        }
        costs
    }

    pub fn bytes(&self) -> usize {
        let targets =
            self.sides.directions().iter().filter_map(|&direction| self.sides[direction].targets.as_ref());
        size_of_val(&*self.costs) + targets.map(Targets::bytes).sum::<usize>()
    }

    #[inline]
    fn begin_row(&mut self, column: Column, direction: Direction) -> usize {
        let width = self.width();
        let row = &mut self.sides[direction].rows[column as usize];
        if row.number == 0 {
            row.number = (self.costs.len() / width) as u32;
            self.costs.resize(self.costs.len() + width, UNKNOWN);
        }
        row.number as usize * width
    }
}

impl<'a> Roads<'a> {
    fn new(nearby: &'a Nearby<'a>, spots: &[Spot]) -> Self {
        let labels = |direction| spots.iter().map(|spot| nearby.label(spot.site, direction)).collect();
        let waypoints = (0..).zip(spots).map(|(column, spot)| (column, nearby.station(spot).at));
        let midway: Vec<_> = waypoints.filter(|(_, at)| matches!(at, Waypoint::Midway(_))).collect();
        let is_only_road =
            nearby.query().stop_cost == 0 && midway.is_empty() && spots.iter().all(|spot| spot.walk == 0);
        let walks = if is_only_road { Vec::new() } else { spots.iter().map(|spot| spot.walk).collect() };
        Self { nearby, labels: Sides::new(nearby.is_symmetric(), labels), walks, midway }
    }

    /// A column's own label, and those of all columns that it pairs with.
    #[inline]
    fn labels(&self, column: Column, direction: Direction) -> (Label<'a>, &[Label<'a>]) {
        (self.labels[direction][column as usize], &self.labels[direction.opposite()])
    }

    /// The leg from `own` to `other` (`Out`) or back (`In`), given what their labels make the road.
    #[inline]
    fn leg(&self, own: Column, other: Column, direction: Direction, by_hubs: Cost) -> Cost {
        if self.walks.is_empty() {
            return by_hubs;
        }
        if own == other {
            return 0;
        }
        let road = match (self.midway_point(own), self.midway_point(other)) {
            (Some(own), Some(other)) => self.along_one_street(own, other, direction, by_hubs),
            _ => by_hubs,
        };
        let paid = self.walks[own as usize] + self.nearby.query().stop_cost + self.walks[other as usize];
        (road + paid).min(UNREACHABLE)
    }

    /// Does the same to a whole row of costs by hubs.
    fn make_legs(&self, own: Column, direction: Direction, row: &mut [Cost]) {
        if self.walks.is_empty() {
            return;
        }
        if let Some(here) = self.midway_point(own) {
            for &(other, there) in &self.midway {
                row[other as usize] = self.along_one_street(here, there, direction, row[other as usize]);
            }
        }
        let paid_anyway = self.walks[own as usize] + self.nearby.query().stop_cost;
        for (cost, walk) in row.iter_mut().zip(&self.walks) {
            *cost = (*cost + paid_anyway + walk).min(UNREACHABLE);
        }
        row[own as usize] = 0;
    }

    #[inline]
    fn midway_point(&self, column: Column) -> Option<Waypoint> {
        let found = self.midway.binary_search_by_key(&column, |&(column, _)| column);
        found.ok().map(|at| self.midway[at].1)
    }

    fn along_one_street(&self, own: Waypoint, other: Waypoint, direction: Direction, by_hubs: Cost) -> Cost {
        let atlas = &self.nearby.query().atlas;
        match direction {
            Direction::Out => atlas.road(own, other, by_hubs),
            Direction::In => atlas.road(other, own, by_hubs),
        }
    }
}
