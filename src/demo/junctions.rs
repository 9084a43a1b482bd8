//! Turns lines that cross into streets that meet.

use std::collections::BTreeMap;

use rand::RngExt;

use super::Random;
use super::layout::{Class, District, Road};
use super::plane::Spot;

/// Segments are compared only with those in the same square of this size.
const CELL: f64 = 50.0;
/// A dead end shorter than this is a slip of the pen.
const MIN_DEAD_END: f64 = 75.0;

#[derive(Default)]
pub struct StreetMap {
    pub junctions: Vec<Spot>,
    pub streets: Vec<Street>,
}

#[derive(Clone)]
pub struct Street {
    pub from: usize,
    pub to: usize,
    pub class: Class,
    /// The road that it is a part of, by its position in the layout.
    pub road: usize,
    /// Both ends included.
    pub course: Vec<Spot>,
}

impl Street {
    pub fn length(&self) -> f64 {
        self.course.windows(2).map(|pair| (pair[1] - pair[0]).radius()).sum()
    }

    pub fn middle(&self) -> Spot {
        let last = self.course.len() - 1;
        (self.course[last / 2] + self.course[last.div_ceil(2)]) * 0.5
    }
}

/// A junction on a road: how many steps along the road it is, and its number.
type Cut = (f64, usize);

pub fn join(roads: &[Road], random: &mut Random) -> StreetMap {
    let mut map = StreetMap::default();
    for (number, (road, mut cuts)) in roads.iter().zip(map.add_crossings(roads)).enumerate() {
        let (start, end) = (road.course[0], road.course[road.course.len() - 1]);
        let first = map.add_junction(start);
        let last = if (end - start).radius() < 1.0 { first } else { map.add_junction(end) };
        cuts.extend([(0.0, first), ((road.course.len() - 1) as f64, last)]);
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        for pair in cuts.windows(2) {
            let [(start, from), (end, to)] = [pair[0], pair[1]];
            let bends = road.course.iter().take(end.ceil() as usize).skip(start as usize + 1).copied();
            let course = [map.junctions[from]].into_iter().chain(bends).chain([map.junctions[to]]).collect();
            let street = Street { from, to, class: road.class, road: number, course };
            let is_end = from != last && from == first || to != first && to == last;
            let is_slip = is_end && street.length() < MIN_DEAD_END;
            if !is_slip {
                map.build(street, road.district, random);
            }
        }
    }
    map.connected_part()
}

impl StreetMap {
    pub fn add_junction(&mut self, spot: Spot) -> usize {
        self.junctions.push(spot);
        self.junctions.len() - 1
    }

    /// Adds a junction wherever two roads cross, and lists those on each road.
    fn add_crossings(&mut self, roads: &[Road]) -> Vec<Vec<Cut>> {
        let cell = |meters: f64| (meters / CELL).floor() as i32;
        let span = |a: f64, b: f64| cell(a.min(b))..=cell(a.max(b));
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        for (number, road) in roads.iter().enumerate() {
            for (step, ends) in road.course.windows(2).enumerate() {
                for x in span(ends[0].x, ends[1].x) {
                    for y in span(ends[0].y, ends[1].y) {
                        cells.entry((x, y)).or_default().push((number, step, ends[0], ends[1] - ends[0]));
                    }
                }
            }
        }
        let mut cuts = vec![Vec::new(); roads.len()];
        for (here, segments) in cells {
            for (seen, &(road, step, start, run)) in segments.iter().enumerate() {
                for &(other, other_step, other_start, other_run) in &segments[..seen] {
                    let may_meet = match (roads[road].district, roads[other].district) {
                        (Some(a), Some(b)) => a == b,
                        _ => true,
                    };
                    let [share, other_share] =
                        [other_run, run].map(|by| (other_start - start).cross(by) / run.cross(other_run));
                    let crosses = [share, other_share].iter().all(|share| (0.0..1.0).contains(share));
                    let spot = start + run * share;
                    if road != other && may_meet && crosses && (cell(spot.x), cell(spot.y)) == here {
                        let junction = self.add_junction(spot);
                        cuts[road].push((step as f64 + share, junction));
                        cuts[other].push((other_step as f64 + other_share, junction));
                    }
                }
            }
        }
        cuts
    }

    /// No real grid is complete: some of its streets were never built, and some end half way.
    fn build(&mut self, mut street: Street, district: Option<District>, random: &mut Random) {
        if let Some(district) = district {
            let (missing, unfinished) = match district {
                District::OldTown => (0.1, 0.0),
                District::Sector { suburban: false, .. } => (0.13, 0.04),
                District::Sector { suburban: true, .. } => (0.14, 0.2),
            };
            if District::at(street.middle()) != Some(district) || random.random_bool(missing) {
                return;
            }
            if street.course.len() > 5 && random.random_bool(unfinished) {
                street.course.truncate(street.course.len() - 2);
                street.to = self.add_junction(street.course[street.course.len() - 1]);
            }
        }
        self.streets.push(street);
    }

    /// What can be reached from the first street, which is part of the ring road, and has a way back.
    fn connected_part(self) -> Self {
        let [reached, returning] = [false, true].map(|backwards| self.reach(backwards));
        let mut kept = Self::default();
        let keep =
            |(old, &spot): (usize, _)| (reached[old] && returning[old]).then(|| kept.add_junction(spot));
        let numbers: Vec<Option<usize>> = self.junctions.iter().enumerate().map(keep).collect();
        let renumber =
            |street: Street| Some(Street { from: numbers[street.from]?, to: numbers[street.to]?, ..street });
        kept.streets = self.streets.into_iter().filter_map(renumber).collect();
        kept
    }

    fn reach(&self, backwards: bool) -> Vec<bool> {
        let mut onwards = vec![Vec::new(); self.junctions.len()];
        for street in &self.streets {
            let (near, far) = if backwards { (street.to, street.from) } else { (street.from, street.to) };
            onwards[near].push(far);
            if street.class != Class::OneWayLane {
                onwards[far].push(near);
            }
        }
        let (mut reached, mut pending) = (vec![false; onwards.len()], vec![self.streets[0].from]);
        while let Some(junction) = pending.pop() {
            reached[junction] = true;
            pending.append(&mut onwards[junction]);
        }
        reached
    }
}
