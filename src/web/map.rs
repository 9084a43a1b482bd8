//! What the Explorer draws its map from. Only the page uses these routes, and any release may change them.

use std::cmp::Reverse;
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
use crate::network::{KeywordId, Point};
use crate::server::Routes;
use crate::streets::Bounds;

/// As many as a browser draws in a frame or two.
const MOST_STREETS: usize = 40_000;
/// More would be clutter, so then none is sent.
const MOST_PLACES: usize = 1_500;
const SUGGESTED_KEYWORDS: usize = 300;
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

/// Where the network lies, and its commonest keywords.
async fn overview(State(drawer): State<Drawer>) -> Result<Json<Value>, Failure> {
    let overview = |coordinator: &Coordinator| {
        let catalog = coordinator.catalog();
        let mut keywords: Vec<_> =
            (0..coordinator.index().manifest.contents.keyword_count).map(KeywordId::at).collect();
        keywords.sort_by_key(|&keyword| Reverse(catalog.place_count(keyword)));
        let keywords = keywords.into_iter().take(SUGGESTED_KEYWORDS).map(|keyword| catalog.spelling(keyword));
        let corners = coordinator
            .streets()
            .extent()
            .map(|extent| [extent.south_west, extent.north_east].map(point_message));
        json!({ "corners": corners, "keywords": Vec::from_iter(keywords) })
    };
    drawer.run(overview).await
}

#[derive(Deserialize)]
struct Sides {
    south: f64,
    west: f64,
    north: f64,
    east: f64,
}

/// The streets in a box as polylines, by class, and its places if they are few.
async fn view(
    State(drawer): State<Drawer>,
    sides: Result<Query<Sides>, QueryRejection>,
) -> Result<Json<Value>, Failure> {
    let bounds = sides.ok().filter(|sides| sides.south <= sides.north).and_then(|sides| {
        let south_west = Point::from_degrees(sides.south, sides.west)?;
        Some(Bounds { south_west, north_east: Point::from_degrees(sides.north, sides.east)? })
    });
    let bounds =
        bounds.ok_or_else(|| Status::invalid_argument("give south, west, north and east in degrees"))?;
    let view = move |coordinator: &Coordinator| {
        let (view, catalog) = (coordinator.streets().view(bounds, MOST_STREETS), coordinator.catalog());
        let lines = view.lines.map(|lines| Vec::from_iter(lines.iter().map(|line| encode_polyline(line))));
        let places = view.vertices.iter().flat_map(|&vertex| catalog.places_at(vertex)).take(MOST_PLACES + 1);
        let places: Vec<_> = places.copied().collect();
        let shown = if places.len() > MOST_PLACES { &[] } else { &places[..] };
        let label = |&place| {
            Some(json!({ "name": catalog.name(place), "point": point_message(catalog.point(place)?) }))
        };
        json!({ "lines": lines, "places": Vec::from_iter(shown.iter().filter_map(label)) })
    };
    drawer.run(view).await
}
