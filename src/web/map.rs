//! What the Explorer draws its map from. Only the page uses these routes, and any release may change them.

use std::sync::Arc;

use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::routing::get;
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use tonic::Status;

use super::Failure;
use crate::coordinator::{Coordinator, encode_polyline, point_message};
use crate::network::{Feature, Point};
use crate::server::Routes;
use crate::streets::Bounds;

/// As many as a browser draws in a frame or two.
const MOST_STREETS: usize = 40_000;
/// More would be clutter, so then none is sent.
const MOST_PLACES: usize = 1_500;
const MOST_FEATURES: usize = 12_000;
/// Drawing maps must never crowd out routing.
const MOST_WAITING: usize = 32;

#[derive(Clone)]
struct Drawer {
    routes: Routes,
    seats: Arc<Semaphore>,
    desk: Arc<Semaphore>,
}

pub fn router(routes: Routes) -> Router {
    let drawer =
        Drawer { routes, seats: Arc::new(Semaphore::new(MOST_WAITING)), desk: Arc::new(Semaphore::new(1)) };
    Router::new()
        .route("/explorer/overview", get(overview))
        .route("/explorer/view", get(view))
        .with_state(drawer)
}

impl Drawer {
    /// Runs `work` off the async threads, one at a time.
    async fn run(
        self,
        work: impl FnOnce(&Coordinator) -> Value + Send + 'static,
    ) -> Result<Json<Value>, Failure> {
        let busy = |_| Status::resource_exhausted("too many maps are being drawn; try again");
        let _seat = self.seats.try_acquire().map_err(busy)?;
        let desk = self.desk.acquire_owned().await;
        let drawing = tokio::task::spawn_blocking(move || {
            let _desk = desk;
            Json(work(&self.routes.coordinator()))
        });
        Ok(drawing.await.map_err(|_| Status::internal("the map could not be drawn"))?)
    }
}

/// Where the network lies.
async fn overview(State(drawer): State<Drawer>) -> Result<Json<Value>, Failure> {
    let overview = |coordinator: &Coordinator| {
        let corners = coordinator
            .streets()
            .extent()
            .map(|extent| [extent.south_west, extent.north_east].map(point_message));
        json!({ "corners": corners })
    };
    drawer.run(overview).await
}

#[derive(Deserialize)]
struct Sides {
    south: f64,
    west: f64,
    north: f64,
    east: f64,
    /// The side of a pixel in metres, which decides how much detail is worth sending.
    #[serde(default)]
    pixel: f64,
}

/// The streets in a box as polylines, by class, its places if they are few, and its scenery if there is any.
async fn view(
    State(drawer): State<Drawer>,
    sides: Result<Query<Sides>, QueryRejection>,
) -> Result<Json<Value>, Failure> {
    let pixel_meters = sides.as_ref().map_or(0.0, |sides| sides.pixel.max(0.0));
    let bounds = sides.ok().filter(|sides| sides.south <= sides.north).and_then(|sides| {
        let south_west = Point::from_degrees(sides.south, sides.west)?;
        Some(Bounds { south_west, north_east: Point::from_degrees(sides.north, sides.east)? })
    });
    let bounds =
        bounds.ok_or_else(|| Status::invalid_argument("give south, west, north and east in degrees"))?;
    let view = move |coordinator: &Coordinator| {
        let (view, catalog) = (coordinator.streets().view(bounds, MOST_STREETS), coordinator.catalog());
        let lines = view.lines.map(|lines| encoded(&lines));
        let told = |it: Feature| json!({ "kind": it.kind, "name": it.name, "lines": encoded(&it.lines) });
        let features = coordinator.scenery().map(|scenery| scenery.view(bounds, pixel_meters, MOST_FEATURES));
        let features = features.map(|features| Vec::from_iter(features.into_iter().map(told)));
        let places = view.vertices.iter().flat_map(|&vertex| catalog.places_at(vertex)).take(MOST_PLACES + 1);
        let places: Vec<_> = places.copied().collect();
        let shown = if places.len() > MOST_PLACES { &[] } else { &places[..] };
        let label = |&place| {
            Some(json!({ "name": catalog.name(place), "point": point_message(catalog.point(place)?) }))
        };
        json!({ "lines": lines, "places": Vec::from_iter(shown.iter().filter_map(label)), "features": features })
    };
    drawer.run(view).await
}

fn encoded(lines: &[Vec<Point>]) -> Vec<String> {
    lines.iter().map(|line| encode_polyline(line)).collect()
}
