use super::*;
use crate::import::osm::element::Member;

/// Node n lies n steps east. Node 5 is missing, as if it had been clipped.
fn at(node: NodeId) -> Point {
    Point { lat_e7: 0, lon_e7: node as i32 * 1_000 }
}

fn tags(text: &str) -> Tags<'_> {
    text.split('|').filter_map(|tag| tag.split_once('=')).collect()
}

fn located(sketches: Sketches, members: &FxHashMap<WayId, Vec<NodeId>>) -> Scenery {
    let points = (0..10).map(|node| (node != 5).then(|| at(node))).collect();
    sketches.locate(members, &Nodes::new(0..10).with_points(points))
}

fn of_way(text: &str, nodes: &[NodeId]) -> Scenery {
    let mut sketches = Sketches::default();
    for _ in 0..2 {
        sketches.add_way(&Way { id: 1, nodes: nodes.to_vec(), tags: tags(text) });
    }
    located(sketches, &FxHashMap::default())
}

#[test]
fn what_cannot_be_seen_or_has_no_shape_is_left_out() {
    let kind = |text, nodes: &[NodeId]| of_way(text, nodes).features.pop().map(|feature| feature.kind);
    assert_eq!(kind("railway=rail", &[0, 1]), Some(FeatureKind::Railway));
    assert_eq!(kind("railway=subway|tunnel=yes", &[0, 1]), None);
    assert_eq!(kind("highway=footway", &[0, 1]), None);
    assert_eq!(kind("highway=pedestrian|area=yes", &[0, 1, 2, 0]), Some(FeatureKind::Square));
    assert_eq!(kind("leisure=park", &[0, 1, 2]), None);
}

#[test]
fn a_clipped_street_has_a_gap_and_one_that_is_given_twice_counts_once() {
    let lines = vec![vec![at(3), at(4)], vec![at(6), at(7)]];
    let street = Feature { kind: FeatureKind::Street, name: "Mill Lane".into(), lines };
    assert_eq!(of_way("highway=residential|name=Mill Lane", &[3, 4, 5, 6, 7]).features, [street]);
}

#[test]
fn a_house_has_each_of_its_numbers_at_its_middle() {
    let addresses = of_way("addr:street=Mill Lane|addr:housenumber=3;5, 7", &[0, 1, 4, 2, 0]).addresses;
    let found = addresses.iter().map(|address| (&*address.number, address.point));
    assert_eq!(Vec::from_iter(found), [("3", at(2)), ("5", at(2)), ("7", at(2))]);
}

#[test]
fn a_lake_has_the_rings_of_its_shore_and_its_island() {
    let members =
        [(1, "outer"), (2, "inner"), (3, "outer")].map(|(id, role)| Member { kind: Kind::Ways, id, role });
    let mut sketches = Sketches::default();
    sketches.add_relation(&Relation {
        id: 1,
        members: members.into(),
        tags: tags("type=multipolygon|natural=water"),
    });
    assert_eq!(Vec::from_iter(sketches.ways()), [1, 2, 3]);
    let present = FxHashMap::from_iter([(1, vec![0, 9, 8, 0]), (2, vec![2, 3, 4, 2])]);
    assert_eq!(located(sketches, &present).features[0].lines, [[0, 9, 8, 0].map(at), [2, 3, 4, 2].map(at)]);
}
