//! `FindNearest`, `ComputeDistances`, `MatchKeywords` and `DescribeIndex`.

use futures_util::TryStreamExt;
use korsp::api::{self, Location};
use serde_json::json;

use crate::{Served, Sketch, message};

async fn matrix(served: &Served, sources: &[Location], targets: &[Location]) -> Vec<Vec<f64>> {
    let request = api::ComputeDistancesRequest { sources: sources.to_vec(), targets: targets.to_vec() };
    let rows = served.client.clone().compute_distances(request).await.unwrap().into_inner();
    rows.map_ok(|row| row.costs).try_collect().await.unwrap()
}

/// Vertices `0` to `length - 1` in a one-way line, each a step of 0.5 from the last and each with a café.
fn line(length: usize) -> Sketch {
    let edges: Vec<_> = (1..length).map(|to| format!("{},{to},0.5", to - 1)).collect();
    let places: Vec<_> = (0..length).map(|vertex| format!("p{vertex},{vertex},cafe")).collect();
    Sketch::new(&edges.join(" "), &places.join(" "))
}

#[tokio::test]
async fn a_matrix_of_many_blocks_comes_row_by_row_in_order() {
    let served = Served::start(line(400)).await;
    let sources: Vec<usize> = (0..1_100).map(|number| number * 37 % 400).collect();
    let targets = [399, 0, 200, 200, 17];
    let locations =
        |vertices: &[usize]| Vec::from_iter(vertices.iter().map(|id| Location::vertex(id.to_string())));
    let cost =
        |from: usize, to: usize| to.checked_sub(from).map_or(f64::INFINITY, |steps| steps as f64 / 2.0);
    let expected: Vec<_> = sources.iter().map(|&from| targets.map(|to| cost(from, to))).collect();
    assert_eq!(matrix(&served, &locations(&sources), &locations(&targets)).await, expected);

    assert_eq!(matrix(&served, &locations(&[1, 2]), &[]).await, [[0.0; 0]; 2]);
    assert!(matrix(&served, &[], &locations(&[1])).await.is_empty());
}

#[tokio::test]
async fn a_matrix_takes_points_in_mid_street() {
    let served = Served::start(Sketch::village()).await;
    let ends = [
        Location::point(0.0, -30.027),
        Location::point(0.0, -30.023),
        Location::point(0.006, -30.0),
        Location::place("atm-c"),
    ];
    let never = f64::INFINITY;
    let expected = [
        [0.0, 40.0, 300.0, 170.0],
        [40.0, 0.0, 260.0, 130.0],
        [never, never, 0.0, never],
        [170.0, 130.0, 130.0, 0.0],
    ];
    assert_eq!(matrix(&served, &ends, &ends).await, expected);

    let (low, high) = (&ends[2..3], [Location::point(0.008, -30.0)]);
    assert_eq!(matrix(&served, low, &high).await, [[10.0]]);
    assert_eq!(matrix(&served, &high, low).await, [[never]], "the street is one-way");
}

#[tokio::test]
async fn the_nearest_places_come_cheapest_first_and_only_if_they_can_be_reached() {
    let served = Served::start(line(40)).await;
    for (origin, k, count) in [(3, 0, 10), (3, 25, 25), (37, 1_000, 3)] {
        let request = json!({"origin": {"vertex": origin.to_string()}, "need": {"text": "cafe"}, "k": k});
        let reply = served.client.clone().find_nearest(message::<api::FindNearestRequest>(request)).await;
        let reply = reply.unwrap().into_inner();
        let found: Vec<_> =
            reply.neighbors.into_iter().map(|found| (found.place.unwrap().id, found.cost)).collect();
        let expected = (0..count).map(|steps| (format!("p{}", origin + steps), f64::from(steps) / 2.0));
        assert_eq!(found, expected.collect::<Vec<_>>());
        assert_eq!((reply.need.unwrap().keywords[0].place_count, reply.origin), (40, None));
    }
}

#[tokio::test]
async fn match_keywords_shows_what_find_routes_accepts() {
    let served = Served::start(Sketch::village()).await;
    let mut client = served.client.clone();
    let request =
        |min_similarity| api::MatchKeywordsRequest { text: "bakeri".into(), min_similarity, matching: 0 };
    let lenient = client.match_keywords(request(None)).await.unwrap().into_inner();
    let answer = served.routes(json!({"origin": {"vertex": "a"}, "needs": [{"text": "bakeri"}]})).await;
    assert_eq!(lenient.accepted[0].keyword, "bakery");
    assert_eq!(lenient.accepted, answer.interpretation.needs[0].keywords);

    let strict = client.match_keywords(request(Some(1.0))).await.unwrap().into_inner();
    assert_eq!((strict.accepted.len(), &strict.rejected[0]), (0, &lenient.accepted[0]));

    let about = client.describe_index(api::DescribeIndexRequest {}).await.unwrap().into_inner();
    assert_eq!((about.vertex_count, about.place_count, about.keyword_count, about.shard_count), (7, 6, 4, 2));
}
