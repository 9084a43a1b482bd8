//! Costs between the sites that a search considers, computed only as it comes to need them.

use super::Search;
use crate::labels::{Direction, Label, Probe, Sides, Targets};
use crate::network::Cost;

const UNKNOWN: Cost = Cost::MAX;

/// Turning the labels around costs about as much as this many whole rows, and makes each later row ten
/// times cheaper. Doing so once that much was spent on single costs never loses more than half.
const ROWS_TO_PAY_OFF: usize = 12;
/// A search for more needs is all but sure to use that many rows.
const MANY_NEEDS: usize = 9;

pub struct Rows<'a> {
    hub_count: usize,
    site_count: usize,
    /// How many single costs to compute before turning the labels around.
    patience: usize,
    costs: Vec<Cost>,
    labels: Sides<Vec<Label<'a>>>,
    sides: Sides<Side>,
}

struct Side {
    rows: Vec<Row>,
    probe: Probe,
    /// The site whose label the probe holds.
    probed: Option<u32>,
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
    /// `sites` are positions among those gathered. From here on a site is a position in `sites`.
    pub fn new(search: &'a Search, sites: &[u32]) -> Self {
        let gathered = sites.iter().map(|&site| search.nearby.sites()[site as usize]);
        let mut costs = Vec::with_capacity(32 * sites.len());
        costs.extend(gathered.clone().map(|site| site.from_origin));
        costs.extend(gathered.map(|site| site.to_destination));
        let labels = |direction| sites.iter().map(|&site| search.nearby.label(site, direction)).collect();
        let side = |_| Side {
            rows: vec![Row::default(); sites.len()],
            probe: Probe::new(search.index.vertex_count),
            probed: None,
            singles: 0,
            targets: None,
        };
        Self {
            hub_count: search.index.vertex_count,
            site_count: sites.len(),
            patience: sites.len() * if search.query.needs.len() > MANY_NEEDS { 1 } else { ROWS_TO_PAY_OFF },
            costs,
            labels: Sides::new(search.index.symmetric, labels),
            sides: Sides::new(search.index.symmetric, side),
        }
    }

    /// Row after row, with one cost for each site. First come the costs from the origin, and then those
    /// to the destination. In the other rows, only what was filled in is valid.
    pub fn costs(&self) -> &[Cost] {
        &self.costs
    }

    /// Where the costs from a site, and those to it, begin.
    pub fn begin(&mut self, site: u32) -> [usize; 2] {
        Direction::BOTH.map(|direction| {
            let row = &mut self.sides[direction].rows[site as usize];
            if row.number == 0 {
                row.number = (self.costs.len() / self.site_count) as u32;
                self.costs.resize(self.costs.len() + self.site_count, UNKNOWN);
            }
            row.number as usize * self.site_count
        })
    }

    /// Fills in the costs both ways between a site whose rows were begun and some others.
    pub fn fill(&mut self, site: u32, others: &[u32]) {
        let count = self.site_count;
        for &direction in self.sides.directions() {
            let side = &mut self.sides[direction];
            let row = &mut side.rows[site as usize];
            if row.known as usize == count {
                continue;
            }
            let (own, far) = (self.labels[direction][site as usize], &self.labels[direction.opposite()]);
            let costs = &mut self.costs[row.number as usize * count..][..count];
            if side.singles >= self.patience {
                side.targets
                    .get_or_insert_with(|| Targets::new(self.hub_count, far.iter().copied()))
                    .row(own, costs);
                row.known = count as u32;
                continue;
            }
            for &other in others {
                if costs[other as usize] == UNKNOWN {
                    if side.probed.replace(site) != Some(site) {
                        side.probe.load(own);
                    }
                    costs[other as usize] = side.probe.distance(far[other as usize]);
                    row.known += 1;
                    side.singles += 1;
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let targets =
            self.sides.directions().iter().filter_map(|&direction| self.sides[direction].targets.as_ref());
        size_of_val(&*self.costs) + targets.map(Targets::bytes).sum::<usize>()
    }
}
