use super::*;

#[test]
fn an_address_has_a_host_and_a_port_and_nothing_else() {
    for (text, host) in [("shards:1", "shards"), ("127.0.0.1:50051", "127.0.0.1"), ("[::1]:80", "::1")] {
        assert_eq!(text.parse::<Address>().unwrap().host(), host);
    }
    for text in ["", "shards", ":80", "shards:", "shards:65536", "a:1/path", "me@a:1", "a b:1", "::1"] {
        assert!(text.parse::<Address>().is_err(), "{text:?}");
    }
}
