//! Which web pages can read from a server.

use crate::city::{self, Metrics};
use crate::lifecycle::assert_fails;
use crate::raw::{assert_has, exchange};
use crate::support::{Launch, free_address, korsp};

#[test]
fn no_port_on_loopback_answers_under_a_name_that_it_was_not_given() {
    let (http, metrics) = (free_address(), Metrics::new());
    let flags = ["--http", &http, "--allow-host", "maps.example"];
    let server = Launch::serve(&city::index(1).path).args(flags).args(metrics.flag()).start();
    for (address, start, body) in [
        (&*http, "GET /v1/index", ""),
        (&http, "GET /", ""),
        (metrics.flag()[1], "GET /metrics", ""),
        (&server.address, "POST /korsp.v1.RouteService/DescribeIndex", "\0\0\0\0\0"),
    ] {
        let under = |host| exchange(address, &format!("{start}\nHost: {host}"), body);
        assert_has(&under("other.example:8080"), &["HTTP/1.1 403", "--allow-host"]);
        for host in ["localhost:8080", "maps.example", address] {
            assert_has(&under(host), &["HTTP/1.1 200"]);
        }
    }
}

#[test]
fn only_the_origins_that_are_named_may_read_answers() {
    let reply = |flags: &[&str], start: &str, origin: &str| {
        let http = free_address();
        let _server =
            Launch::serve(&city::index(1).path).args(["--http", &http]).args(flags.iter().copied()).start();
        let asks = "Access-Control-Request-Method: POST\nAccess-Control-Request-Headers: content-type";
        exchange(&http, &format!("{start}\nHost: localhost\nOrigin: {origin}\n{asks}"), "")
    };
    let (ours, named) = ("https://maps.example", ["--http-allow-origin", "HTTPS://Maps.example:443/"]);
    let allowed = "access-control-allow-origin: https://maps.example\r\n";
    assert_has(
        &reply(&named, "OPTIONS /v1/routes", ours),
        &["HTTP/1.1 200", allowed, "allow-headers: content-type"],
    );
    assert_has(
        &reply(&named, "POST /v1/routes", ours),
        &["HTTP/1.1 400", allowed, "expose-headers: retry-after"],
    );
    assert_has(&reply(&["--http-allow-origin", "*"], "GET /v1/index", ours), &["allow-origin: *"]);
    for refused in
        [reply(&named, "GET /v1/index", "https://other.example"), reply(&[], "GET /v1/index", ours)]
    {
        assert!(!refused.contains("allow-origin"), "{refused}");
    }
    for wrong in ["maps.example", "https://maps.example/app", "https://*.example", "null"] {
        assert_fails(
            korsp().args(["serve", "--http-allow-origin", wrong]).output().unwrap(),
            "write an origin",
        );
    }
}
