use std::ops::ControlFlow;

use proptest::prelude::*;

use super::view::View;
use super::*;
use crate::api::{self, find_routes_response::Event};
use crate::builder::testing::Fixture;
use crate::coordinator::{Call, Coordinator, Limits};
use crate::index::IndexWriter;
use crate::labels::Direction;
use crate::network::snap::testing::{Ground, add_grid, edge, scene};
use crate::network::snap::{Line, Snapper};
use crate::network::testing::{self, all_pairs, seeded};
use crate::network::{Cost, CostScale, Edge, Network, Point, UNREACHABLE, VertexId};
use crate::search::naive::{Errand, Judge};

const GROUND: Ground = Ground::AACHEN;
const SCALE: CostScale = CostScale { decimals: 0 };
const FAR: f64 = 5_000.0;

/// Without the builder, which would renumber the vertices.
fn stored(network: &Network) -> Streets {
    let folder = tempfile::tempdir().unwrap();
    let writer = IndexWriter::create(&folder.path().join("index")).unwrap();
    write(&writer, network, SCALE).unwrap();
    let contents = Fixture::new(&GROUND.network(&[(0.0, 0.0)]), 1).index.manifest.contents;
    Streets::open(&writer.commit(contents).unwrap()).unwrap()
}

fn path(streets: &Streets, from: &Position, to: &Position) -> Option<Path> {
    streets.path(from, to, &|| false)
}

/// What a path costs by the network's own edges.
fn cost_of(network: &Network, streets: &Streets, from: &Position, to: &Position) -> f64 {
    let Some(Path { vertices, .. }) = path(streets, from, to) else { return f64::INFINITY };
    let (Some(&first), Some(&last)) = (vertices.first(), vertices.last()) else {
        return streets.direct(from, to).unwrap().into();
    };
    let offset =
        |anchors: &[(VertexId, Cost)], end| f64::from(anchors.iter().find(|it| it.0 == end).unwrap().1);
    let hop = |pair: &[VertexId]| {
        let arcs = network.edges.iter().flat_map(Edge::arcs).filter(|&(tail, head, _)| [tail, head] == pair);
        arcs.fold(f64::INFINITY, |least, (.., cost)| least.min(cost))
    };
    let hops: f64 = vertices.windows(2).map(hop).sum();
    offset(from.anchors(Direction::Out), first) + hops + offset(to.anchors(Direction::In), last)
}

/// The stored edges, cut at two positions. The last vertex but one is the first position, and the last
/// the second.
fn really_split(streets: &Streets, from: &Position, to: &Position) -> Network {
    let (source, sink) = (streets.points.len(), streets.points.len() + 1);
    let one_way = |tail, head, cost| edge(tail, head, cost, Edge::CLOSED);
    let mut edges = Vec::new();
    if from.on.is_empty() {
        edges.extend(
            from.anchors(Direction::Out).iter().map(|(vertex, _)| one_way(source, vertex.index(), 0.0)),
        );
    }
    if to.on.is_empty() {
        edges.extend(to.anchors(Direction::In).iter().map(|(vertex, _)| one_way(vertex.index(), sink, 0.0)));
    }
    for (number, street) in streets.streets.iter().enumerate() {
        let cut = |position: &Position| position.on.iter().find(|on| on.0 == number).map(|on| on.1);
        let starts = [
            Some((street.from.index(), 0.0)),
            Some((street.to.index(), 1.0)),
            cut(from).map(|at| (source, at)),
        ];
        let ends = [starts[0], starts[1], cut(to).map(|at| (sink, at))];
        for ((tail, start), (head, end)) in starts.into_iter().flat_map(|a| ends.map(|b| a.zip(b))).flatten()
        {
            let whole = if start < end { street.forward } else { street.backward };
            let up_to = |fraction: f64| (f64::from(whole) * fraction).round();
            if whole < UNREACHABLE || start == end {
                edges.push(one_way(tail, head, (up_to(start) - up_to(end)).abs()));
            }
        }
    }
    testing::network(sink as u32 + 1, edges, [])
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn paths_between_vertices_are_cheapest((network, _) in scene()) {
        let streets = stored(&network);
        let naive = all_pairs(&network);
        let vertices = || (0..network.vertex_count()).map(VertexId::at);
        for (from, to) in vertices().flat_map(|from| vertices().map(move |to| (from, to))) {
            let [start, end] = [from, to].map(|vertex| streets.position_of_vertex(vertex));
            prop_assert_eq!(cost_of(&network, &streets, &start, &end), SCALE.to_real(naive[from.index()][to.index()]));
        }
    }

    #[test]
    fn paths_between_points_cost_what_they_do_on_split_edges((network, points) in scene()) {
        let streets = stored(&network);
        let [Ok((from, _, meters)), Ok((to, ..))] = points.map(|point| streets.snap(point, FAR)) else {
            prop_assert!(network.edges.iter().all(|edge| edge.arcs().next().is_none()));
            return Ok(());
        };
        prop_assert!((Snapper::new(&network).snap(points[0], FAR).unwrap().meters - meters).abs() < 0.1);
        for (from, to) in [(&from, &to), (&to, &from), (&from, &from)] {
            let (naive, source) = (all_pairs(&really_split(&streets, from, to)), network.vertex_count());
            prop_assert_eq!(cost_of(&network, &streets, from, to), SCALE.to_real(naive[source][source + 1]));
        }
    }

    #[test]
    fn routes_between_points_are_the_best_on_split_edges(
        (mut network, points) in scene(),
        shops in prop::collection::vec((0..12usize, "k[01]"), 2..6),
        need_count in 0..3usize,
        shards in 1..3usize,
    ) {
        let count = network.vertex_count();
        let shops = shops.into_iter().map(|(vertex, keyword)| ((vertex % count) as u32, vec![keyword]));
        network.places = testing::network(0, Vec::new(), shops).places;
        let fixture = Fixture::new(&network, shards.min(count));
        let snapped = points.map(|point| fixture.streets.snap(point, FAR));
        let [Ok((from, ..)), Ok((to, ..))] = snapped else { return Ok(()) };
        let needs = Vec::from_iter(network.places[..need_count].iter().map(|place| place.keywords.clone()));

        let [origin, destination] = points.map(|point| Some(api::Location::point(point.lat(), point.lon())));
        let request = api::FindRoutesRequest {
            origin,
            destination,
            needs: needs.iter().map(|keywords| api::Need::text(&keywords[0])).collect(),
            matching: api::Matching::Exact.into(),
            include_geometry: true,
            ..Default::default()
        };
        let mut found = Vec::new();
        let coordinator = Coordinator::open(&fixture.index, Limits::default()).unwrap();
        coordinator.find_routes(&request, &Call::unhurried(&fixture.shards), &mut |response| {
            if let Some(Event::Route(route)) = response.event {
                found.push(fixture.index.manifest.contents.cost_scale.to_fixed(route.cost));
            }
            ControlFlow::Continue(())
        })?;

        network.places.iter_mut().for_each(|shop| shop.vertex = fixture.vertex(shop.vertex.index()));
        let split = Network { places: network.places, ..really_split(&fixture.streets, &from, &to) };
        let errand = Errand { origin: count, destination: Some(count + 1), needs, k: 3, ..Errand::default() };
        prop_assert_eq!(found, Judge::new(&split, &errand).top_costs());
    }

    #[test]
    fn a_path_is_as_long_as_it_costs_when_costs_are_lengths((mut network, points) in scene()) {
        for edge in &mut network.edges {
            let centimeters = (Line::of(edge, &network.points).meters() * 100.0).round();
            edge.forward = centimeters;
            edge.backward = if edge.backward == Edge::CLOSED { Edge::CLOSED } else { centimeters };
        }
        let streets = stored(&network);
        if let [Ok((from, start, _)), Ok((to, end, _))] = points.map(|point| streets.snap(point, FAR))
            && let Some(path) = path(&streets, &from, &to)
        {
            let meters = cost_of(&network, &streets, &from, &to) / 100.0;
            prop_assert!((path.length_meters.unwrap() - meters).abs() < 0.2, "{path:?} is not {meters} m");
            prop_assert_eq!((path.points.first(), path.points.last()), (Some(&start), Some(&end)));
        }
    }

    #[test]
    fn the_coordinates_of_a_listed_vertex_are_that_vertex((network, _) in scene()) {
        let streets = stored(&Network { from_edge_list: true, ..network.clone() });
        for (name, &point) in network.vertex_names.iter().zip(&network.points) {
            prop_assert_eq!(streets.snap(point, FAR), Ok((streets.position_of_name(name).unwrap(), point, 0.0)));
        }
    }
}

#[test]
fn a_path_across_free_edges_and_a_loop_unpacks() {
    let streets = stored(&Network {
        vertex_names: ["a", "b", "", "c"].map(String::from).into(),
        edges: [(0, 1), (1, 1), (1, 2), (2, 1), (2, 3)].map(|(from, to)| edge(from, to, 0.0, 0.0)).into(),
        from_edge_list: true,
        ..Network::default()
    });
    let [a, c] = ["a", "c"].map(|name| streets.position_of_name(name).unwrap());

    assert_eq!(streets.names(&path(&streets, &a, &c).unwrap()), ["a", "b", "c"]);
    assert_eq!(path(&streets, &a, &a), Some(Path { vertices: vec![VertexId(0)], ..Path::default() }));
    assert_eq!(streets.snap(GROUND.at(0.0, 0.0), FAR), Err(SnapError::NoCoordinates));
    assert_eq!(streets.extent(), None);
}

#[test]
fn a_name_stands_for_all_copies_of_its_junction() {
    let vertex_names = ["7", "", "70", "7"].map(String::from).into();
    let streets = stored(&Network { vertex_names, ..Network::default() });

    let copies = streets.position_of_name("7").unwrap();
    assert_eq!(copies.anchors(Direction::In), [(VertexId(0), 0), (VertexId(3), 0)]);
    assert_eq!([streets.position_of_name(""), streets.position_of_name("8")], [None, None]);
}

#[test]
fn going_back_along_a_one_way_street_leads_round_the_block() {
    let mut network = GROUND.network(&[(0.0, 0.0), (100.0, 0.0)]);
    let bends = [GROUND.at(100.0, 80.0), GROUND.at(0.0, 80.0)];
    network.edges = vec![
        edge(0, 1, 100.0, Edge::CLOSED),
        Edge { shape: bends.into(), ..edge(1, 0, 260.0, Edge::CLOSED) },
    ];
    let streets = stored(&network);
    let [(west, start, _), (east, end, _)] =
        [20.0, 70.0].map(|x| streets.snap(GROUND.at(x, -4.0), FAR).unwrap());

    assert_eq!([streets.direct(&west, &east), streets.direct(&east, &west)], [Some(50), None]);
    assert_eq!(path(&streets, &west, &east).unwrap().points, [start, end]);
    let round = [end, network.points[1], bends[0], bends[1], network.points[0], start];
    assert_eq!(path(&streets, &east, &west).unwrap().points, round);
}

#[test]
fn a_long_search_stops_when_told() {
    let mut network = Network::default();
    add_grid(&mut network, 50, |x, y| GROUND.at(50.0 * x, 50.0 * y));
    let streets = stored(&network);
    let [from, to] = [0, 2_499].map(|vertex| streets.position_of_vertex(VertexId(vertex)));

    assert_eq!(path(&streets, &from, &to).unwrap().vertices.len(), 99);
    assert_eq!(streets.path(&from, &to, &|| true), None);
}

#[test]
fn a_crowded_view_keeps_the_fast_road_and_a_roomy_one_everything() {
    for ground in [Ground::AACHEN, Ground::FIJI] {
        let mut network = Network::default();
        add_grid(&mut network, 13, |x, y| ground.at(50.0 * x, 50.0 * y));
        let avenue = network.points[6 * 13].lat_e7;
        for edge in &mut network.edges {
            if [edge.from, edge.to].iter().all(|end| network.points[end.index()].lat_e7 == avenue) {
                (edge.forward, edge.backward) = (2.0, 2.0);
            }
        }
        let streets = stored(&network);
        let extent = streets.extent().unwrap();
        let segments = |view: &View| -> Vec<[Point; 2]> {
            view.lines.iter().flatten().flat_map(|line| line.array_windows().copied()).collect()
        };
        assert_eq!([extent.south_west, extent.north_east], [network.points[0], network.points[168]]);

        let roomy = streets.view(extent, 1_000);
        assert_eq!((segments(&roomy).len(), roomy.vertices.len()), (network.edges.len(), 169));
        assert!(segments(&roomy).iter().all(|[a, b]| a.meters_to(*b).round() == 50.0));

        let crowded = segments(&streets.view(extent, 60));
        assert!(crowded.len() <= 60);
        assert!(crowded.iter().filter(|ends| ends.iter().all(|end| end.lat_e7 == avenue)).count() >= 10);
    }
}
