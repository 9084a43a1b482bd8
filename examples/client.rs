//! Asks a running server for routes, and prints each as it arrives.
//!
//!     korsp demo --serve &
//!     cargo run --release --example client -- http://127.0.0.1:50051

use std::error::Error;

use korsp::api::find_routes_response::Event;
use korsp::api::{FindRoutesRequest, Location, Need, Precedence};

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let server = std::env::args().nth(1).ok_or("usage: client http://HOST:PORT")?;
    let mut client = korsp::Client::connect(server).await?;

    let request = FindRoutesRequest {
        origin: Some(Location::place("station")),
        destination: Some(Location::place("hospital")),
        needs: vec![Need::text("get cash"), Need::text("flowers")],
        precedences: vec![Precedence { before: 0, after: 1 }],
        k: 3,
        ..Default::default()
    };
    let mut events = client.find_routes(request).await?.into_inner();
    while let Some(response) = events.message().await? {
        match response.event {
            Some(Event::Route(route)) => {
                let stops: Vec<_> =
                    route.stops.into_iter().filter_map(|stop| Some(stop.place?.name)).collect();
                println!("{}. {:.1} s via {stops:?}", route.rank, route.cost);
            }
            Some(Event::Summary(summary)) => println!("{}", summary.outcome().as_str_name()),
            _ => {}
        }
    }
    Ok(())
}
