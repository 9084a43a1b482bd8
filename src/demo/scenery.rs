//! What the town's map shows: the names of its streets and districts, its river, parks and railway.

use super::junctions::StreetMap;
use super::layout::{self, BANK, Class, EXTENT, PARKS, Road};
use super::plane::Spot;
use crate::network::{Address, Feature, FeatureKind, Point, Scenery};

/// In the order in which the main roads are laid out.
const MAIN_ROADS: &str = "Ring Road,Old Wall,Kingfisher Road,College Road,Beacon Road,Station Road,\
    Stadium Road,Hospital Road,Ferry Road,North Quay,South Quay";
const STREET_NAMES: &str = "Acorn,Alder,Almond,Anvil,Aspen,Badger,Barrow,Beech,Birch,Bramble,Bridle,Brook,\
    Candle,Cedar,Chapel,Cherry,Clover,Cowslip,Curlew,Damson,Dove,Fallow,Fern,Finch,Forge,Foxglove,Garden,Gorse,\
    Harvest,Hawthorn,Heather,Holly,Ivy,Juniper,Kestrel,Larch,Laurel,Linden,Linnet,Maple,Meadow,Mulberry,Myrtle,\
    Nettle,Osier,Plover,Poplar,Primrose,Quince,Robin,Rowan,Sorrel,Sparrow,Swallow,Teasel,Thrush,Walnut,Wheat";
const STREET_KINDS: &str = "Street,Lane,Road,Way,Row,Walk,Avenue,Drive,Close,Terrace,Rise,Grove";
const PARK_NAMES: [&str; 5] =
    ["College Park", "Abbey Gardens", "Ferry Meadow", "Beacon Common", "South Park"];
/// As (name, distance from the centre, direction).
const DISTRICTS: [(&str, f64, f64); 6] = [
    ("Old Town", 200.0, 150.0),
    ("Northgate", 1_000.0, 52.0),
    ("Westfield", 1_100.0, 135.0),
    ("Eastbrook", 1_900.0, 10.0),
    ("Southbank", 1_150.0, 288.0),
    ("Highcroft", 1_850.0, 92.0),
];
/// Where the railway from the west ends, as (distance from the centre, direction).
const TERMINUS: (f64, f64) = (830.0, 160.0);
/// How far from the middle of its street a house stands.
const SETBACK: f64 = 12.0;

pub fn scenery(roads: &[Road], map: &StreetMap) -> Scenery {
    let mut scenery = Scenery { features: landscape(), addresses: Vec::new() };
    let (stems, kinds) = (Vec::from_iter(STREET_NAMES.split(',')), Vec::from_iter(STREET_KINDS.split(',')));
    let invented = |road: usize| {
        let (stem, round) = (road % stems.len(), road / stems.len());
        format!("{} {}", stems[stem], kinds[(stem + round) % kinds.len()])
    };
    let mut last_numbers = vec![0; roads.len()];
    for street in &map.streets {
        let name =
            MAIN_ROADS.split(',').nth(street.road).map_or_else(|| invented(street.road), str::to_owned);
        let kind = match street.class {
            Class::Ring => FeatureKind::Highway,
            Class::Main => FeatureKind::MainStreet,
            Class::Residential | Class::Lane | Class::OneWayLane => FeatureKind::Street,
        };
        if kind != FeatureKind::Highway {
            let heading = (street.course[street.course.len() - 1] - street.course[0]).degrees();
            for side in [90.0, -90.0] {
                last_numbers[street.road] += 1;
                scenery.addresses.push(Address {
                    street: name.as_str().into(),
                    number: last_numbers[street.road].to_string().into(),
                    point: (street.middle() + Spot::polar(SETBACK, heading + side)).on_earth(),
                });
            }
        }
        scenery.features.push(feature(kind, &name, &street.course));
    }
    scenery
}

fn landscape() -> Vec<Feature> {
    let along_river = |side: f64| layout::trace(-EXTENT, EXTENT, |x| Spot { x, y: layout::river(x) + side });
    let [north, mut south] = [0.6, -0.6].map(|share| along_river(share * BANK));
    south.reverse();
    let (distance, direction) = TERMINUS;
    let railway = layout::trace(distance, EXTENT, |radius| Spot::polar(radius, direction + radius / 400.0));
    let mut features = vec![
        feature(FeatureKind::Water, "", &[north, south].concat()),
        feature(FeatureKind::River, "River Wren", &along_river(0.0)),
        feature(FeatureKind::Railway, "", &railway),
    ];
    for ((distance, direction, radius), name) in PARKS.into_iter().zip(PARK_NAMES) {
        let edge = |degrees: f64| {
            let ripple = 0.06 * (3.0 * degrees + direction).to_radians().sin();
            Spot::polar(distance, direction) + Spot::polar(radius * (0.92 + ripple), degrees)
        };
        features.push(feature(FeatureKind::Park, name, &layout::trace(0.0, 360.0, edge)));
    }
    for (name, distance, direction) in DISTRICTS {
        features.push(feature(FeatureKind::District, name, &[Spot::polar(distance, direction)]));
    }
    features
}

fn feature(kind: FeatureKind, name: &str, course: &[Spot]) -> Feature {
    let line: Vec<Point> = course.iter().map(|spot| spot.on_earth()).collect();
    Feature { kind, name: name.to_owned(), lines: vec![line] }
}
