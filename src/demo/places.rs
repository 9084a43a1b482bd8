//! The town's shops and services, with OpenStreetMap's values as their keywords. Every name is made up.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Random;
use super::junctions::{Street, StreetMap};
use super::layout::{Class, RING_RADIUS, WALL_RADIUS};
use super::plane::Spot;
use crate::network::{Attributes, Place, VertexId};

/// How far from the middle of its street a building stands.
const SETBACK: f64 = 13.0;

/// Where a kind of business likes to be.
#[derive(Clone, Copy)]
enum Habitat {
    Centre,
    HighStreet,
    Neighbourhood,
    Roadside,
}
use Habitat::{Centre, HighStreet, Neighbourhood, Roadside};

/// As (id, name, keywords, distance from the centre, direction).
#[rustfmt::skip]
const LANDMARKS: [(&str, &str, &str, f64, f64); 8] = [
    ("station", "Wrenford Station", "train_station;taxi;toilets", 820.0, 158.0),
    ("mall", "Kingfisher Mall", "mall;supermarket;pharmacy;atm;cafe;clothes;toilets", 1_420.0, 27.0),
    ("town-hall", "Town Hall", "townhall", 40.0, 90.0),
    ("market", "Corn Market", "marketplace;greengrocer;florist", 110.0, 250.0),
    ("hospital", "Wrenford General Hospital", "hospital;pharmacy", 1_640.0, 266.0),
    ("museum", "Museum of the River", "museum;cafe", 590.0, 280.0),
    ("university", "Wrenford College", "university;library", 1_150.0, 84.0),
    ("stadium", "Ferry Meadow Stadium", "stadium", 1_750.0, 215.0),
];

/// As (how many, keywords, habitat, opening hours, names). In a name, F stands for a family, L for a
/// locality and E for an emblem.
#[rustfmt::skip]
const TRADES: [(usize, &str, Habitat, &str, &[&str]); 38] = [
    (30, "cafe", Centre, "Mo-Sa 07:30-18:00; Su,PH 09:00-16:00", &["The {E} Café", "{F}'s Coffee House", "{L} Espresso Bar"]),
    (5, "cafe;bakery", HighStreet, "Mo-Sa 07:00-17:00", &["{F}'s Tea Room", "{E} Patisserie"]),
    (16, "bakery", Neighbourhood, "Mo-Sa 06:30-15:00; Su 08:00-11:00", &["{F}'s Bakery", "{L} Bakehouse"]),
    (30, "restaurant", Centre, "Tu-Su 12:00-14:30,18:00-22:30", &["The {E} Kitchen", "{F}'s Bistro", "{L} Grill"]),
    (16, "fast_food", HighStreet, "11:00-23:00", &["{L} Fish Bar", "{E} Noodles", "{F}'s Pizza"]),
    (18, "pub", Neighbourhood, "Su-Th 12:00-23:30; Fr,Sa 12:00-01:00", &["The {E}", "The {L} Arms"]),
    (8, "bar", Centre, "17:00-01:00", &["{E} Cellar", "Bar {F}"]),
    (4, "ice_cream", Centre, "Apr-Oct 11:00-20:00", &["{F}'s Ices"]),
    (10, "supermarket", Roadside, "Mo-Sa 07:00-22:00; Su,PH 10:00-16:00", &["{L} Superstore", "{E} Foods"]),
    (20, "convenience", Neighbourhood, "07:00-23:00", &["{L} Corner Shop", "{F}'s Stores"]),
    (6, "butcher", HighStreet, "Tu-Sa 08:00-17:00; PH off", &["{F} & Sons Butchers"]),
    (5, "greengrocer", HighStreet, "Mo-Sa 08:00-18:00; PH off", &["{F}'s Fruit and Veg"]),
    (13, "pharmacy", HighStreet, "Mo-Fr 08:30-18:00; Sa 09:00-13:00; PH off", &["{L} Pharmacy", "{F}'s Pharmacy"]),
    (9, "doctors", Neighbourhood, "Mo-Fr 08:00-18:00; PH off", &["{L} Surgery"]),
    (7, "dentist", Neighbourhood, "Mo-Fr 09:00-17:00; PH off", &["{L} Dental Practice"]),
    (3, "veterinary", Neighbourhood, "Mo-Fr 09:00-18:00; PH off", &["{L} Vets"]),
    (4, "optician", Centre, "Mo-Sa 09:00-17:30; PH off", &["{F} Opticians"]),
    (7, "bank;atm", Centre, "Mo-Fr 09:00-16:30; PH off", &["{E} Savings Bank", "{F}'s Bank"]),
    (12, "atm", HighStreet, "24/7", &["{L} Cash Machine"]),
    (5, "post_office", HighStreet, "Mo-Fr 09:00-17:30; Sa 09:00-12:30; PH off", &["{L} Post Office"]),
    (18, "post_box", Neighbourhood, "24/7", &["{L} Post Box"]),
    (6, "fuel;convenience", Roadside, "24/7", &["{L} Service Station"]),
    (9, "charging_station", Roadside, "24/7", &["{L} Charging Point"]),
    (5, "car_repair", Roadside, "Mo-Fr 08:00-17:30; PH off", &["{F} Motors"]),
    (3, "car_wash", Roadside, "Mo-Sa 08:00-20:00; PH off", &["{E} Car Wash"]),
    (12, "parking", Centre, "24/7", &["{L} Car Park"]),
    (14, "hairdresser", HighStreet, "Mo-Sa 09:00-18:00; PH off", &["{F}'s Barbers", "{E} Hair Studio"]),
    (12, "clothes", Centre, "Mo-Sa 09:30-18:00; PH off", &["{F} Outfitters", "{E} Boutique"]),
    (5, "books", Centre, "Mo-Sa 09:30-18:00; PH off", &["{E} Books", "{F}'s Bookshop"]),
    (6, "florist", HighStreet, "Mo-Sa 08:30-17:30; PH off", &["{L} Flowers"]),
    (4, "hardware", Roadside, "Mo-Sa 08:00-18:00; PH off", &["{F} Hardware"]),
    (4, "bicycle", HighStreet, "Mo-Sa 09:00-18:00; PH off", &["{E} Cycles"]),
    (5, "laundry;dry_cleaning", HighStreet, "Mo-Sa 08:00-19:00; PH off", &["{L} Laundry"]),
    (2, "cinema", Centre, "13:00-23:30", &["The {E} Picture House"]),
    (3, "library", Neighbourhood, "Mo-Sa 10:00-18:00; PH off", &["{L} Library"]),
    (6, "fitness_centre", Roadside, "06:00-22:00", &["{L} Gym"]),
    (9, "school", Neighbourhood, "Mo-Fr 07:45-18:30; PH off", &["{L} School"]),
    (7, "hotel", Centre, "24/7", &["The {E} Hotel", "{L} Inn"]),
];

/// The other landmarks state none.
const LANDMARK_HOURS: [(&str, &str); 6] = [
    ("station", "05:00-01:00"),
    ("mall", "Mo-Sa 09:00-18:00; Su,PH 10:00-16:00"),
    ("town-hall", "Mo-Fr 09:00-16:00; PH off"),
    ("market", "We,Sa 08:00-14:00"),
    ("hospital", "24/7"),
    ("museum", "Tu-Su 10:00-17:00"),
];

/// The places of these trades take turns at each brand. An empty one is an independent business.
const BRANDS: [(&str, &[&str]); 4] = [
    ("supermarket", &["Pennyfeather", "Larkspur", ""]),
    ("cafe", &["Beanwright", "", "", "", ""]),
    ("pharmacy", &["Wellwort", "", ""]),
    ("fuel;convenience", &["Zephrol", ""]),
];

/// As on a real map, some places have no hours, and some have steps.
const ONE_IN_THIS_MANY_LACKS_HOURS: usize = 4;
const WHEELCHAIR: [&str; 5] = ["yes", "yes", "limited", "yes", "no"];

const FAMILIES: &str = "Abara,Ashby,Bellamy,Castell,Dunmore,Ferreira,Garland,Haddad,Ibbot,Kowal,Larkin,\
    Marlow,Nakano,Okafor,Pembry,Quill,Rossi,Sandhu,Thackery,Varga,Whitlow,Yardley";
const LOCALITIES: &str = "Abbey Green,Barley Lane,Beacon Hill,Chalk Row,Cooper's Yard,Elm Cross,Fuller's End,\
    Glebe Road,Hazel Grove,Kiln Street,Lantern Way,Maltings,Mill Race,Orchard Rise,Priory Walk,Quarry Bank,\
    Rope Walk,Saddler Street,Tanner's Gate,Tithe Barn,Weaver's Close,Willow Bend,Wool Hall,Yew Tree";
const EMBLEMS: &str = "Blue Heron,Brass Bell,Copper Kettle,Crooked Oar,Drowsy Otter,Golden Pear,Green Lantern,\
    Half Moon,Little Wren,Old Compass,Paper Boat,Red Squirrel,Silver Eel,Three Reeds,Tin Whistle,White Thistle";

/// Gives each place a junction of its own in the middle of a street.
pub fn settle(map: &mut StreetMap, random: &mut Random) -> Vec<Place> {
    let mut places = Vec::new();
    for (id, name, keywords, distance, direction) in LANDMARKS {
        let away = |street: &Street| (street.middle() - Spot::polar(distance, direction)).radius();
        let candidates = map.streets.iter().enumerate().filter(|(_, street)| has_room(street));
        let nearest =
            candidates.min_by(|a, b| away(a.1).total_cmp(&away(b.1))).map_or(0, |(number, _)| number);
        let hours = LANDMARK_HOURS.iter().find(|(landmark, _)| *landmark == id);
        places.push(Place {
            id: id.to_owned(),
            name: name.to_owned(),
            attributes: attributes(hours.map_or("", |(_, hours)| hours), "", "yes"),
            ..open(map, nearest, keywords, random)
        });
    }
    let mut names: Vec<String> = places.iter().map(|place| place.name.clone()).collect();
    for (count, keywords, habitat, hours, patterns) in TRADES {
        let brands =
            BRANDS.iter().find(|(trade, _)| *trade == keywords).map_or(&[""][..], |(_, brands)| brands);
        for (nth, brand) in brands.iter().cycle().take(count).enumerate() {
            let street = loop {
                let number = random.random_range(0..map.streets.len());
                if has_room(&map.streets[number]) && random.random_bool(habitat.appeal(&map.streets[number]))
                {
                    break number;
                }
            };
            let name = loop {
                let name = invent_name(patterns, random);
                if !names.contains(&name) {
                    break name;
                }
            };
            let place = open(map, street, keywords, random);
            let id = format!("{}-{}", place.keywords[0].replace(' ', "-"), places.len());
            let hours = if (nth + 1) % ONE_IN_THIS_MANY_LACKS_HOURS == 0 { "" } else { hours };
            let attributes = attributes(hours, brand, WHEELCHAIR[nth % WHEELCHAIR.len()]);
            names.push(name.clone());
            let name = if brand.is_empty() { name } else { format!("{brand} {name}") };
            places.push(Place { id, name, attributes, ..place });
        }
    }
    places
}

fn attributes(hours: &str, brand: &str, wheelchair: &str) -> Attributes {
    let all = [("opening_hours", hours), ("brand", brand), ("wheelchair", wheelchair)];
    all.into_iter().filter(|(_, value)| !value.is_empty()).collect()
}

impl Habitat {
    /// The chance of taking a site on this street.
    fn appeal(self, street: &Street) -> f64 {
        let (radius, on_main_road) = (street.middle().radius(), street.class == Class::Main);
        match self {
            Centre | HighStreet if radius <= WALL_RADIUS => 0.3,
            Centre if on_main_road && radius < RING_RADIUS => 0.3,
            HighStreet if on_main_road => 0.7,
            Centre | HighStreet => 0.015,
            Neighbourhood => 0.5,
            Roadside => f64::from(on_main_road && radius > 2.0 * WALL_RADIUS),
        }
    }
}

/// Whether the street has a bend to put a door at, and one may stop there.
fn has_room(street: &Street) -> bool {
    street.course.len() > 3 && street.class != Class::Ring
}

fn open(map: &mut StreetMap, street: usize, keywords: &str, random: &mut Random) -> Place {
    let whole = map.streets[street].clone();
    let middle = whole.course.len() / 2;
    let door = map.add_junction(whole.course[middle]);
    let heading = (whole.course[middle] - whole.course[middle - 1]).degrees();
    let building =
        whole.course[middle] + Spot::polar(SETBACK, heading + if random.random() { 90.0 } else { -90.0 });
    map.streets[street] = Street { to: door, course: whole.course[..=middle].to_vec(), ..whole };
    map.streets.push(Street { from: door, course: whole.course[middle..].to_vec(), ..whole });
    Place {
        vertex: VertexId::at(door),
        point: Some(building.on_earth()),
        keywords: keywords.split(';').map(|keyword| keyword.replace('_', " ")).collect(),
        ..Place::default()
    }
}

fn invent_name(patterns: &[&str], random: &mut Random) -> String {
    let mut pick = |words: &[&str]| words.choose(random).map_or_else(String::new, |word| (*word).to_owned());
    let mut name = pick(patterns);
    for (gap, words) in [("{F}", FAMILIES), ("{L}", LOCALITIES), ("{E}", EMBLEMS)] {
        name = name.replace(gap, &pick(&words.split(',').collect::<Vec<_>>()));
    }
    name
}
