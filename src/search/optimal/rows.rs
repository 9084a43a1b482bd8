//! Costs between the sites that a search considers, a row at a time as it comes to need them.

use super::Search;
use crate::labels::{Direction, Probe, Sides, Targets};
use crate::network::Cost;
use crate::search::Nearby;

/// Turning the labels around costs about as much as this many plain rows, and makes each later row ten
/// times cheaper. Waiting until then never loses more than half.
const PLAIN_ROWS: usize = 5;

pub struct Rows<'a> {
    nearby: &'a Nearby<'a>,
    hub_count: usize,
    /// Positions among the gathered sites. A row has one cost for each.
    sites: Vec<u32>,
    /// The origin's row, the destination's row, and then the others as they were computed.
    costs: Vec<Cost>,
    sides: Sides<Side>,
    probe: Probe,
}

struct Side {
    /// For each site, the number of its row, or 0 if it has none yet.
    row_of: Vec<u32>,
    computed: usize,
    targets: Option<Targets>,
}

impl<'a> Rows<'a> {
    pub fn new(search: &'a Search, sites: Vec<u32>) -> Self {
        let gathered = sites.iter().map(|&site| search.nearby.sites()[site as usize]);
        let mut costs = Vec::with_capacity(16 * sites.len());
        costs.extend(gathered.clone().map(|site| site.from_origin));
        costs.extend(gathered.map(|site| site.to_destination));
        let side = |_| Side { row_of: vec![0; sites.len()], computed: 0, targets: None };
        let (sides, probe) = (Sides::new(search.is_symmetric, side), Probe::new(search.hub_count));
        Self { nearby: &search.nearby, hub_count: search.hub_count, sites, costs, sides, probe }
    }

    pub fn is_symmetric(&self) -> bool {
        self.sides.is_symmetric()
    }

    /// The costs from the origin to each site (`Out`), or from each site to the destination (`In`).
    pub fn of_end(&self, direction: Direction) -> &[Cost] {
        self.row(direction as usize)
    }

    /// The costs from (`Out`) or to (`In`) a site, which must have been prepared.
    pub fn of_site(&self, site: u32, direction: Direction) -> &[Cost] {
        self.row(self.sides[direction].row_of[site as usize] as usize)
    }

    fn row(&self, number: usize) -> &[Cost] {
        &self.costs[number * self.sites.len()..][..self.sites.len()]
    }

    pub fn prepare(&mut self, site: u32) {
        for &direction in self.sides.directions() {
            let side = &mut self.sides[direction];
            if side.row_of[site as usize] != 0 {
                return;
            }
            side.row_of[site as usize] = (self.costs.len() / self.sites.len()) as u32;
            let label = self.nearby.label(self.sites[site as usize], direction);
            let others = self.sites.iter().map(|&other| self.nearby.label(other, direction.opposite()));
            side.computed += 1;
            if side.computed > super::knob("PLAIN", PLAIN_ROWS) {
                let targets = side.targets.get_or_insert_with(|| Targets::new(self.hub_count, others));
                targets.push_row(label, &mut self.costs);
            } else {
                self.probe.load(label.entries());
                self.costs.extend(others.map(|other| self.probe.distance(other)));
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let targets =
            self.sides.directions().iter().filter_map(|&direction| self.sides[direction].targets.as_ref());
        size_of_val(&*self.costs) + targets.map(Targets::bytes).sum::<usize>()
    }
}
