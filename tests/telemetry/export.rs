//! The `OTEL_*` variables, and collectors that are out of order.

use std::fs;
use std::net::TcpListener;

use rcgen::generate_simple_self_signed;
use tokio::net::TcpSocket;
use tonic::transport::{Certificate, Identity, ServerTlsConfig};

use crate::collector::Collector;
use crate::support::Launch;
use crate::{ask, errands, single};

fn with(launch: Launch, variables: &[(&str, &str)]) -> Launch {
    variables.iter().fold(launch, |launch, (name, value)| launch.env(name, value))
}

/// Returns the server's log.
fn serve_one_query(launch: Launch) -> String {
    let mut server = launch.start();
    ask(&server, errands()).unwrap();
    assert!(server.terminate().success());
    server.log()
}

#[test]
fn each_signal_can_be_switched_off() {
    for (variable, expected) in [
        (("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc"), [true, true]),
        (("OTEL_TRACES_EXPORTER", "none"), [false, true]),
        (("OTEL_TRACES_SAMPLER", "always_off"), [false, true]),
        (("OTEL_TRACES_SAMPLER", "ParentBased_Always_Off"), [false, true]),
        (("OTEL_METRICS_EXPORTER", "none"), [true, false]),
        (("OTEL_SDK_DISABLED", "true"), [false, false]),
    ] {
        let collector = Collector::start();
        serve_one_query(with(collector.attach(single()), &[variable]));
        let has_metrics = collector.metric_names().contains(&"rpc.server.call.duration".to_owned());
        assert_eq!([!collector.spans().is_empty(), has_metrics], expected, "{variable:?}");
    }
}

#[test]
fn an_endpoint_for_traces_gets_traces_alone_under_the_given_names() {
    let collector = Collector::start();
    let variables = [
        ("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", &*format!("http://{}", collector.address)),
        ("OTEL_SERVICE_NAME", "errands"),
        ("OTEL_RESOURCE_ATTRIBUTES", "service.name=overruled,service.instance.id=pod-7"),
    ];
    let log = serve_one_query(with(single(), &variables));
    let attributes = &collector.spans()[0].attributes;
    assert_eq!([&attributes["service.name"], &attributes["service.instance.id"]], ["errands", "pod-7"]);
    assert!(collector.metric_names().is_empty() && !log.contains("ERROR"), "{log}");
}

#[test]
fn a_collector_may_demand_mutual_tls() {
    let [server, client] = [(); 2].map(|()| generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap());
    let collector = Collector::with_tls(
        ServerTlsConfig::new()
            .identity(Identity::from_pem(server.cert.pem(), server.signing_key.serialize_pem()))
            .client_ca_root(Certificate::from_pem(client.cert.pem())),
    );
    let folder = tempfile::tempdir().unwrap();
    let mut launch = single().env("OTEL_EXPORTER_OTLP_ENDPOINT", format!("https://{}", collector.address));
    for (name, pem) in [
        ("CERTIFICATE", server.cert.pem()),
        ("CLIENT_CERTIFICATE", client.cert.pem()),
        ("CLIENT_KEY", client.signing_key.serialize_pem()),
    ] {
        fs::write(folder.path().join(name), pem).unwrap();
        launch = launch.env(&format!("OTEL_EXPORTER_OTLP_{name}"), folder.path().join(name));
    }
    let log = serve_one_query(launch);
    assert!(!collector.spans().is_empty() && !collector.metric_names().is_empty(), "{log}");
}

#[test]
fn a_value_that_cannot_be_used_is_ignored_with_a_warning() {
    let wrong = [
        ("OTEL_TRACES_EXPORTER", "otlp,console"),
        ("OTEL_METRICS_EXPORTER", "prometheus"),
        ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
        ("OTEL_EXPORTER_OTLP_COMPRESSION", "lzma"),
        ("OTEL_SDK_DISABLED", "yes"),
        ("OTEL_PROPAGATORS", "b3"),
        ("OTEL_BSP_SCHEDULE_DELAY", "5s"),
    ];
    let ratio = ("OTEL_TRACES_SAMPLER", "traceidratio");
    for sampling in [
        &[("OTEL_TRACES_SAMPLER", "traceid_ratio")][..],
        &[ratio, ("OTEL_TRACES_SAMPLER_ARG", "1%")],
        &[ratio, ("OTEL_TRACES_SAMPLER_ARG", "-1")],
    ] {
        let collector = Collector::start();
        let log = serve_one_query(with(with(collector.attach(single()), &wrong), sampling));
        for (name, _) in wrong.iter().chain(sampling.last()) {
            assert!(log.lines().any(|line| line.contains("WARN") && line.contains(name)), "{name}: {log}");
        }
        assert!(!collector.spans().is_empty() && !collector.metric_names().is_empty());
    }
}

#[test]
fn an_exporter_that_cannot_be_set_up_is_left_out_and_never_falls_back_to_plain_text() {
    let collector = Collector::start();
    let https = ("OTEL_EXPORTER_OTLP_ENDPOINT", &*format!("https://{}", collector.address));
    for (name, value) in [
        ("OTEL_EXPORTER_OTLP_CERTIFICATE", "no/such/file.pem"),
        ("OTEL_EXPORTER_OTLP_ENDPOINT", "http://not a host"),
    ] {
        let log = serve_one_query(with(single(), &[https, (name, value)]));
        assert!(log.contains("WARN traces are not exported") && log.contains(name), "{log}");
        assert!(collector.spans().is_empty());
    }
}

#[test]
fn a_dead_collector_holds_up_neither_queries_nor_the_exit() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let refusing = TcpSocket::new_v4().unwrap();
    refusing.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    for address in [silent.local_addr().unwrap(), refusing.local_addr().unwrap()] {
        // The queue is full after one query, and whatever waited for the collector would wait an hour.
        let variables = [
            ("OTEL_EXPORTER_OTLP_ENDPOINT", &*format!("http://{address}")),
            ("OTEL_EXPORTER_OTLP_TIMEOUT", "3600000"),
            ("OTEL_BSP_MAX_QUEUE_SIZE", "4"),
            ("OTEL_BSP_SCHEDULE_DELAY", "1"),
            ("OTEL_METRIC_EXPORT_INTERVAL", "10"),
        ];
        let mut server = with(single(), &variables).start();
        for _ in 0..20 {
            ask(&server, errands()).unwrap();
        }
        assert!(server.terminate().success());
        if address == silent.local_addr().unwrap() {
            assert!(server.log().contains("the collector did not answer"), "{}", server.log());
        }
    }
}
