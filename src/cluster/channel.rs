//! Addresses of servers, and the connection settings that every client in this crate uses.

use std::error::Error;
use std::str::FromStr;
use std::sync::Arc;
use std::{fmt, iter};

use http::uri::Authority;
use tokio_rustls::rustls::client::danger::ServerCertVerifier;
use tonic::transport::{self, ClientTlsConfig, Endpoint};

/// Large enough that a page of labels never waits for a window update.
const STREAM_WINDOW: u32 = 32 << 20;
const CONNECTION_WINDOW: u32 = 128 << 20;
const MAX_FRAME: u32 = 256 << 10;

/// `HOST:PORT`, where the host is a name, an IPv4 address or an IPv6 address in brackets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address(Authority);

#[derive(Debug, thiserror::Error)]
#[error("{0:?} is not HOST:PORT, such as 127.0.0.1:50051")]
pub struct BadAddress(String);

impl FromStr for Address {
    type Err = BadAddress;

    fn from_str(text: &str) -> Result<Self, BadAddress> {
        (text.parse::<Authority>().ok())
            .filter(|parsed| parsed.port().is_some() && !parsed.host().is_empty() && !text.contains('@'))
            .map(Self)
            .ok_or_else(|| BadAddress(text.to_owned()))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Address {
    /// The name that the server's certificate should bear.
    pub fn host(&self) -> &str {
        self.0.host().trim_matches(['[', ']'])
    }

    /// How to connect to `peer`, which is this address or one that it resolves to.
    pub fn endpoint(&self, peer: impl fmt::Display, tls: Option<&Tls>) -> Result<Endpoint, transport::Error> {
        let scheme = if tls.is_some() { "https" } else { "http" };
        let endpoint = Endpoint::from_shared(format!("{scheme}://{peer}"))?
            .tcp_nodelay(true)
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .max_frame_size(MAX_FRAME);
        let Some(tls) = tls else { return Ok(endpoint) };
        let config = tls.config.clone().domain_name(tls.server_name.as_deref().unwrap_or(self.host()));
        match &tls.verifier {
            Some(verifier) => endpoint.tls_config_with_verifier(config, verifier.clone()),
            None => endpoint.tls_config(config),
        }
    }
}

/// How a client verifies a server and proves itself to it.
#[derive(Clone, Debug)]
pub struct Tls {
    pub config: ClientTlsConfig,
    /// The name in the server's certificate, if it is not the host of its address.
    pub server_name: Option<String>,
    /// In place of any authority.
    pub verifier: Option<Arc<dyn ServerCertVerifier>>,
}

/// The innermost error of a chain. A transport's outer ones say only that the transport failed.
pub fn root_cause(error: &(dyn Error + 'static)) -> String {
    let root = iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error);
    match root.downcast_ref::<tonic::Status>() {
        Some(status) if status.message().is_empty() => status.code().description().to_owned(),
        Some(status) => status.message().to_owned(),
        None => root.to_string(),
    }
}

#[cfg(test)]
mod tests;
