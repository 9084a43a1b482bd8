//! TLS and mutual TLS on every listener, and in every client.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::Output;
use std::sync::Arc;

use korsp::internals::server::{self, ClientTls};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tempfile::TempDir;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{self, ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use tonic_health::pb::health_check_response::ServingStatus::NotServing;
use tower::ServiceExt;

use crate::city::{self, ask, errand, truth};
use crate::lifecycle::assert_fails;
use crate::raw::assert_has;
use crate::support::{Launch, eventually, free_address, korsp};

/// As `openssl x509 -req` made them when given no extensions. rcgen cannot.
const VERSION_1_CERTIFICATE: &str = include_str!("version-1.pem");

/// An authority, and one certificate from it that is good for servers and clients alike.
struct Pki(TempDir);

impl Pki {
    fn new(authority: &str, subject: &str) -> Self {
        Self::until(4000, authority, subject)
    }

    fn until(year: i32, authority: &str, subject: &str) -> Self {
        let mut params = CertificateParams::default();
        params.distinguished_name.push(DnType::CommonName, authority);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        let issuer = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        let key = KeyPair::generate().unwrap();
        let mut params = CertificateParams::new([subject.to_owned()]).unwrap();
        params.not_after = rcgen::date_time_ymd(year, 1, 1);
        let cert = params.signed_by(&key, &issuer).unwrap();
        let pki = Self(TempDir::new().unwrap());
        for (name, pem) in [("ca", issuer.pem()), ("cert", cert.pem()), ("key", key.serialize_pem())] {
            fs::write(pki.file(name), pem).unwrap();
        }
        pki
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(format!("{name}.pem"))
    }

    fn copy_from(&self, other: &Pki, names: &[&str]) {
        for name in names {
            fs::copy(other.file(name), self.file(name)).unwrap();
        }
    }

    /// The image's health check, with only the variables of a server that has this certificate.
    fn probe(&self, address: &str) -> Output {
        let mut command = korsp();
        command.env("KORSP_TLS_CERT", self.file("cert")).env("KORSP_TLS_KEY", self.file("key"));
        command.args(["health", address, "--timeout", "1m"]).output().unwrap()
    }

    /// A client that trusts this authority, and presents the certificate from `identity`.
    fn client(&self, identity: Option<&Pki>) -> ClientTls {
        let [tls_cert, tls_key] = ["cert", "key"].map(|name| identity.map(|pki| pki.file(name)));
        ClientTls { tls_ca: Some(self.file("ca")), tls_cert, tls_key, ..Default::default() }
    }

    fn secure(&self, launch: Launch) -> Launch {
        launch.env("KORSP_TLS_CERT", self.file("cert")).env("KORSP_TLS_KEY", self.file("key"))
    }

    fn mutual(&self, launch: Launch) -> Launch {
        self.secure(launch).env("KORSP_TLS_CLIENT_CA", self.file("ca")).reached_with(self.client(Some(self)))
    }
}

/// What comes back for a GET over HTTP/1.1: nothing, if the connection fails.
fn get(address: &str, path: &str, tls: &ClientTls) -> String {
    fn exchange(mut stream: impl Read + Write, path: &str) -> String {
        let mut reply = Vec::new();
        let request = format!("GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n");
        let _ = stream.write_all(request.as_bytes()).and_then(|()| stream.read_to_end(&mut reply));
        String::from_utf8_lossy(&reply).into_owned()
    }
    let socket = TcpStream::connect(address).unwrap();
    let Some(ca) = &tls.tls_ca else { return exchange(socket, path) };
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_file(ca).unwrap()).unwrap();
    #[expect(deprecated, reason = "the provider that the server has")]
    let builder = ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
    let builder = builder.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots);
    let mut config = match (&tls.tls_cert, &tls.tls_key) {
        (Some(cert), Some(key)) => {
            let (cert, key) = (CertificateDer::from_pem_file(cert), PrivateKeyDer::from_pem_file(key));
            builder.with_client_auth_cert(vec![cert.unwrap()], key.unwrap()).unwrap()
        }
        _ => builder.with_no_client_auth(),
    };
    config.alpn_protocols = vec![b"http/1.1".to_vec()];
    let connection = ClientConnection::new(Arc::new(config), "127.0.0.1".try_into().unwrap()).unwrap();
    exchange(StreamOwned::new(connection, socket), path)
}

/// Whether any response at all comes back over HTTP/2.
async fn responds(address: &str, tls: &ClientTls) -> bool {
    let Ok(channel) = server::connect(address, tls).await else { return false };
    channel.oneshot(http::Request::new(tonic::body::Body::empty())).await.is_ok()
}

#[tokio::test(flavor = "multi_thread")]
async fn with_mutual_tls_no_listener_gives_anything_to_a_client_without_a_trusted_certificate() {
    let (index, ours, theirs) =
        (city::index(1), Pki::new("ours", "127.0.0.1"), Pki::new("theirs", "127.0.0.1"));
    let shards = [0, 1].map(|number| ours.mutual(Launch::shard(&index.path, number)).start());
    let (http, metrics) = (free_address(), free_address());
    let launch =
        || ours.mutual(Launch::coordinator(&index.path, &shards)).env("KORSP_SHARD_TLS_CA", ours.file("ca"));
    let coordinator = launch()
        .env("KORSP_SHARD_TLS_CERT", ours.file("cert"))
        .env("KORSP_SHARD_TLS_KEY", ours.file("key"))
        .args(["--http", &http, "--metrics-listen", &metrics])
        .start();

    let trusted = ours.client(Some(&ours));
    assert_eq!(ask(&coordinator.client().await, errand(0)).await.unwrap(), truth(&index).await[0]);
    for (address, path) in
        [(&coordinator.address, "/"), (&shards[0].address, "/"), (&http, "/"), (&metrics, "/metrics")]
    {
        assert!(responds(address, &trusted).await, "{address}");
        assert!(get(address, path, &trusted).starts_with("HTTP/1.1 "), "{address}");
        for untrusted in [ClientTls::default(), ours.client(None), ours.client(Some(&theirs))] {
            assert!(!responds(address, &untrusted).await, "{address} answered {untrusted:?}");
            assert!(!get(address, path, &untrusted).contains("HTTP"), "{address} answered {untrusted:?}");
        }
    }

    let page = get(&metrics, "/metrics", &trusted);
    for reason in ["no_certificate", "bad_certificate", "protocol"] {
        assert_has(&page, &[&format!("korsp_tls_refused_handshakes_total{{reason=\"{reason}\"")]);
    }

    let anonymous = launch().spawn();
    anonymous.wait_for_log("cannot use a shard address");
    eventually("it listens", || anonymous.health("").is_some());
    assert_eq!(anonymous.health(""), Some(NotServing));
}

#[test]
fn the_command_line_verifies_the_server_and_its_name() {
    let (ours, theirs) = (Pki::new("ours", "korsp.test"), Pki::new("theirs", "korsp.test"));
    let named = ClientTls { tls_server_name: Some("korsp.test".into()), ..ours.client(None) };
    let server = ours.secure(Launch::serve(&city::index(1).path)).reached_with(named).start();
    let run = |args: &[&str], authority: &Pki, name: &str| {
        let mut command = korsp();
        command.args(args).arg("--tls-ca").arg(authority.file("ca")).args(["--tls-server-name", name]);
        command.output().unwrap()
    };
    let health = ["health", &server.address, "--timeout", "1m"];
    let route = ["route", "--server", &server.address, "--from", "v0", "kind1"];
    for args in [&health[..], &route] {
        assert!(run(args, &ours, "korsp.test").status.success());
        assert_fails(run(args, &ours, "other.test"), "not valid for name");
        assert_fails(run(args, &theirs, "korsp.test"), "UnknownIssuer");
    }
    assert_fails(korsp().args(health).output().unwrap(), "TLS");
    assert_fails(run(&["health", &format!("http://{}", server.address)], &ours, "korsp.test"), "plain text");
}

#[test]
fn bad_tls_files_are_refused_by_name_and_never_fall_back_to_plain_text() {
    let (ours, theirs) = (Pki::new("ours", "127.0.0.1"), Pki::new("theirs", "127.0.0.1"));
    let serve = |flags: &[(&str, PathBuf)]| {
        let mut command = korsp();
        command.args(["serve", "--listen", &free_address(), "--index"]).arg(city::index(1).path);
        flags.iter().fold(&mut command, |command, (flag, path)| command.arg(flag).arg(path)).output().unwrap()
    };
    let with = |cert, key| serve(&[("--tls-cert", cert), ("--tls-key", key)]);
    assert_fails(with(ours.file("absent"), ours.file("key")), "absent.pem");
    assert_fails(with(ours.file("key"), ours.file("key")), "key.pem: no PEM certificate");
    assert_fails(with(ours.file("cert"), ours.file("ca")), "ca.pem: no unencrypted PEM private key");
    assert_fails(with(ours.file("cert"), theirs.file("key")), "key.pem is not a usable key");
    fs::write(ours.file("old"), VERSION_1_CERTIFICATE).unwrap();
    assert_fails(
        with(ours.file("old"), ours.file("key")),
        "old.pem: the certificate is not of X.509 version 3",
    );
    assert_fails(serve(&[("--tls-cert", ours.file("cert"))]), "--tls-key");
    assert_fails(serve(&[("--tls-client-ca", ours.file("ca"))]), "--tls-cert");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_probe_needs_only_the_servers_own_certificate_and_gets_only_its_health() {
    let (ours, clients) = (Pki::new("ours", "korsp.test"), Pki::new("clients", "korsp.test"));
    let named = |tls| ClientTls { tls_server_name: Some("korsp.test".into()), ..tls };
    let launch =
        || ours.secure(Launch::serve(&city::index(1).path)).reached_with(named(ours.client(Some(&clients))));
    let (one_way, mutual) =
        (launch().start(), launch().env("KORSP_TLS_CLIENT_CA", clients.file("ca")).start());
    for server in [&one_way, &mutual] {
        assert_eq!(ours.probe(&server.address).stdout, b"SERVING\n");
        assert!(!clients.probe(&server.address).status.success());
    }
    let as_itself = server::connect(&mutual.address, &named(ours.client(Some(&ours)))).await.unwrap();
    let refusal = ask(&city::Client::new(as_itself), errand(0)).await.unwrap_err();
    assert_eq!(refusal.code(), tonic::Code::PermissionDenied);
}

#[test]
fn an_expired_certificate_is_warned_of_and_replaced_without_a_restart() {
    let (served, renewed) = (Pki::until(2001, "ours", "127.0.0.1"), Pki::until(3000, "ours", "127.0.0.1"));
    let metrics = free_address();
    let launch = served.secure(Launch::serve(&city::index(1).path)).args(["--metrics-listen", &metrics]);
    let mut server = launch.reached_with(renewed.client(None)).spawn();
    server.wait_for_log("ready");
    assert_has(&server.log(), &["WARN the certificate has expired", "cert.pem", "2001"]);
    assert_fails(served.probe(&server.address), "has expired");

    served.copy_from(&renewed, &["cert", "key"]);
    server.wait_until_serving();
    served.copy_from(&Pki::new("ours", "127.0.0.1"), &["key"]);
    server.wait_for_log("refused the new TLS files");
    let page = get(&metrics, "/metrics", &renewed.client(None));
    let year_3000 = "korsp_tls_certificate_expiry_seconds{side=\"server\"} 32503680000";
    assert_has(&page, &[year_3000, "korsp_tls_reloads_total{result=\"loaded\"} 1"]);
}

#[test]
fn a_coordinator_and_its_shards_follow_changes_to_each_others_authority() {
    let [of_shard, of_coordinator, next] = ["old", "other", "new"].map(|name| Pki::new(name, "127.0.0.1"));
    let index = city::index(1);
    let shards = [0, 1].map(|number| of_shard.mutual(Launch::shard(&index.path, number)).start());
    let launch =
        ["ca", "cert", "key"].iter().fold(Launch::coordinator(&index.path, &shards), |launch, name| {
            launch.env(&format!("KORSP_SHARD_TLS_{}", name.to_uppercase()), of_coordinator.file(name))
        });
    let mut coordinator = launch.spawn();
    coordinator.wait_for_log("cannot use a shard address");
    for pki in [&of_shard, &of_coordinator] {
        pki.copy_from(&next, &["ca", "cert", "key"]);
    }
    coordinator.wait_until_serving();
}
