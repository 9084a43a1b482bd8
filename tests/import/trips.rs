//! Asks questions of an index that was built from a [`Map`].

use std::ops::ControlFlow;

use korsp::Engine;
use korsp::api::find_routes_response::Event;
use korsp::api::{ComputeDistancesRequest, FindRoutesRequest, Location, Route};
use korsp::internals::builder;
use korsp::internals::index::IndexWriter;
use korsp::internals::network::Network;

use crate::Folder;
use crate::extract::{METERS_PER_DEGREE, Map};

pub struct Town {
    engine: Engine,
    _folder: Folder,
}

pub fn at((east, north): (i32, i32)) -> Location {
    Location::point(f64::from(north) / METERS_PER_DEGREE, f64::from(east) / METERS_PER_DEGREE)
}

impl Town {
    pub fn of(map: &Map, profile: &str) -> Self {
        Self::new(map.network(profile))
    }

    pub fn new(network: Network) -> Self {
        let folder = Folder::new();
        let path = folder.0.path().join("index");
        builder::build(network, &builder::Options::default(), IndexWriter::create(&path).unwrap()).unwrap();
        Self { engine: Engine::open(path).unwrap(), _folder: folder }
    }

    pub fn best(&self, request: &FindRoutesRequest) -> Option<Route> {
        let mut best = None;
        let take_first = |response: korsp::api::FindRoutesResponse| match response.event {
            Some(Event::Route(route)) => {
                best = Some(route);
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        self.engine.find_routes(request, take_first).unwrap();
        best
    }

    pub fn seconds(&self, from: Location, to: Location) -> f64 {
        let (request, mut seconds) =
            (ComputeDistancesRequest { sources: vec![from], targets: vec![to] }, f64::NAN);
        let take = |row: korsp::api::ComputeDistancesResponse| {
            seconds = row.costs[0];
            ControlFlow::Continue(())
        };
        self.engine.compute_distances(&request, take).unwrap();
        seconds
    }

    /// The length of the quickest way between two points.
    pub fn meters(&self, from: (i32, i32), to: (i32, i32)) -> Option<f64> {
        let (origin, destination) = (Some(at(from)), Some(at(to)));
        let route = self.best(&FindRoutesRequest {
            origin,
            destination,
            include_geometry: true,
            ..Default::default()
        })?;
        route.legs[0].length_meters.map(f64::round)
    }
}
