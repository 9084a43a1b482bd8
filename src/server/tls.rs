//! TLS for listeners and for clients, from PEM files.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::builder::BoolishValueParser;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::sign::CertifiedKey;
use tokio_rustls::rustls::{RootCertStore, ServerConfig};
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Identity};

use crate::cluster::{Address, Tls, root_cause};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// During a call, a silent server is pinged after this long, and given up on after as long again.
const KEEPALIVE: Duration = Duration::from_secs(10);

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "TLS, on every listener")]
pub struct ServerTls {
    /// Serve TLS with this PEM certificate chain
    #[arg(long, env = "KORSP_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The PEM private key of --tls-cert
    #[arg(long, env = "KORSP_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// Mutual TLS: admit only clients with a certificate from an authority in this PEM file
    #[arg(long, env = "KORSP_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_cert")]
    pub tls_client_ca: Option<PathBuf>,
}

impl ServerTls {
    /// `None` for plain text.
    pub fn acceptor(&self) -> Result<Option<TlsAcceptor>> {
        let (Some(cert), Some(key)) = (&self.tls_cert, &self.tls_key) else { return Ok(None) };
        let provider = crypto();
        let builder =
            ServerConfig::builder_with_provider(provider.clone()).with_safe_default_protocol_versions()?;
        let builder = match &self.tls_client_ca {
            Some(path) => {
                let verifier =
                    WebPkiClientVerifier::builder_with_provider(authorities(path)?.into(), provider);
                builder.with_client_cert_verifier(verifier.build()?)
            }
            None => builder.with_no_client_auth(),
        };
        let (chain, key) = identity(cert, key)?;
        let mut config = builder.with_single_cert(chain, key)?;
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(Some(Arc::new(config).into()))
    }
}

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
    /// `None` for plain text.
    pub fn load(&self) -> Result<Option<Tls>> {
        if !self.tls && self.tls_ca.is_none() && self.tls_cert.is_none() && self.tls_server_name.is_none() {
            return Ok(None);
        }
        // tonic parses the files again, but its errors would not say which is at fault.
        let mut config = match &self.tls_ca {
            Some(path) => {
                authorities(path)?;
                ClientTlsConfig::new().ca_certificate(Certificate::from_pem(read(path)?))
            }
            None => ClientTlsConfig::new().with_native_roots(),
        };
        if let (Some(cert), Some(key)) = (&self.tls_cert, &self.tls_key) {
            identity(cert, key)?;
            config = config.identity(Identity::from_pem(read(cert)?, read(key)?));
        }
        Ok(Some(Tls { config, server_name: self.tls_server_name.clone() }))
    }
}

/// Connects to `HOST:PORT`, which may be written with `http://`, or with `https://` to turn TLS on.
pub async fn connect(address: &str, tls: &ClientTls) -> Result<Channel> {
    let (scheme, rest) = address.split_once("://").unwrap_or(("", address));
    let tls = ClientTls { tls: tls.tls || scheme == "https", ..tls.clone() }.load()?;
    match scheme {
        "http" if tls.is_some() => {
            bail!("{address:?} asks for plain text, but TLS is set; leave out http://")
        }
        "" | "http" | "https" => {}
        _ => bail!("{address:?} has an unknown scheme; write HOST:PORT"),
    }
    let server: Address = rest.trim_end_matches('/').parse()?;
    let failed = |cause: String| anyhow!("cannot connect to {server}: {cause}");
    let endpoint = server.endpoint(&server, tls.as_ref()).map_err(|error| failed(root_cause(&error)))?;
    let endpoint = endpoint.http2_keep_alive_interval(KEEPALIVE).keep_alive_timeout(KEEPALIVE);
    match timeout(CONNECT_TIMEOUT, endpoint.connect()).await {
        Ok(result) => result.map_err(|error| failed(root_cause(&error))),
        Err(_) => Err(failed(format!("no answer within {CONNECT_TIMEOUT:?}"))),
    }
}

#[expect(deprecated, reason = "it lacks post-quantum key exchange, but is what tonic's clients use too")]
fn crypto() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| path.display().to_string())
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&read(path)?).collect();
    let found = found.with_context(|| format!("{}: not a PEM file", path.display()))?;
    ensure!(!found.is_empty(), "{}: no PEM certificate in this file", path.display());
    Ok(found)
}

fn authorities(path: &Path) -> Result<RootCertStore> {
    let mut store = RootCertStore::empty();
    for certificate in certificates(path)? {
        store.add(certificate).with_context(|| format!("{}: not a usable certificate", path.display()))?;
    }
    Ok(store)
}

/// A certificate chain and its key, checked to belong together.
fn identity(cert: &Path, key: &Path) -> Result<(Vec<CertificateDer<'static>>, PrivateKeyDer<'static>)> {
    let chain = certificates(cert)?;
    let secret = PrivateKeyDer::from_pem_slice(&read(key)?)
        .map_err(|_| anyhow!("{}: no unencrypted PEM private key in this file", key.display()))?;
    CertifiedKey::from_der(chain.clone(), secret.clone_key(), &crypto())
        .with_context(|| format!("{} is not a usable key for {}", key.display(), cert.display()))?;
    Ok((chain, secret))
}
