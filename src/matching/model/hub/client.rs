//! Downloading one file from the hub.
//!
//! Redirects are followed here and not by ureq, because the token and the proxy are chosen anew at each:
//! the hub sends a renamed model to itself, which needs the token, and large files to others, who must not see it.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use http::{HeaderMap, Response, Uri};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body};

use super::proxies::{Proxies, port};
use crate::progress;

const ATTEMPTS: u32 = 3;
const MAX_REDIRECTS: usize = 10;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// The hub counts requests over five minutes, so it never has reason to ask for more.
const MAX_WAIT: Duration = Duration::from_secs(310);

pub struct Client {
    pub endpoint: String,
    pub token: Option<String>,
    pub proxies: Proxies,
    /// How long the hub may stay silent.
    pub patience: Duration,
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("there is no such file")]
    Absent,
    /// Worth another attempt, after the wait that the hub asks for.
    #[error("{cause}")]
    Passing { cause: String, wait: Option<Duration> },
    #[error("{0}")]
    Lasting(String),
}

impl Client {
    pub fn download(&self, path: &str, to: &Path) -> Result<(), Failure> {
        let mut attempt = 1;
        loop {
            match self.get(path).and_then(|body| save(body, to)) {
                Err(Failure::Passing { cause, wait: Some(wait) }) if wait > MAX_WAIT => {
                    return Err(Failure::Lasting(format!(
                        "{cause}: try again in {}",
                        humantime::format_duration(wait)
                    )));
                }
                Err(Failure::Passing { wait, .. }) if attempt < ATTEMPTS => {
                    let task = wait.map(|wait| format!("Waiting {} s, as the hub asks", wait.as_secs()));
                    let _progress = task.as_deref().map(progress::spinner);
                    // The wait is rounded to seconds, so a little more makes sure that it is over.
                    thread::sleep(wait.unwrap_or_default() + self.patience.min(FIRST_PAUSE) * attempt);
                }
                outcome => return outcome,
            }
            attempt += 1;
        }
    }

    fn get(&self, path: &str) -> Result<Body, Failure> {
        let hub = address(&format!("{}/{path}", self.endpoint)).ok_or_else(|| {
            Failure::Lasting("HF_ENDPOINT is not an http:// or https:// address".to_owned())
        })?;
        let mut uri = hub.clone();
        for _ in 0..=MAX_REDIRECTS {
            let mut request = self.agent(&uri)?.get(&uri);
            if let Some(token) = self.token.as_ref().filter(|_| is_same_server(&hub, &uri)) {
                request = request.header("authorization", format!("Bearer {token}"));
            }
            let response = request.call()?;
            if !response.status().is_redirection() {
                return body(response);
            }
            uri = header(response.headers(), "location")
                .and_then(|location| follow(&uri, location))
                .ok_or_else(|| Failure::Lasting("it redirects to no valid address".to_owned()))?;
        }
        Err(Failure::Lasting(format!("it redirects more than {MAX_REDIRECTS} times")))
    }

    /// It trusts the system's certificate authorities, and so a company's own.
    fn agent(&self, uri: &Uri) -> Result<Agent, Failure> {
        #[expect(deprecated, reason = "it lacks post-quantum key exchange, but is the one that tonic brings")]
        let crypto = Arc::new(tokio_rustls::rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(crypto);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(self.proxies.choose(uri).map_err(Failure::Lasting)?)
            .max_redirects(0)
            .http_status_as_error(false)
            .user_agent(concat!("korsp/", env!("CARGO_PKG_VERSION")))
            .timeout_resolve(Some(self.patience))
            .timeout_connect(Some(self.patience))
            .timeout_per_read(Some(self.patience))
            .timeout_per_write(Some(self.patience));
        Ok(config.build().new_agent())
    }
}

fn body(response: Response<Body>) -> Result<Body, Failure> {
    let cause = format!("HTTP status {}", response.status());
    match response.status().as_u16() {
        200 => Ok(response.into_body()),
        404 => Err(Failure::Absent),
        // The hub does not tell a stranger which of the two it is.
        401 | 403 => Err(Failure::Lasting(format!("{cause}: no such model, or one that needs HF_TOKEN"))),
        429 => Err(Failure::Passing {
            cause,
            wait: retry_after(response.headers()).or(reset(response.headers())),
        }),
        408 | 500.. => Err(Failure::Passing { cause, wait: retry_after(response.headers()) }),
        _ => Err(Failure::Lasting(cause)),
    }
}

fn save(body: Body, path: &Path) -> Result<(), Failure> {
    let task = format!("Fetching {}", path.file_name().unwrap_or_default().display());
    let progress = body
        .content_length()
        .map_or_else(|| progress::spinner(&task), |bytes| progress::bar(&task, bytes as usize));
    let write = || {
        path.parent().map(fs::create_dir_all).transpose()?;
        let mut out = File::create(path)?;
        io::copy(&mut progress.wrap_read(body.into_reader()), &mut out)?;
        out.sync_all()
    };
    write().map_err(|cause| ureq::Error::from(cause).into())
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        match error {
            ureq::Error::Io(cause) if cause.kind() != io::ErrorKind::StorageFull => {
                Self::Passing { cause: cause.to_string(), wait: None }
            }
            error => Self::Lasting(error.to_string()),
        }
    }
}

fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok().map(str::trim)
}

/// It is a number of seconds or a date.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = header(headers, "retry-after")?;
    let until_date = || {
        let date = jiff::fmt::rfc2822::parse(value).ok()?.timestamp();
        Some(u64::try_from(date.as_second() - jiff::Timestamp::now().as_second()).unwrap_or(0))
    };
    value.parse().ok().or_else(until_date).map(Duration::from_secs)
}

/// The hub's own header reads `"resolvers";r=0;t=40`, where `t` is the seconds until its count starts anew.
fn reset(headers: &HeaderMap) -> Option<Duration> {
    let parameters = header(headers, "ratelimit")?.split([';', ',']);
    parameters
        .filter_map(|parameter| parameter.trim().strip_prefix("t=")?.parse().ok())
        .max()
        .map(Duration::from_secs)
}

fn address(text: &str) -> Option<Uri> {
    text.parse().ok().filter(|uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https")))
}

/// Where a `Location` leads.
pub fn follow(from: &Uri, location: &str) -> Option<Uri> {
    let (scheme, server) = (from.scheme_str()?, from.authority()?);
    let before_query = location.split('?').next()?;
    address(&if location.starts_with("//") {
        format!("{scheme}:{location}")
    } else if location.starts_with('/') {
        format!("{scheme}://{server}{location}")
    } else if before_query.contains("://") {
        location.to_owned()
    } else {
        format!("{scheme}://{server}{}/{location}", from.path().rsplit_once('/')?.0)
    })
}

/// Or the same one on the standard ports, having moved to TLS.
pub fn is_same_server(hub: &Uri, next: &Uri) -> bool {
    let [from, to] = [hub, next].map(|uri| (uri.scheme_str().unwrap_or_default(), port(uri)));
    hub.host().zip(next.host()).is_some_and(|(hub, next)| hub.eq_ignore_ascii_case(next))
        && (from == to || (from, to) == (("http", 80), ("https", 443)))
}
