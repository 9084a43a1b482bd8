//! Routes leave as they are proven, and a search that is cut short tells the truth about the rest.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use korsp::api::find_routes_response::Event;
use korsp::api::{FindRoutesRequest, Location, Need, Outcome};

use crate::support::Launch;
use crate::{Answer, Served, Sketch, places};

fn round_trip(origin: &str, needs: usize, k: u32) -> FindRoutesRequest {
    FindRoutesRequest {
        origin: Some(Location::vertex(origin)),
        destination: Some(Location::vertex(origin)),
        needs: (0..needs).map(|number| Need::any_of([format!("k{number}")])).collect(),
        k,
        ..Default::default()
    }
}

/// In the tangle, its first route is to stay where it is, and proving a second is out of reach.
fn endless() -> FindRoutesRequest {
    round_trip("0", 16, 20)
}

/// The server's clock starts after the client's. So if the client had a route in less time than the server
/// says it searched, the search was still running. A server that holds routes back can never show that; a
/// stalled machine might hide it, and so gets longer searches.
#[tokio::test]
async fn the_first_route_reaches_the_client_while_the_search_is_still_running() {
    let served = Served::start(Sketch::tangle()).await;
    for limit in [500, 4_000, 30_000].map(Duration::from_millis) {
        let request = FindRoutesRequest { time_limit: Some(limit.into()), ..endless() };
        let sent = Instant::now();
        let mut stream = served.client.clone().find_routes(request).await.unwrap().into_inner();
        let (mut events, mut first_route_after) = (Vec::new(), None);
        while let Some(response) = stream.message().await.unwrap() {
            if let Some(Event::Route(_)) = response.event {
                first_route_after.get_or_insert(sent.elapsed());
            }
            events.extend(response.event);
        }
        let answer = Answer::of(&events);
        assert_eq!(answer.summary.outcome(), Outcome::LimitReached);
        let searched = Duration::try_from(answer.summary.stats.unwrap().total_time.unwrap()).unwrap();
        assert!(searched >= limit, "the search gave up after {searched:?}");
        if first_route_after.is_some_and(|after| after < limit) {
            assert_eq!((answer.told()[0].as_str(), answer.routes[0].proven), ("everything: 0", true));
            return;
        }
    }
    panic!("the first route never came before the search ended");
}

#[tokio::test]
async fn the_best_routes_known_arrive_before_the_clients_deadline() {
    let served = Served::start(Sketch::tangle()).await;
    let mut request = tonic::Request::new(FindRoutesRequest { include_geometry: true, ..endless() });
    request.set_timeout(Duration::from_secs(3));
    let sent = Instant::now();
    let answer = served.try_routes(request).await.unwrap();
    assert!(sent.elapsed() < Duration::from_secs(5), "the search ran to the default time limit");
    assert_eq!(answer.summary.outcome(), Outcome::LimitReached);
    assert!(answer.routes.iter().any(|route| !route.proven));
    assert!(answer.routes.iter().flat_map(|route| &route.legs).all(|leg| !leg.vertices.is_empty()));
}

/// Whether an answer was cut short with unproven routes. Either way, all that it says must be true.
fn check_against(truth: &Answer, answer: &Answer) -> bool {
    let set = |route| places(route).into_iter().collect::<BTreeSet<_>>();
    let proven = answer.routes.iter().take_while(|route| route.proven).count();
    assert!(answer.routes[proven..].iter().all(|route| !route.proven));
    for (route, best) in answer.routes.iter().zip(&truth.routes) {
        assert!(if route.proven { route.cost == best.cost } else { route.cost >= best.cost }, "{route:?}");
    }
    let Some(bound) = answer.summary.lower_bound else {
        assert_eq!((proven, answer.routes.len()), (truth.routes.len(), truth.routes.len()));
        return false;
    };
    let sent: BTreeSet<_> = answer.routes.iter().map(set).collect();
    assert_eq!(sent.len(), answer.routes.len());
    for unsent in truth.routes.iter().filter(|route| !sent.contains(&set(route))) {
        assert!(unsent.cost >= bound, "{bound} is no lower bound for {unsent:?}");
    }
    proven < answer.routes.len() && bound > 0.0
}

#[tokio::test]
async fn at_the_time_limit_routes_are_unproven_and_the_lower_bound_is_true() {
    let served = Served::start(Sketch::lattice(14)).await;
    let request = round_trip("105", 8, 200);
    let within = |limit: Duration| FindRoutesRequest { time_limit: Some(limit.into()), ..request.clone() };
    let truth = served.try_routes(within(Duration::from_secs(30))).await.unwrap();
    assert_eq!(truth.summary.outcome(), Outcome::Complete);

    // However fast the machine, one of these limits falls between the first route known and the last proof.
    let (mut limit, mut cut_short) = (Duration::from_micros(1), false);
    while !cut_short {
        assert!(limit < Duration::from_secs(30), "no limit gave unproven routes");
        cut_short = check_against(&truth, &served.try_routes(within(limit)).await.unwrap());
        limit = limit * 5 / 4;
    }
}

#[tokio::test]
async fn at_the_memory_limit_likewise() {
    let sketch = Sketch::lattice(14);
    let index = sketch.build();
    let within = async |bytes: usize| {
        let server = Launch::serve(&index.path).args(["--search-memory-bytes", &bytes.to_string()]).start();
        Answer::ask(&server.client().await, round_trip("105", 8, 200)).await.unwrap()
    };
    let truth = within(1 << 30).await;
    assert_eq!(truth.summary.outcome(), Outcome::Complete);

    let mut bytes = 8_000;
    while !check_against(&truth, &within(bytes).await) {
        assert!(bytes < 1 << 24, "no limit gave unproven routes");
        bytes += bytes / 4;
    }
}
