use super::*;

fn hosts(address: &str, names: &[&str]) -> Hosts {
    let names: Vec<_> = names.iter().map(|name| name.parse().unwrap()).collect();
    Hosts::of("box:80", address.parse().unwrap()).and(&names)
}

fn admits(hosts: &Hosts, host: &str) -> bool {
    hosts.admit(&Request::get("/v1/index").header(HOST, host).body(()).unwrap())
}

#[test]
fn loopback_answers_only_under_names_that_no_stranger_controls() {
    for address in ["127.0.0.1:80", "[::1]:80", "[::ffff:127.0.0.1]:80"] {
        let hosts = hosts(address, &[]);
        for host in ["localhost", "LocalHost.:8080", "app.localhost", "127.0.0.2:1", "[::1]:80", "box:80"] {
            assert!(admits(&hosts, host), "{host}");
        }
        for host in ["a.example", "localhost.a.example", "127.0.0.1.a.example", "notlocalhost", "a b", ""] {
            assert!(!admits(&hosts, host), "{host}");
        }
    }
}

#[test]
fn the_authority_of_http_2_counts_and_probes_are_exempt() {
    let admit = |uri| hosts("127.0.0.1:80", &[]).admit(&Request::get(uri).body(()).unwrap());
    assert_eq!(["http://a.example/", "http://a.example/readyz", "/"].map(admit), [false, true, true]);
}

#[test]
fn listed_names_are_added_on_loopback_and_are_the_limit_elsewhere() {
    assert!(admits(&hosts("0.0.0.0:80", &[]), "a.example"));
    for address in ["127.0.0.1:80", "0.0.0.0:80"] {
        let listed = hosts(address, &["Maps.example"]);
        assert!(admits(&listed, "maps.example:443") && !admits(&listed, "a.example"));
        assert!(admits(&hosts(address, &["*"]), "a.example"));
    }
    for text in ["", "http://a.example", "a.example:80", "*.example", "me@a.example"] {
        assert!(text.parse::<HostName>().is_err(), "{text}");
    }
}
