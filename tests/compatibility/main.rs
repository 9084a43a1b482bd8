//! An index of every released format must open and answer, through the public API alone. Each fixture was
//! built by the release of its format, and is never rebuilt.

mod square;
mod street;
mod village;

use std::ops::ControlFlow;

use korsp::Engine;
use korsp::api::find_routes_response::Event;
use korsp::api::{FindRoutesRequest, Route};

fn open(fixture: &str) -> Engine {
    Engine::open(format!("{}/tests/compatibility/{fixture}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn routes(engine: &Engine, request: &FindRoutesRequest) -> Vec<Route> {
    let mut routes = Vec::new();
    let collect = |response: korsp::api::FindRoutesResponse| {
        if let Some(Event::Route(route)) = response.event {
            routes.push(route);
        }
        ControlFlow::Continue(())
    };
    engine.find_routes(request, collect).unwrap();
    routes
}
