//! Where one leaves the road for a place: beside its node, at its doors and gates, or else at its outline.

use super::outline::{Outline, along};
use crate::import::tagging::{DoorKind, Form};
use crate::network::snap::{Line, Seeker, Setting, Snapped, Snapper};
use crate::network::{Network, Point};

/// An outline is tried at each corner, and this often along its sides.
const SAMPLE_METERS: f64 = 20.0;
const MAX_SAMPLES: usize = 200;

/// How many entrances are kept, since each adds to the index and to every search that considers the place.
struct Quota {
    most: usize,
    /// The least distance between two of them.
    spacing_meters: f64,
    /// How much further from a road than the best one may be.
    slack_meters: f64,
}

const ONE: Quota = Quota { most: 1, spacing_meters: 0.0, slack_meters: 0.0 };
const DOORS: Quota = Quota { most: 3, spacing_meters: 50.0, slack_meters: 100.0 };
const GATES: Quota = Quota { most: 8, spacing_meters: 50.0, slack_meters: 200.0 };
const OPEN_SIDES: Quota = Quota { most: 6, spacing_meters: 120.0, slack_meters: 25.0 };

pub struct Footprint {
    pub setting: Setting,
    /// `None` for a place that is only a node.
    pub area: Option<Box<Area>>,
}

pub struct Area {
    pub form: Form,
    pub outline: Outline,
    pub doors: Vec<Door>,
}

#[derive(Clone, Copy)]
pub struct Door {
    pub point: Point,
    pub kind: DoorKind,
    pub setting: Setting,
}

#[derive(Default)]
pub struct Entrances {
    /// The best first. Each one's `meters` are those from the place's door or outline.
    pub spots: Vec<Snapped>,
    /// Set if the place is entered by one mapped door.
    pub only_door: Option<Point>,
}

pub struct Finder<'a> {
    pub network: &'a Network,
    pub snapper: Snapper<'a>,
    pub max_meters: f64,
}

/// A point of a place, and where it meets the road.
struct Candidate {
    start: Point,
    spot: Snapped,
}

impl Candidate {
    fn effort(&self) -> f64 {
        self.spot.meters + self.spot.handicap_meters
    }
}

impl Finder<'_> {
    /// There are none if no road is near enough.
    pub fn find(&self, middle: Point, Footprint { setting, area }: &Footprint) -> Entrances {
        let Some(area) = area else {
            return Entrances { spots: Vec::from_iter(self.snap(middle, *setting)), only_door: None };
        };
        let doors = |kinds: &[DoorKind]| -> Vec<Candidate> {
            let wanted = area.doors.iter().filter(|door| kinds.contains(&door.kind));
            wanted.filter_map(|door| self.leave_by(door, &area.outline)).collect()
        };
        let sides = || -> Vec<Candidate> {
            let candidate = |start| Some(Candidate { start, spot: self.snap(start, *setting)? });
            samples(&area.outline).into_iter().filter_map(candidate).collect()
        };
        let mapped = match area.form {
            Form::Building => Some(doors(&[DoorKind::Main]))
                .filter(|main| !main.is_empty())
                .unwrap_or_else(|| doors(&[DoorKind::Other, DoorKind::Gate])),
            Form::Grounds => doors(&[DoorKind::Main, DoorKind::Other, DoorKind::Gate]),
            Form::Forecourt => doors(&[DoorKind::Gate]),
        };
        let has_doors = !mapped.is_empty();
        let chosen = match area.form {
            Form::Grounds if has_doors => {
                let paths = sides().into_iter().filter(|side| self.leads_inside(&side.spot, &area.outline));
                choose(mapped.into_iter().chain(paths).collect(), middle, &GATES)
            }
            Form::Grounds => choose(sides(), middle, &OPEN_SIDES),
            _ if has_doors => choose(mapped, middle, &DOORS),
            Form::Forecourt => match self
                .snap(middle, *setting)
                .filter(|spot| area.outline.encloses(spot.point))
            {
                Some(aisle) => vec![Candidate { start: aisle.point, spot: Snapped { meters: 0.0, ..aisle } }],
                None => choose(sides(), middle, &ONE),
            },
            Form::Building => choose(sides(), middle, &ONE),
        };
        let only_door =
            (has_doors && chosen.len() == 1 && area.form == Form::Building).then(|| chosen[0].start);
        Entrances { spots: chosen.into_iter().map(|candidate| candidate.spot).collect(), only_door }
    }

    pub fn snap(&self, point: Point, setting: Setting) -> Option<Snapped> {
        self.snapper.snap_as(Seeker::Place(setting), point, self.max_meters)
    }

    /// The nearest road may run behind the building. One that the door faces is then worth a longer walk.
    fn leave_by(&self, door: &Door, outline: &Outline) -> Option<Candidate> {
        const LONGER_WALK_METERS: f64 = 50.0;
        let nearest = self.snap(door.point, door.setting)?;
        let is_behind =
            |spot: &Snapped| spot.meters > 3.0 && outline.encloses(along(door.point, spot.point, 0.5));
        let in_front = || {
            let spot = self.snap(along(door.point, nearest.point, -1.0), door.setting)?;
            let spot = Snapped { meters: door.point.meters_to(spot.point), ..spot };
            let is_near = spot.meters <= self.max_meters.min(nearest.meters + LONGER_WALK_METERS);
            (is_near && !is_behind(&spot)).then_some(spot)
        };
        let better = is_behind(&nearest).then(in_front).flatten();
        Some(Candidate { start: door.point, spot: better.unwrap_or(nearest) })
    }

    /// Whether a road crosses the outline at this spot, and does not only run along it.
    fn leads_inside(&self, spot: &Snapped, outline: &Outline) -> bool {
        let is_inner = |(a, b): (Point, Point)| {
            let is_a_side = outline.segments().any(|side| side == (a, b) || side == (b, a));
            [a, b].contains(&spot.point) && !is_a_side && outline.encloses(along(a, b, 0.5))
        };
        let line = |&(edge, _): &(usize, f64)| Line::of(&self.network.edges[edge], &self.network.points);
        spot.meters < 0.1 && spot.on.iter().flat_map(|on| line(on).segments()).any(is_inner)
    }
}

fn samples(outline: &Outline) -> Vec<Point> {
    let length: f64 = outline.segments().map(|(a, b)| a.meters_to(b)).sum();
    let spacing = SAMPLE_METERS.max(length / MAX_SAMPLES as f64);
    let between = outline.segments().flat_map(|(a, b)| {
        // An even number, so that the middle of a long side is tried.
        let parts =
            if a.meters_to(b) > spacing { 2 * (a.meters_to(b) / spacing / 2.0).ceil() as usize } else { 1 };
        (1..parts).map(move |part| along(a, b, part as f64 / parts as f64))
    });
    let stride = outline.points().count().div_ceil(MAX_SAMPLES).max(1);
    outline.points().step_by(stride).chain(between).collect()
}

/// The best candidate, and then time and again the one that is furthest from all that are chosen.
fn choose(mut candidates: Vec<Candidate>, middle: Point, quota: &Quota) -> Vec<Candidate> {
    // Along a frontage that is all as near to the road, this prefers the middle to a corner.
    let rank = |candidate: &Candidate| candidate.effort() + 0.1 * candidate.start.meters_to(middle);
    let Some(best) =
        (0..candidates.len()).min_by(|&a, &b| rank(&candidates[a]).total_cmp(&rank(&candidates[b])))
    else {
        return Vec::new();
    };
    let mut chosen = vec![candidates.swap_remove(best)];
    candidates.retain(|candidate| candidate.effort() <= chosen[0].effort() + quota.slack_meters);
    while chosen.len() < quota.most {
        let gap = |candidate: &Candidate| {
            chosen
                .iter()
                .map(|other| other.spot.point.meters_to(candidate.spot.point))
                .fold(f64::INFINITY, f64::min)
        };
        match candidates.iter().map(gap).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((furthest, meters)) if meters >= quota.spacing_meters => {
                chosen.push(candidates.swap_remove(furthest))
            }
            _ => break,
        }
    }
    chosen
}
