//! The files of the page, compiled into the binary.

use axum::Router;
use axum::routing::get;
use http::header::CONTENT_TYPE;

const IMAGE: &str = "image/svg+xml";
const SCRIPT: &str = "text/javascript; charset=utf-8";

macro_rules! asset {
    ($name:literal, $media_type:expr) => {
        (concat!("/explorer/", $name), $media_type, include_str!(concat!("page/", $name)))
    };
}

/// Each file's path, media type and text.
const ASSETS: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    asset!("style.css", "text/css; charset=utf-8"),
    asset!("icon.svg", IMAGE),
    asset!("locate.svg", IMAGE),
    asset!("return.svg", IMAGE),
    asset!("api.js", SCRIPT),
    asset!("basemap.js", SCRIPT),
    asset!("camera.js", SCRIPT),
    asset!("chips.js", SCRIPT),
    asset!("clock.js", SCRIPT),
    asset!("dom.js", SCRIPT),
    asset!("ends.js", SCRIPT),
    asset!("geo.js", SCRIPT),
    asset!("gestures.js", SCRIPT),
    asset!("gpx.js", SCRIPT),
    asset!("ground.js", SCRIPT),
    asset!("lettering.js", SCRIPT),
    asset!("main.js", SCRIPT),
    asset!("map.js", SCRIPT),
    asset!("markers.js", SCRIPT),
    asset!("needs.js", SCRIPT),
    asset!("query.js", SCRIPT),
    asset!("region.js", SCRIPT),
    asset!("results.js", SCRIPT),
    asset!("search.js", SCRIPT),
    asset!("settings.js", SCRIPT),
    asset!("status.js", SCRIPT),
    asset!("suggest.js", SCRIPT),
    asset!("timeline.js", SCRIPT),
    asset!("trip.js", SCRIPT),
    asset!("words.js", SCRIPT),
];

pub fn router() -> Router {
    ASSETS.iter().fold(Router::new(), |router, &(path, media_type, text)| {
        router.route(path, get(([(CONTENT_TYPE, media_type)], text)))
    })
}
