//! The names under which a listener answers.
//!
//! A web page can have its own name resolve to 127.0.0.1, and its browser then lets it read whatever is
//! served there. Such a request still names the page's host, and is refused for that.

use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use axum::Json;
use axum::response::{IntoResponse, Response};
use http::header::HOST;
use http::uri::Authority;
use http::{Request, StatusCode};
use serde_json::json;

/// They tell nothing of the index, and whoever probes them may use any name.
const PROBE_PATHS: [&str; 2] = ["/healthz", "/readyz"];
const ANY: &str = "*";

/// A host with no port, in lower case and with no final dot. Or `*`, for any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostName(String);

impl HostName {
    fn of(authority: &Authority) -> Self {
        Self(authority.host().trim_end_matches('.').to_ascii_lowercase())
    }

    /// Whether no stranger's DNS can stand behind it.
    fn is_fixed(&self) -> bool {
        self.0.rsplit('.').next() == Some("localhost")
            || self.0.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
    }
}

impl FromStr for HostName {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse::<Authority>() {
            Ok(name) if name.host() == text && (text == ANY || !text.contains('*')) => Ok(Self::of(&name)),
            _ => Err("write a name such as korsp.example.com, with no scheme or port, or * for any"),
        }
    }
}

pub struct Hosts {
    is_checked: bool,
    names: Vec<HostName>,
}

impl Hosts {
    /// For a listener that was asked for as `HOST:PORT`, and is bound to `address`.
    pub fn of(asked: &str, address: SocketAddr) -> Self {
        let names = asked.parse().iter().map(HostName::of).collect();
        Self { is_checked: address.ip().to_canonical().is_loopback(), names }
    }

    pub fn and(mut self, names: &[HostName]) -> Self {
        if !names.is_empty() {
            self.is_checked = names.iter().all(|name| name.0 != ANY);
            self.names.extend_from_slice(names);
        }
        self
    }

    pub fn refusal<B>(&self, request: &Request<B>) -> Option<Response> {
        let advice =
            "this server does not answer under that Host; use localhost, or add the name to --allow-host";
        (!self.admit(request)).then(|| forbidden(advice))
    }

    /// A request that names no host is no browser's.
    fn admit<B>(&self, request: &Request<B>) -> bool {
        let is_ours = |authority: &Authority| {
            let name = HostName::of(authority);
            name.is_fixed() || self.names.contains(&name)
        };
        let names_ours = |header: &http::HeaderValue| {
            Authority::try_from(header.as_bytes()).is_ok_and(|host| is_ours(&host))
        };
        !self.is_checked
            || PROBE_PATHS.contains(&request.uri().path())
            || request.uri().authority().is_none_or(is_ours)
                && request.headers().get_all(HOST).iter().all(names_ours)
    }
}

/// In the form of the HTTP API's other errors.
pub fn forbidden(message: &str) -> Response {
    let error = json!({ "code": 403, "status": "PERMISSION_DENIED", "message": message, "details": [] });
    (StatusCode::FORBIDDEN, Json(json!({ "error": error }))).into_response()
}

#[cfg(test)]
mod tests;
