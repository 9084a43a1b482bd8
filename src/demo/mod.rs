//! Wrenford, the fictional town that `korsp demo` indexes. It is generated, and the same every time.
//!
//! Its roads are first laid out as circles, rays and grids ([`layout`]), then joined where they cross
//! ([`junctions`]), given shops ([`places`]), and only at the end bent into shape ([`plane`]).

mod junctions;
mod layout;
mod places;
mod plane;
mod scenery;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus as Random;

use crate::network::{Edge, Network, Point, VertexId};

pub const TOWN_NAME: &str = "Wrenford";

pub fn town() -> Network {
    let mut random = Random::seed_from_u64(2019);
    let roads = layout::roads(&mut random);
    let mut map = junctions::join(&roads, &mut random);
    let scenery = scenery::scenery(&roads, &map);
    let places = places::settle(&mut map, &mut random);
    Network {
        vertex_names: (1..=map.junctions.len()).map(|number| number.to_string()).collect(),
        points: map.junctions.iter().map(|junction| junction.on_earth()).collect(),
        edges: map.streets.iter().map(edge).collect(),
        settings: Vec::new(),
        places,
        from_edge_list: false,
        cost_unit: "seconds".to_owned(),
        attribution: format!("{TOWN_NAME} and its places are fictional"),
        profile: "car".to_owned(),
        scenery,
    }
}

fn edge(street: &junctions::Street) -> Edge {
    let points: Vec<Point> = street.course.iter().map(|spot| spot.on_earth()).collect();
    let meters: f64 = points.windows(2).map(|pair| pair[0].meters_to(pair[1])).sum();
    let tenths = (10.0 * meters / (street.class.kilometers_per_hour() / 3.6)).round();
    Edge {
        from: VertexId::at(street.from),
        to: VertexId::at(street.to),
        forward: tenths / 10.0,
        backward: if street.class == layout::Class::OneWayLane { Edge::CLOSED } else { tenths / 10.0 },
        shape: points[1..points.len() - 1].into(),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn is_a_town_of_the_promised_size_and_the_same_every_time() {
        let network = town();
        assert!((2_000..6_000).contains(&network.vertex_count()), "{}", network.vertex_count());
        assert!((300..600).contains(&network.places.len()), "{}", network.places.len());
        assert!(network.edges.iter().filter(|edge| edge.backward == Edge::CLOSED).count() > 100);
        let ids: HashSet<_> = network.places.iter().map(|place| &place.id).collect();
        let names: HashSet<_> = network.places.iter().map(|place| &place.name).collect();
        assert_eq!([ids.len(), names.len()], [network.places.len(); 2]);
        assert!(network == town());
    }

    #[test]
    fn every_junction_can_be_reached_and_left() {
        let network = town();
        for backwards in [false, true] {
            let mut reached = HashSet::from([VertexId(0)]);
            let mut known = 0;
            while known < reached.len() {
                known = reached.len();
                for (tail, head, _) in network.edges.iter().flat_map(Edge::arcs) {
                    let (near, far) = if backwards { (head, tail) } else { (tail, head) };
                    if reached.contains(&near) {
                        reached.insert(far);
                    }
                }
            }
            assert_eq!(reached.len(), network.vertex_count());
        }
    }
}
