//! The town's roads as lines on the drawing board: main roads, and a grid for each district between them.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use rand::RngExt;

use super::Random;
use super::plane::Spot;

/// The road along the old walls.
pub const WALL_RADIUS: f64 = 470.0;
pub const RING_RADIUS: f64 = 1_500.0;
/// Where the roads out of town end. No district reaches this far.
pub const EXTENT: f64 = 2_750.0;
/// The directions of the roads out of town, ascending. The last three cross the river.
const RADIALS: [f64; 7] = [27.0, 71.0, 113.0, 158.0, 224.0, 266.0, 309.0];
/// From the middle of the river to the road on either bank.
pub const BANK: f64 = 80.0;
/// As (distance from the centre, direction, radius).
pub const PARKS: [(f64, f64, f64); 5] = [
    (900.0, 93.0, 190.0),
    (1_120.0, 2.0, 150.0),
    (1_190.0, 246.0, 140.0),
    (1_900.0, 137.0, 170.0),
    (1_950.0, 288.0, 150.0),
];
/// The length of the straight pieces that make up a line.
const STEP: f64 = 22.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ring,
    Main,
    Residential,
    Lane,
    OneWayLane,
}

impl Class {
    pub fn kilometers_per_hour(self) -> f64 {
        match self {
            Self::Ring => 65.0,
            Self::Main => 42.0,
            Self::Residential => 24.0,
            Self::Lane | Self::OneWayLane => 15.0,
        }
    }
}

/// An area that main roads enclose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum District {
    OldTown,
    Sector { after_radial: usize, suburban: bool, north_bank: bool },
}

impl District {
    /// `None` in the river, in a park or in the fields.
    pub fn at(spot: Spot) -> Option<Self> {
        let (radius, degrees, above_river) = (spot.radius(), spot.degrees(), spot.y - river(spot.x));
        let in_park =
            |&(distance, direction, size): &_| (spot - Spot::polar(distance, direction)).radius() < size;
        if above_river.abs() < BANK || radius > outskirts(degrees) || PARKS.iter().any(in_park) {
            return None;
        }
        if radius < WALL_RADIUS {
            return Some(Self::OldTown);
        }
        let after_radial = RADIALS.iter().rposition(|&radial| radial <= degrees).unwrap_or(RADIALS.len() - 1);
        Some(Self::Sector { after_radial, suburban: radius > RING_RADIUS, north_bank: above_river > 0.0 })
    }
}

pub struct Road {
    pub class: Class,
    /// The district whose grid it is part of, and whose bounds it slightly oversteps. `None` for a main road.
    pub district: Option<District>,
    pub course: Vec<Spot>,
}

pub fn roads(random: &mut Random) -> Vec<Road> {
    let main = |class, course| Road { class, district: None, course };
    let circle =
        |radius: f64| trace(0.0, TAU * radius, |arc| Spot::polar(radius, (arc / radius).to_degrees()));
    let mut roads = vec![main(Class::Ring, circle(RING_RADIUS)), main(Class::Main, circle(WALL_RADIUS))];
    for degrees in RADIALS {
        roads
            .push(main(Class::Main, trace(WALL_RADIUS - 9.0, EXTENT, |radius| Spot::polar(radius, degrees))));
    }
    for side in [BANK, -BANK] {
        roads.push(main(Class::Main, trace(-EXTENT, EXTENT, |x| Spot { x, y: river(x) + side })));
    }
    let samples = (1..60)
        .flat_map(|ring| (0..120).map(move |ray| Spot::polar(f64::from(ring) * 50.0, f64::from(ray) * 3.0)));
    for district in samples.filter_map(District::at).collect::<BTreeSet<_>>() {
        roads.extend(grid(district, random));
    }
    roads
}

/// How far north the middle of the river is.
pub fn river(x: f64) -> f64 {
    -650.0 + 175.0 * (1.0 - (x / 480.0).cos()) + 0.05 * x
}

/// How far the houses reach, which is farthest along the roads out of town.
fn outskirts(degrees: f64) -> f64 {
    let ribbons: f64 = RADIALS.iter().map(|radial| (-((degrees - radial) / 9.0).powi(2)).exp()).sum();
    let angle = degrees.to_radians();
    2_050.0 + 380.0 * ribbons + 210.0 * (2.0 * angle + 0.9).sin() + 110.0 * (5.0 * angle).sin()
}

/// Two families of roughly parallel streets, square to the radial road beside them.
fn grid(district: District, random: &mut Random) -> Vec<Road> {
    let (heading, spacings, sway) = match district {
        District::OldTown => (18.0, [58.0, 70.0], 7.0),
        District::Sector { after_radial, suburban, .. } => {
            let radial = RADIALS[(after_radial + random.random_range(0..2)) % RADIALS.len()];
            if suburban { (radial, [150.0, 78.0], 48.0) } else { (radial, [72.0, 112.0], 10.0) }
        }
    };
    let mut roads = Vec::new();
    for (heading, spacing) in [heading, heading + 90.0].into_iter().zip(spacings) {
        let (ahead, aside) = (Spot::polar(1.0, heading), Spot::polar(1.0, heading + 90.0));
        let (wavelength, phase) = (random.random_range(150.0..260.0), random.random_range(0.0..6.0));
        let mut offset = -EXTENT;
        for number in 0.. {
            offset += spacing * random.random_range(0.8..1.25);
            if offset > EXTENT {
                break;
            }
            // No street runs right beside the radial, or sways into it at a glancing angle.
            if offset.abs() < 45.0 && district != District::OldTown {
                continue;
            }
            let sway = sway * (offset / 300.0).abs().min(1.0);
            let at =
                |along: f64| ahead * along + aside * (offset + sway * (along / wavelength + phase).sin());
            let mut course = trace(-EXTENT, EXTENT, at);
            if number % 2 == 1 {
                course.reverse();
            }
            let class = match district {
                District::OldTown if number % 5 == 0 => Class::Lane,
                District::OldTown => Class::OneWayLane,
                District::Sector { .. } => Class::Residential,
            };
            roads.extend(within(district, &course).map(|course| Road {
                class,
                district: Some(district),
                course,
            }));
        }
    }
    roads
}

/// The parts of a line that lie in a district, each with one step more at either end.
fn within(district: District, course: &[Spot]) -> impl Iterator<Item = Vec<Spot>> {
    let inside: Vec<_> =
        (1..course.len() - 1).filter(|&at| District::at(course[at]) == Some(district)).collect();
    let runs: Vec<_> =
        inside.chunk_by(|a, b| a + 1 == *b).map(|run| run[0] - 1..run[run.len() - 1] + 2).collect();
    runs.into_iter().map(|run| course[run].to_vec())
}

pub fn trace(from: f64, to: f64, at: impl Fn(f64) -> Spot) -> Vec<Spot> {
    let steps = ((to - from) / STEP).ceil();
    (0..=steps as u32).map(|step| at(from + (to - from) * f64::from(step) / steps)).collect()
}
