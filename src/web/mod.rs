//! What `--http` serves: the API as JSON under `/v1`, and the Explorer, a map page that uses it.

mod assets;
mod calls;
mod failure;
mod gateway;
mod health;
mod json;
mod map;
mod openapi;
mod whole;

use axum::Router;
use axum::middleware::map_response;
use axum::response::Response;
use http::header::{self, HeaderValue};
use http::{Method, StatusCode};
use tonic::Status;

use crate::server::Routes;
use failure::Failure;

/// The page may load and call only this server, and no string can become markup or script.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

pub fn router(routes: Routes, is_ready: impl Fn() -> bool + Clone + Send + Sync + 'static) -> Router {
    let api = gateway::router(routes.clone()).merge(openapi::router()).merge(health::router(is_ready));
    (api.merge(map::router(routes)).merge(assets::router()))
        .fallback(unknown_path)
        .method_not_allowed_fallback(wrong_method)
        .layer(map_response(add_policies))
}

async fn unknown_path() -> Failure {
    let known = calls::ALL.map(|call| format!("{} {}", call.method(), call.path)).join(", ");
    Status::not_found(format!("there is nothing at this path; the calls are {known}")).into()
}

async fn wrong_method(method: Method) -> Failure {
    let right = if method == Method::POST { Method::GET } else { Method::POST };
    let status = Status::unimplemented(format!("this path does not take {method}; try {right}"));
    Failure::new(StatusCode::METHOD_NOT_ALLOWED, status)
}

async fn add_policies(mut response: Response) -> Response {
    let policies = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // The page's address holds the user's query.
        (header::REFERRER_POLICY, "no-referrer"),
        // A reload or an upgrade can change any answer.
        (header::CACHE_CONTROL, "no-cache"),
    ];
    response.headers_mut().extend(policies.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
