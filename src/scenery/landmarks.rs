//! Makes one landmark of all that has one name and lies together: a street's pieces, and its houses.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Landmark, SEPARATOR};
use crate::network::{Address, FeatureKind, Point, Scenery, Shape};

/// Namesakes are one landmark if they lie in touching squares of this side, in ten-millionths of a degree.
const CELL: i32 = 50_000;

pub struct Gathered<'a> {
    pub landmark: Landmark<'a>,
    /// In ascending order of number, each number once.
    pub houses: Vec<&'a Address>,
}

/// A line of a feature, or a house.
enum Part<'a> {
    Line(&'a [Point]),
    House(&'a Address),
}

impl Part<'_> {
    fn points(&self) -> &[Point] {
        match self {
            Self::Line(line) => line,
            Self::House(house) => std::slice::from_ref(&house.point),
        }
    }
}

pub fn gather(scenery: &Scenery) -> Vec<Gathered<'_>> {
    let mut namesakes = BTreeMap::<(&str, FeatureKind), Vec<Part>>::new();
    for feature in scenery.features.iter().filter(|feature| !feature.name.is_empty()) {
        let kind = if feature.kind.is_street() { FeatureKind::Street } else { feature.kind };
        if kind.is_street() || kind.shape() == Shape::Spot {
            let lines = feature.lines.iter().filter(|line| !line.is_empty());
            namesakes.entry((&feature.name, kind)).or_default().extend(lines.map(|line| Part::Line(line)));
        }
    }
    for house in scenery.addresses.iter().filter(|house| !house.number.contains(SEPARATOR)) {
        namesakes.entry((&house.street, FeatureKind::Street)).or_default().push(Part::House(house));
    }
    let mut gathered = Vec::new();
    for ((name, kind), parts) in namesakes {
        for cluster in clusters(&parts) {
            let (mut houses, mut on_lines) = (Vec::new(), Vec::new());
            for part in cluster {
                match *part {
                    Part::Line(line) => on_lines.extend(line),
                    Part::House(house) => houses.push(house),
                }
            }
            houses.sort_by_key(|house| (leading_number(&house.number), &house.number));
            houses.dedup_by_key(|house| &house.number);
            let point = most_central(&on_lines).unwrap_or_else(|| houses[houses.len() / 2].point);
            gathered.push(Gathered { landmark: Landmark { kind, name, point }, houses });
        }
    }
    gathered
}

/// The connected groups, where parts are connected by points in touching cells.
fn clusters<'p, 'a>(parts: &'p [Part<'a>]) -> Vec<Vec<&'p Part<'a>>> {
    let cell = |point: &Point| (point.lat_e7.div_euclid(CELL), point.lon_e7.div_euclid(CELL));
    let mut unvisited = FxHashMap::<_, Vec<usize>>::default();
    for (number, part) in parts.iter().enumerate() {
        part.points().iter().for_each(|point| unvisited.entry(cell(point)).or_default().push(number));
    }
    let (mut is_taken, mut clusters) = (vec![false; parts.len()], Vec::new());
    for first in 0..parts.len() {
        let (mut cluster, mut pending) = (Vec::new(), vec![first]);
        while let Some(number) = pending.pop() {
            if std::mem::replace(&mut is_taken[number], true) {
                continue;
            }
            cluster.push(&parts[number]);
            for (row, column) in parts[number].points().iter().map(cell) {
                let around = (-1..=1).flat_map(|up| (-1..=1).map(move |right| (row + up, column + right)));
                pending.extend(around.filter_map(|cell| unvisited.remove(&cell)).flatten());
            }
        }
        clusters.extend((!cluster.is_empty()).then_some(cluster));
    }
    clusters
}

/// The one nearest to their mean, which itself need not be on a street that bends.
fn most_central(points: &[Point]) -> Option<Point> {
    let mean = |of: fn(Point) -> f64| points.iter().copied().map(of).sum::<f64>() / points.len() as f64;
    let centre = Point::from_degrees(mean(Point::lat), mean(Point::lon))?;
    points.iter().copied().min_by_key(|point| point.meters_to(centre) as u32)
}

fn leading_number(text: &str) -> Option<u32> {
    text.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}
