//! Finds routes within this process, with no server and no async runtime.
//!
//!     korsp demo --out wrenford.index
//!     cargo run --release --example embedded -- wrenford.index

use std::error::Error;
use std::ops::ControlFlow;

use korsp::api::find_routes_response::Event;
use korsp::api::{FindRoutesRequest, Location, Need, Precedence};

fn main() -> Result<(), Box<dyn Error>> {
    let engine = korsp::Engine::open(std::env::args_os().nth(1).ok_or("usage: embedded INDEX")?)?;

    let errand = FindRoutesRequest {
        origin: Some(Location::place("station")),
        destination: Some(Location::place("hospital")),
        needs: vec![Need::text("get cash"), Need::text("flowers")],
        precedences: vec![Precedence { before: 0, after: 1 }],
        k: 100,
        ..Default::default()
    };
    // Routes come cheapest first, so a caller can ask for many and stop as soon as it has enough.
    engine.find_routes(&errand, |response| {
        let Some(Event::Route(route)) = response.event else { return ControlFlow::Continue(()) };
        let names: Vec<_> =
            route.stops.iter().flat_map(|stop| &stop.place).map(|place| &place.name).collect();
        println!("{}. {:.1} s via {names:?}", route.rank, route.cost);
        if route.rank < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(())
}
