//! TLS for clients, and the connections that the command line makes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use arc_swap::ArcSwap;
use clap::builder::BoolishValueParser;
use tokio::time::timeout;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Identity};

use super::own::OnlySelf;
use super::pem::{authorities, certificates, identity, read, validity};
use super::reload::Files;
use crate::cluster::{Address, Tls, root_cause};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// During a call, a silent server is pinged after this long, and given up on after as long again.
const KEEPALIVE: Duration = Duration::from_secs(10);

/// Any of these turns TLS on.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct ClientTls {
    /// Connect with TLS, trusting the system's authorities
    #[arg(long, env = "KORSP_TLS", value_parser = BoolishValueParser::new())]
    pub tls: bool,
    /// Connect with TLS, trusting only the authorities in this PEM file
    #[arg(long, env = "KORSP_TLS_CA", value_name = "FILE")]
    pub tls_ca: Option<PathBuf>,
    /// Mutual TLS: present this PEM certificate chain
    #[arg(long, env = "KORSP_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The PEM private key of --tls-cert
    #[arg(long, env = "KORSP_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// The name in the server's certificate, if it is not the host in its address
    #[arg(long, env = "KORSP_TLS_SERVER_NAME", value_name = "NAME")]
    pub tls_server_name: Option<String>,
}

impl ClientTls {
    fn is_on(&self) -> bool {
        self.tls || self.tls_ca.is_some() || self.tls_cert.is_some() || self.tls_server_name.is_some()
    }

    /// For a process that connects again and again: it follows changes to the files. `None` for plain text.
    pub fn keep_loaded(self) -> Result<Option<Arc<ArcSwap<Tls>>>> {
        let others = self.tls_key.iter().chain(&self.tls_ca).cloned().collect();
        let files = Files { side: "client", chain: self.tls_cert.clone(), others };
        self.is_on().then(|| files.keep_loaded(move || self.load())).transpose()
    }

    fn load(&self) -> Result<Tls> {
        // tonic parses the files again, but its errors would not say which is at fault.
        let config = match &self.tls_ca {
            Some(path) => {
                authorities(path)?;
                self.identified()?.ca_certificate(Certificate::from_pem(read(path)?))
            }
            None => self.identified()?.with_native_roots(),
        };
        Ok(Tls { config, server_name: self.tls_server_name.clone(), verifier: None })
    }

    /// With the client's certificate, if it has one, and trusting nobody yet.
    fn identified(&self) -> Result<ClientTlsConfig> {
        let (Some(cert), Some(key)) = (&self.tls_cert, &self.tls_key) else {
            return Ok(ClientTlsConfig::new());
        };
        identity(cert, key)?;
        Ok(ClientTlsConfig::new().identity(Identity::from_pem(read(cert)?, read(key)?)))
    }
}

/// Connects to `HOST:PORT`, which may be written with `http://`, or with `https://` to turn TLS on.
pub async fn connect(address: &str, tls: &ClientTls) -> Result<Channel> {
    let (server, has_tls) = parse(address, tls)?;
    dial(&server, has_tls.then(|| tls.load()).transpose()?).await
}

/// Like [`connect`], for a probe that may have been given the server's own certificate and no authority.
/// A server that presents just that certificate is then trusted, under whatever name.
pub async fn connect_to_self(address: &str, tls: &ClientTls) -> Result<Channel> {
    if let (Some(cert), None) = (&tls.tls_cert, &tls.tls_ca) {
        let verifier = Arc::new(OnlySelf(certificates(cert)?.remove(0)));
        let pinned = Tls { config: tls.identified()?, server_name: None, verifier: Some(verifier) };
        if let Ok(channel) = dial(&parse(address, tls)?.0, Some(pinned)).await {
            let is_valid = validity(cert)?.is_valid();
            ensure!(
                is_valid,
                "{}: the server's certificate has expired, or is not valid yet",
                cert.display()
            );
            return Ok(channel);
        }
    }
    connect(address, tls).await
}

/// The server, and whether to speak TLS to it.
fn parse(address: &str, tls: &ClientTls) -> Result<(Address, bool)> {
    let (scheme, rest) = address.split_once("://").unwrap_or(("", address));
    match scheme {
        "http" if tls.is_on() => bail!("{address:?} asks for plain text, but TLS is set; leave out http://"),
        "" | "http" | "https" => Ok((rest.trim_end_matches('/').parse()?, tls.is_on() || scheme == "https")),
        _ => bail!("{address:?} has an unknown scheme; write HOST:PORT"),
    }
}

async fn dial(server: &Address, tls: Option<Tls>) -> Result<Channel> {
    let failed = |cause: String| anyhow!("cannot connect to {server}: {cause}");
    let endpoint = server.endpoint(server, tls.as_ref()).map_err(|error| failed(root_cause(&error)))?;
    let endpoint = endpoint.http2_keep_alive_interval(KEEPALIVE).keep_alive_timeout(KEEPALIVE);
    match timeout(CONNECT_TIMEOUT, endpoint.connect()).await {
        Ok(result) => result.map_err(|error| failed(root_cause(&error))),
        Err(_) => Err(failed(format!("no answer within {CONNECT_TIMEOUT:?}"))),
    }
}
