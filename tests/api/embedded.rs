//! The library's `Engine` is the same service without a server.

use std::ops::ControlFlow;

use korsp::Engine;
use korsp::api::{ComputeDistancesRequest, FindRoutesRequest, Location};
use serde_json::json;
use tonic::Code;

use crate::{Answer, Served, Sketch, message};

fn errand() -> FindRoutesRequest {
    let needs = ["k1", "k2", "k3"].map(|keyword| json!({"keywords": [keyword]}));
    message(json!({"origin": {"vertex": "40"}, "needs": needs, "k": 50, "includeGeometry": true}))
}

#[tokio::test]
async fn it_gives_the_answer_of_a_cluster() {
    let sketch = Sketch::lattice(9);
    let engine = Engine::open(sketch.build().path).unwrap();
    let mut events = Vec::new();
    let collect = |response: korsp::api::FindRoutesResponse| {
        events.extend(response.event);
        ControlFlow::Continue(())
    };
    engine.find_routes(&errand(), collect).unwrap();

    let (embedded, served) = (Answer::of(&events), Served::start(sketch).await);
    let remote = served.try_routes(errand()).await.unwrap();
    assert_eq!(embedded.routes.len(), 50);
    assert_eq!((embedded.interpretation, embedded.routes), (remote.interpretation, remote.routes));
}

#[test]
fn a_callback_that_breaks_is_not_called_again() {
    let sketch = Sketch::lattice(9);
    let engine = Engine::open(sketch.build().path).unwrap();
    let ends = vec![Location::vertex("0"); 5];
    let matrix = ComputeDistancesRequest { sources: ends.clone(), targets: ends };
    for wanted in 1..=3 {
        let (mut events, mut rows) = (0, 0);
        let count = |seen: &mut u32| {
            *seen += 1;
            if *seen < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        engine.find_routes(&errand(), |_| count(&mut events)).unwrap();
        engine.compute_distances(&matrix, |_| count(&mut rows)).unwrap();
        assert_eq!((events, rows), (wanted, wanted));
    }
}

#[test]
fn its_errors_have_a_code_and_a_field() {
    let sketch = Sketch::village();
    let missing = Engine::open(sketch.path("index")).unwrap_err();
    assert_eq!((missing.code(), missing.field()), (Code::NotFound, None));

    let engine = Engine::open(sketch.build().path).unwrap();
    let refused =
        engine.find_routes(&errand(), |event| panic!("{event:?} came before the error")).unwrap_err();
    assert_eq!((refused.code(), refused.field()), (Code::NotFound, Some("origin.vertex")));
}
