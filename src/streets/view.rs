//! The streets to draw on a map: those in view, with fewer side streets the more there are.

use rustc_hash::FxHashMap;

use super::Streets;
use super::importance::STEPS_PER_HALVING;
use crate::network::snap::Roads;
use crate::network::{Point, VertexId};

/// A box on the map. It spans the antimeridian if its west is the greater longitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub south_west: Point,
    pub north_east: Point,
}

#[derive(Debug, Default)]
pub struct View {
    /// Side streets, through roads and main roads. Where streets are left out, fewer count as main.
    pub lines: [Vec<Vec<Point>>; 3],
    /// The ends of the streets in view if none was left out, and otherwise nothing.
    pub vertices: Vec<VertexId>,
}

/// Through roads are the top quarter of the streets, and main roads the top eighth.
const CLASS_STEPS: [u8; 2] = [2 * STEPS_PER_HALVING, 3 * STEPS_PER_HALVING];

/// Points closer than this share of the view's height fall on one pixel.
const RESOLUTION: u32 = 2_000;

impl Streets {
    /// Where the network lies, but for a few stray vertices. `None` without coordinates.
    pub fn extent(&self) -> Option<Bounds> {
        const TURN: i64 = 3_600_000_000;
        let wrapped = |lon_e7: i64| (lon_e7 + TURN / 2).rem_euclid(TURN) - TURN / 2;
        let meridian = i64::from(self.points.first()?.lon_e7);
        let sample = self.points.iter().step_by(self.points.len().div_ceil(10_000));
        let trimmed = |mut values: Vec<i64>| {
            values.sort_unstable();
            let strays = values.len() / 200;
            [values[strays], values[values.len() - 1 - strays]]
        };
        let lats = trimmed(sample.clone().map(|point| point.lat_e7.into()).collect());
        let lons = trimmed(sample.map(|point| wrapped(i64::from(point.lon_e7) - meridian)).collect());
        let corner = |i: usize| Point { lat_e7: lats[i] as i32, lon_e7: wrapped(meridian + lons[i]) as i32 };
        Some(Bounds { south_west: corner(0), north_east: corner(1) })
    }

    /// The most important streets in and just around the box, up to `most` of them.
    pub fn view(&self, bounds: Bounds, most: usize) -> View {
        let mut shown = self.streets_around(bounds);
        let (mut view, mut hidden) = (View::default(), 0);
        if shown.len() > most {
            shown.select_nth_unstable_by_key(most, |&street| u8::MAX - self.importance[street]);
            // Streets of one importance are shown or hidden together, or the map would be patchy.
            hidden = self.importance[shown[most]];
            shown.retain(|&street| self.importance[street] > hidden);
        } else {
            view.vertices = shown.iter().flat_map(|&street| self.ends(street)).collect();
            view.vertices.sort_unstable();
            view.vertices.dedup();
        }
        let pixel = bounds.north_east.lat_e7.abs_diff(bounds.south_west.lat_e7) / RESOLUTION;
        let class_of = |street: usize| {
            CLASS_STEPS.iter().filter(|&&steps| self.importance[street] - hidden >= steps).count()
        };
        for (class, lines) in view.lines.iter_mut().enumerate() {
            let streets: Vec<_> = shown.iter().copied().filter(|&street| class_of(street) == class).collect();
            *lines = self.chains(&streets).into_iter().filter_map(|line| thinned(line, pixel)).collect();
        }
        view
    }

    fn streets_around(&self, Bounds { south_west, north_east }: Bounds) -> Vec<usize> {
        let tree = self.tree();
        if south_west.lon_e7 <= north_east.lon_e7 {
            return tree.edges_around(south_west, north_east).collect();
        }
        let west = tree.edges_around(south_west, Point { lon_e7: i32::MAX, ..north_east });
        let east = tree.edges_around(Point { lon_e7: i32::MIN, ..south_west }, north_east);
        let mut streets: Vec<_> = west.chain(east).collect();
        streets.sort_unstable();
        streets.dedup();
        streets
    }

    fn ends(&self, street: usize) -> [VertexId; 2] {
        [self.streets[street].from, self.streets[street].to]
    }

    /// Joins streets end to end, since one long line is cheaper to send and to draw than many short ones.
    fn chains(&self, streets: &[usize]) -> Vec<Vec<Point>> {
        let mut is_drawn: FxHashMap<usize, bool> = streets.iter().map(|&street| (street, false)).collect();
        let mut take =
            |street: usize| is_drawn.get_mut(&street).is_some_and(|drawn| !std::mem::replace(drawn, true));
        let mut chains = Vec::new();
        for &first in streets {
            if !take(first) {
                continue;
            }
            let mut chain: Vec<Point> = self.line(first).points().collect();
            for mut end in self.ends(first) {
                chain.reverse();
                while let Some(next) =
                    self.incident.get(end.index()).iter().map(|&n| n as usize).find(|&n| take(n))
                {
                    let joint = chain.len() - 1;
                    chain.splice(joint.., self.line(next).points());
                    if self.streets[next].from != end {
                        chain[joint..].reverse();
                    }
                    end = self.streets[next].other_end(end);
                }
            }
            chains.push(chain);
        }
        chains
    }
}

/// Without the points that are within a pixel of the one before. `None` if the line is a mere point.
fn thinned(mut line: Vec<Point>, pixel: u32) -> Option<Vec<Point>> {
    let end = line.pop()?;
    line.dedup_by(|a, b| a.lat_e7.abs_diff(b.lat_e7).max(a.lon_e7.abs_diff(b.lon_e7)) <= pixel);
    line.push(end);
    (line != [end, end]).then_some(line)
}
