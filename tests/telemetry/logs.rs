//! What logs hold, and what they and traces must not.

use serde_json::Value;

use crate::collector::Collector;
use crate::support::Launch;
use crate::{FIND_ROUTES, SHARD_CALL, TRACE_ID, ask, cluster, errands, query, single, stop, traced};

/// From the queries below: two needs, and the coordinates of two origins.
const PRIVATE: [&str; 6] = ["pharmacy", "xqzzyw", "46.50123", "18.25432", "47.98765", "19.87654"];

/// All logs, and all that was exported, after a good query and two whose errors may quote them.
fn after_private_queries(configure: impl Fn(Launch) -> Launch) -> [String; 2] {
    let collector = Collector::start();
    let cluster = cluster(|launch| configure(collector.attach(launch)));
    ask(&cluster.coordinator, query(46.50123, -18.25432, &["pharmacy"])).unwrap();
    ask(&cluster.coordinator, query(46.50123, -18.25432, &["xqzzyw\x1b[2J\n"])).unwrap_err();
    ask(&cluster.coordinator, query(47.98765, -19.87654, &["pharmacy"])).unwrap_err();
    [stop(cluster).concat(), collector.everything()]
}

#[test]
fn coordinates_and_needs_stay_out_even_at_the_most_verbose_level() {
    let verbose = |launch: Launch| {
        launch.args(["--log-level", "trace"]).env("RUST_LOG", "trace").env("KORSP_LOG_QUERIES", "0")
    };
    for output in after_private_queries(verbose) {
        assert!(output.contains(FIND_ROUTES) && output.contains("NOT_FOUND"), "{output}");
        for text in PRIVATE {
            assert!(!output.contains(text), "{text} is in {output}");
        }
    }
}

#[test]
fn coordinates_and_needs_appear_when_switched_on_and_stay_text() {
    let outputs = after_private_queries(|launch| launch.env("KORSP_LOG_QUERIES", "1"));
    for (output, text) in outputs.iter().flat_map(|output| PRIVATE.map(|text| (output, text))) {
        assert!(output.contains(text), "{text} is not in {output}");
    }
    let [log, _] = outputs;
    assert!(!log.contains('\x1b') && log.lines().all(|line| line.starts_with("20")), "{log}");
}

#[test]
fn a_query_adds_no_line_by_default() {
    let logs = [0, 5].map(|queries| {
        let mut server = single().start();
        for _ in 0..queries {
            ask(&server, traced(errands(), true)).unwrap();
            ask(&server, query(91.0, 0.0, &[])).unwrap_err();
        }
        server.terminate();
        server.log()
    });
    assert_eq!(logs[0].lines().count(), logs[1].lines().count(), "{logs:#?}");
}

#[test]
fn json_lines_carry_the_callers_trace_id_with_or_without_a_collector() {
    let collector = Collector::start();
    for exporting in [false, true] {
        let cluster = cluster(|launch| {
            let launch = launch.args(["--log-format", "json", "--log-level", "debug"]);
            if exporting { collector.attach(launch) } else { launch }
        });
        ask(&cluster.coordinator, traced(errands(), true)).unwrap();
        for (log, method) in stop(cluster).iter().zip([FIND_ROUTES, SHARD_CALL, SHARD_CALL]) {
            let lines = log.lines().map(|line| serde_json::from_str::<Value>(line).expect(line));
            let calls: Vec<_> = lines.filter(|line| line["method"] == method).collect();
            assert!(!calls.is_empty(), "{log}");
            assert!(calls.iter().all(|line| line["trace_id"] == TRACE_ID && line["status"] == "OK"), "{log}");
        }
    }
}
