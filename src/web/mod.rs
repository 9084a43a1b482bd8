//! web

pub fn router(_: crate::server::Routes) -> axum::Router {
    axum::Router::new()
}
