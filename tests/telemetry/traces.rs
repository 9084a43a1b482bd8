//! What a trace holds.

use std::collections::BTreeSet;

use opentelemetry_proto::tonic::trace::v1::span::SpanKind;
use tonic::Code;

use crate::collector::{Collector, Span};
use crate::{CALLER_SPAN_ID, FIND_ROUTES, SHARD_CALL, TRACE_ID, ask, cluster, errands, query, stop, traced};

#[test]
fn a_callers_trace_continues_through_the_coordinator_into_each_shard() {
    let collector = Collector::start();
    let cluster = cluster(|launch| collector.attach(launch));
    let ports: BTreeSet<_> =
        cluster.shards.iter().map(|shard| shard.address.replace("127.0.0.1:", "")).collect();
    let stats = ask(&cluster.coordinator, traced(errands(), true)).unwrap();
    stop(cluster);

    let spans = collector.spans();
    // So neither health checks nor discovery left a trace.
    assert!(spans.iter().all(|span| span.trace == TRACE_ID), "{spans:#?}");
    let named = |name: &str, kind| -> Vec<&Span> {
        spans.iter().filter(|span| span.name == name && span.kind == kind).collect()
    };
    let parent = |span: &Span| spans.iter().find(|other| other.id == span.parent).expect("no orphans");

    let [root] = named(FIND_ROUTES, SpanKind::Server)[..] else { panic!("{spans:#?}") };
    assert_eq!(root.parent, CALLER_SPAN_ID);
    for (name, value) in [
        ("service.name", "korsp-coordinator"),
        ("rpc.system.name", "grpc"),
        ("rpc.method", FIND_ROUTES),
        ("rpc.response.status_code", "OK"),
    ] {
        assert_eq!(root.attributes[name], value);
    }
    for stage in ["matching", "round", "geometry"] {
        let found = named(stage, SpanKind::Internal);
        assert!(!found.is_empty() && found.iter().all(|span| parent(span).id == root.id), "{stage}");
    }
    assert_eq!(named("round", SpanKind::Internal).len(), stats.shard_rounds as usize);

    let (sent, served) = (named(SHARD_CALL, SpanKind::Client), named(SHARD_CALL, SpanKind::Server));
    assert_eq!([sent.len(), served.len()], [stats.shard_calls as usize; 2]);
    assert!(sent.iter().all(|span| parent(span).name == "round" && !span.failed));
    assert!(served.iter().all(|span| span.attributes["service.name"] == "korsp-shard"));
    let reached: BTreeSet<_> =
        served.iter().map(|span| parent(span).attributes["server.port"].clone()).collect();
    assert_eq!(reached, ports);
}

#[test]
fn the_caller_decides_on_sampling_and_otherwise_a_trace_begins_here() {
    let collector = Collector::start();
    let cluster = cluster(|launch| collector.attach(launch));
    ask(&cluster.coordinator, traced(errands(), false)).unwrap();
    let mut garbled = tonic::Request::new(errands());
    garbled.metadata_mut().insert("traceparent", "not one".parse().unwrap());
    ask(&cluster.coordinator, garbled).unwrap();
    ask(&cluster.coordinator, errands()).unwrap();
    stop(cluster);

    let spans = collector.spans();
    let traces: BTreeSet<_> = spans.iter().map(|span| span.trace.as_str()).collect();
    assert!(traces.len() == 2 && !traces.contains(TRACE_ID), "{traces:?}");
    let roots: Vec<_> = spans.iter().filter(|span| span.parent.is_empty()).map(|span| &span.name).collect();
    assert_eq!(roots, [FIND_ROUTES; 2]);
}

#[test]
fn only_the_servers_own_faults_mark_a_span_as_failed() {
    let collector = Collector::start();
    let mut cluster = cluster(|launch| collector.attach(launch));
    assert_eq!(
        ask(&cluster.coordinator, query(91.0, 0.0, &["cafe"])).unwrap_err().code(),
        Code::InvalidArgument
    );
    cluster.shards.clear();
    assert_eq!(ask(&cluster.coordinator, errands()).unwrap_err().code(), Code::Unavailable);
    stop(cluster);

    let spans = collector.spans();
    let calls = spans.iter().filter(|span| span.name == FIND_ROUTES);
    let ends: BTreeSet<_> =
        calls.map(|span| (&*span.attributes["rpc.response.status_code"], span.failed)).collect();
    assert_eq!(ends, [("INVALID_ARGUMENT", false), ("UNAVAILABLE", true)].into());
}
