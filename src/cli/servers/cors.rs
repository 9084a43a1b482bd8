//! `--http-allow-origin`: which other sites' pages may read the HTTP port's answers.

use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use http::header::RETRY_AFTER;
use http::{HeaderValue, Method, Uri};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

const ANY: &str = "*";
const PREFLIGHT_LIFETIME: Duration = Duration::from_hours(1);

/// As a browser writes it, since that is compared byte for byte.
pub fn origin(text: &str) -> Result<HeaderValue> {
    if text == ANY {
        return Ok(HeaderValue::from_static(ANY));
    }
    let uri = text.to_ascii_lowercase().parse::<Uri>().ok();
    let bare = uri
        .as_ref()
        .filter(|uri| uri.path_and_query().is_some_and(|rest| rest == "/") && !text.contains(['*', '@']));
    let (scheme, authority) = (bare.and_then(|uri| uri.scheme_str().zip(uri.authority())))
        .context("write an origin such as https://maps.example.com, with no path, or * for any")?;
    let host = match (scheme, authority.port_u16()) {
        ("http", Some(80)) | ("https", Some(443)) => authority.host(),
        _ => authority.as_str(),
    };
    Ok(format!("{scheme}://{host}").try_into()?)
}

pub fn allow(router: Router, origins: &[HeaderValue]) -> Router {
    let origins = match origins {
        [] => return router,
        _ if origins.iter().any(|origin| origin == ANY) => AllowOrigin::any(),
        _ => AllowOrigin::list(origins.to_vec()),
    };
    let cors = CorsLayer::new()
        .allow_origin(origins)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([RETRY_AFTER])
        .max_age(PREFLIGHT_LIFETIME);
    router.layer(cors)
}
