//! Certificates and keys in PEM files, with errors that name the file at fault.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use tokio_rustls::rustls::RootCertStore;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::sign::CertifiedKey;
use x509_parser::certificate::Validity;
use x509_parser::parse_x509_certificate;
use x509_parser::x509::X509Version;

#[expect(deprecated, reason = "it lacks post-quantum key exchange, but is what tonic's clients use too")]
pub fn crypto() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| path.display().to_string())
}

pub fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&read(path)?).collect();
    let found = found.with_context(|| format!("{}: not a PEM file", path.display()))?;
    ensure!(!found.is_empty(), "{}: no PEM certificate in this file", path.display());
    Ok(found)
}

pub fn authorities(path: &Path) -> Result<RootCertStore> {
    let mut store = RootCertStore::empty();
    for certificate in certificates(path)? {
        store.add(certificate).with_context(|| format!("{}: not a usable certificate", path.display()))?;
    }
    Ok(store)
}

/// A certificate chain and its key, checked to belong together.
pub fn identity(cert: &Path, key: &Path) -> Result<(Vec<CertificateDer<'static>>, PrivateKeyDer<'static>)> {
    let chain = certificates(cert)?;
    ensure!(
        !parse_x509_certificate(&chain[0]).is_ok_and(|(_, parsed)| parsed.version() != X509Version::V3),
        "{}: the certificate is not of X.509 version 3; issue it again with a subjectAltName extension",
        cert.display()
    );
    ParsedCertificate::try_from(&chain[0])
        .with_context(|| format!("{}: not a usable certificate", cert.display()))?;
    let secret = PrivateKeyDer::from_pem_slice(&read(key)?)
        .map_err(|_| anyhow!("{}: no unencrypted PEM private key in this file", key.display()))?;
    CertifiedKey::from_der(chain.clone(), secret.clone_key(), &crypto())
        .with_context(|| format!("{} is not a usable key for {}", key.display(), cert.display()))?;
    Ok((chain, secret))
}

/// When all certificates of a chain are valid.
pub fn validity(path: &Path) -> Result<Validity> {
    let parse =
        |certificate: &CertificateDer| Some(parse_x509_certificate(certificate).ok()?.1.validity().clone());
    let overlap = |one: Validity, other: Validity| Validity {
        not_before: one.not_before.max(other.not_before),
        not_after: one.not_after.min(other.not_after),
    };
    let validity = certificates(path)?.iter().filter_map(parse).reduce(overlap);
    validity.with_context(|| format!("{}: not a usable certificate", path.display()))
}
