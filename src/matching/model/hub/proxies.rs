//! Which proxy an address is reached through, by the variables as curl reads them.
//!
//! ureq's own reading lets `ALL_PROXY` win, takes either scheme's proxy for both, and trips on spaces.

use std::net::IpAddr;

use http::Uri;
use ureq::{Proxy, ProxyProtocol};

/// A variable's name and value.
type Setting = (String, String);

pub struct Proxies {
    http: Option<Setting>,
    https: Option<Setting>,
    /// The entries of `NO_PROXY`, in lower case.
    exempt: Vec<String>,
}

impl Proxies {
    pub fn new(variable: impl Fn(&str) -> Option<String>) -> Self {
        let either_case = |name: &str| {
            [name.to_owned(), name.to_uppercase()]
                .into_iter()
                .find_map(|name| variable(&name).map(|value| (name, value)))
        };
        let exempt = either_case("no_proxy").unwrap_or_default().1.to_lowercase();
        Self {
            http: either_case("http_proxy").or_else(|| either_case("all_proxy")),
            https: either_case("https_proxy").or_else(|| either_case("all_proxy")),
            exempt: exempt.split(',').flat_map(str::split_whitespace).map(str::to_owned).collect(),
        }
    }

    /// A proxy that cannot be used is an error, and no reason to go around it.
    pub fn choose(&self, uri: &Uri) -> Result<Option<Proxy>, String> {
        let setting = if uri.scheme_str() == Some("https") { &self.https } else { &self.http };
        let Some((name, value)) = setting.as_ref().filter(|_| !self.exempts(uri)) else { return Ok(None) };
        match Proxy::new(value) {
            Ok(proxy) if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => {
                Ok(Some(proxy))
            }
            // The value may hold a password.
            _ => Err(format!(
                "{name} is not an http:// or https:// proxy; set HTTPS_PROXY to one, or use NO_PROXY"
            )),
        }
    }

    fn exempts(&self, uri: &Uri) -> bool {
        let host = uri.host().unwrap_or_default().to_lowercase();
        let with_port = format!(":{}", port(uri));
        let covers = |entry: &str| match unbracketed(&host).parse() {
            Ok(address) => is_in_network(address, entry) == Some(true),
            Err(_) => is_in_domain(&host, entry),
        };
        self.exempt
            .iter()
            .any(|entry| entry == "*" || covers(entry) || entry.strip_suffix(&with_port).is_some_and(covers))
    }
}

pub fn port(uri: &Uri) -> u16 {
    uri.port_u16().unwrap_or(if uri.scheme_str() == Some("https") { 443 } else { 80 })
}

fn is_in_domain(host: &str, domain: &str) -> bool {
    let domain = domain.trim_start_matches('*').trim_matches('.');
    host.trim_end_matches('.').strip_suffix(domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// The network is an address, or a range such as `10.0.0.0/8`.
fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (start, prefix) = network.split_once('/').unwrap_or((network, "128"));
    let common_bits = match (address, unbracketed(start).parse().ok()?) {
        (IpAddr::V4(a), IpAddr::V4(b)) => (u128::from(a.to_bits() ^ b.to_bits()) << 96).leading_zeros(),
        (IpAddr::V6(a), IpAddr::V6(b)) => (a.to_bits() ^ b.to_bits()).leading_zeros(),
        _ => return None,
    };
    Some(common_bits >= prefix.parse().ok()?)
}

fn unbracketed(host: &str) -> &str {
    host.trim_start_matches('[').trim_end_matches(']')
}
