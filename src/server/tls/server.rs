//! TLS for listeners.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use arc_swap::ArcSwap;
use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::{self, ServerConfig};
use tokio_rustls::server::TlsStream;

use super::own::ClientsAndSelf;
use super::pem::{authorities, crypto, identity};
use super::reload::Files;
use crate::telemetry;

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
    /// `None` for plain text. The acceptor follows changes to the files.
    pub fn acceptor(&self) -> Result<Option<Acceptor>> {
        let (Some(cert), Some(key)) = (self.tls_cert.clone(), self.tls_key.clone()) else { return Ok(None) };
        let client_ca = self.tls_client_ca.clone();
        let others = [key.clone()].into_iter().chain(client_ca.clone()).collect();
        let files = Files { side: "server", chain: Some(cert.clone()), others };
        Ok(Some(Acceptor(files.keep_loaded(move || Settings::load(&cert, &key, client_ca.as_deref()))?)))
    }
}

struct Settings {
    acceptor: TlsAcceptor,
    /// With mutual TLS.
    clients: Option<Arc<ClientsAndSelf>>,
}

impl Settings {
    fn load(cert: &Path, key: &Path, client_ca: Option<&Path>) -> Result<Self> {
        let (chain, key) = identity(cert, key)?;
        let verifier = |path| -> Result<_> {
            let clients = WebPkiClientVerifier::builder_with_provider(authorities(path)?.into(), crypto());
            Ok(Arc::new(ClientsAndSelf { clients: clients.build()?, own: chain[0].clone() }))
        };
        let clients = client_ca.map(verifier).transpose()?;
        let builder = ServerConfig::builder_with_provider(crypto()).with_safe_default_protocol_versions()?;
        let builder = match &clients {
            Some(clients) => builder.with_client_cert_verifier(clients.clone()),
            None => builder.with_no_client_auth(),
        };
        let mut config = builder.with_single_cert(chain, key)?;
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(Self { acceptor: Arc::new(config).into(), clients })
    }
}

/// What the peer of a connection may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Client,
    /// The health check alone.
    Probe,
}

#[derive(Clone)]
pub struct Acceptor(Arc<ArcSwap<Settings>>);

impl Acceptor {
    pub(in crate::server) async fn accept(
        &self,
        stream: TcpStream,
    ) -> io::Result<(TlsStream<TcpStream>, Trust)> {
        let settings = self.0.load_full();
        let accepted = settings.acceptor.accept(stream).await;
        let stream = accepted.inspect_err(|error| telemetry::count_refused_handshake(reason(error)))?;
        let trust = match (&settings.clients, stream.get_ref().1.peer_certificates()) {
            (Some(clients), Some(chain)) if clients.admits_only_as_self(chain) => Trust::Probe,
            _ => Trust::Client,
        };
        Ok((stream, trust))
    }
}

/// One of a few words, for a metric.
fn reason(error: &io::Error) -> &'static str {
    match error.get_ref().and_then(|cause| cause.downcast_ref()) {
        Some(rustls::Error::NoCertificatesPresented) => "no_certificate",
        Some(rustls::Error::InvalidCertificate(_)) => "bad_certificate",
        // Without an error of TLS, the client has hung up, as many do on a certificate that they distrust.
        Some(rustls::Error::AlertReceived(_)) | None => "by_client",
        Some(_) => "protocol",
    }
}
