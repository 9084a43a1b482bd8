//! Lets a server and its probe know each other by the server's own certificate.
//!
//! A probe in a server's container has that certificate and its key, but perhaps no authority for it, no
//! name that it holds, and no certificate of a client. Each side still has to sign the handshake with the
//! key, so nobody passes who could not already pose as the server.

use std::sync::Arc;

use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::crypto::{verify_tls12_signature, verify_tls13_signature};
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use tokio_rustls::rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use tokio_rustls::rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, Error, SignatureScheme,
};

use super::pem::crypto;

/// The probe's side: trusts this certificate and no other.
#[derive(Debug)]
pub struct OnlySelf(pub CertificateDer<'static>);

impl ServerCertVerifier for OnlySelf {
    fn verify_server_cert(
        &self,
        presented: &CertificateDer,
        _: &[CertificateDer],
        _: &ServerName,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if *presented == self.0 {
            Ok(ServerCertVerified::assertion())
        } else {
            Err(CertificateError::UnknownIssuer.into())
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        signer: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Signed {
        verify_tls12_signature(message, signer, signature, &crypto().signature_verification_algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        signer: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Signed {
        verify_tls13_signature(message, signer, signature, &crypto().signature_verification_algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        crypto().signature_verification_algorithms.supported_schemes()
    }
}

type Signed = Result<HandshakeSignatureValid, Error>;

/// The server's side, with mutual TLS.
#[derive(Debug)]
pub struct ClientsAndSelf {
    pub clients: Arc<dyn ClientCertVerifier>,
    pub own: CertificateDer<'static>,
}

impl ClientsAndSelf {
    /// Whether a chain that passed the handshake would not have as a client's.
    pub fn admits_only_as_self(&self, chain: &[CertificateDer]) -> bool {
        chain.split_first().is_some_and(|(presented, rest)| {
            *presented == self.own
                && self.clients.verify_client_cert(presented, rest, UnixTime::now()).is_err()
        })
    }
}

impl ClientCertVerifier for ClientsAndSelf {
    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        self.clients.root_hint_subjects()
    }

    fn verify_client_cert(
        &self,
        presented: &CertificateDer,
        intermediates: &[CertificateDer],
        now: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        if *presented == self.own {
            return Ok(ClientCertVerified::assertion());
        }
        self.clients.verify_client_cert(presented, intermediates, now)
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        signer: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Signed {
        self.clients.verify_tls12_signature(message, signer, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        signer: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Signed {
        self.clients.verify_tls13_signature(message, signer, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.clients.supported_verify_schemes()
    }
}
