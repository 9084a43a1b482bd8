use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use http::{HeaderMap, Uri};

use super::*;
use crate::matching::model::load;
use crate::matching::model::tests::tiny_model;

const NAME: &str = "someone/tiny";
const FILES: usize = SETTINGS.len() + BULK.len();
const TOKEN_HEADER: &str = "authorization: Bearer secret";

/// A hub on loopback that has one tiny model, at `main` and at `refs/pr/1`.
struct Local {
    address: String,
    requests: Arc<Mutex<Vec<String>>>,
    cache: TempDir,
}

impl Local {
    /// `tamper` is given each request's number and path, and may change the bytes of the reply.
    fn start(tamper: impl Fn(usize, &str, &mut Vec<u8>) + Send + 'static) -> Self {
        let model = tiny_model("bert").0;
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let requests = Arc::new(Mutex::new(Vec::new()));
        let log = requests.clone();
        thread::spawn(move || {
            for (number, mut stream) in listener.incoming().flatten().enumerate() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let path = request[0].split(' ').nth(1).unwrap();
                let at = |revision| path.strip_prefix(&format!("/{NAME}/resolve/{revision}/"));
                let file = at("main").or(at("refs%2Fpr%2F1"));
                let mut bytes = match file.and_then(|file| fs::read(model.path().join(file)).ok()) {
                    Some(content) => reply(200, "", &content),
                    None => reply(404, "", b""),
                };
                tamper(number, path, &mut bytes);
                log.lock().unwrap().push(request.join("\n"));
                let _ = stream.write_all(&bytes);
            }
        });
        Self { address, requests, cache: TempDir::new().unwrap() }
    }

    fn hub(&self, variables: &[(&str, &str)]) -> Hub {
        let cache = self.cache.path().to_str().unwrap();
        let usual = [("HF_ENDPOINT", &*self.address), ("HF_TOKEN", "secret\n"), ("HF_HUB_CACHE", cache)];
        Hub::new(environment(&[variables, &usual].concat()))
    }

    fn fetch(&self, name: &str) -> Result<(), String> {
        self.hub(&[]).load(name, load).map(drop)
    }

    fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    fn has_cached_nothing(&self) -> bool {
        fs::read_dir(&self.cache).unwrap().next().is_none()
    }
}

fn environment(variables: &[(&str, &str)]) -> impl Fn(&str) -> Option<String> {
    move |name| variables.iter().find(|variable| variable.0 == name).map(|variable| variable.1.to_owned())
}

fn reply(status: u16, headers: &str, body: &[u8]) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status} -\r\n{headers}connection: close\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    [head.as_bytes(), body].concat()
}

fn redirect(to: &str) -> Vec<u8> {
    reply(307, &format!("location: {to}\r\n"), b"")
}

fn uri(text: &str) -> Uri {
    text.parse().unwrap()
}

#[test]
fn a_model_is_fetched_once_and_then_needs_no_network() {
    let local = Local::start(|_, _, _| {});
    let fetch = |offline| local.hub(&[("HF_HUB_OFFLINE", offline)]).load(NAME, load).map(drop);
    assert!(fetch("1").unwrap_err().contains("HF_HUB_OFFLINE"));
    for offline in ["0", "0", "1"] {
        fetch(offline).unwrap();
        assert_eq!(local.requests().len(), FILES);
    }
    assert!(local.requests()[0].contains(TOKEN_HEADER));
}

#[test]
fn each_revision_is_fetched_and_cached_by_itself() {
    let local = Local::start(|_, _, _| {});
    let pinned = format!("{NAME}@refs/pr/1");
    for (name, downloads) in [(NAME, 1), (&pinned, 2), (&pinned, 2), (&format!("{NAME}@main"), 2)] {
        local.fetch(name).unwrap();
        assert_eq!(local.requests().len(), downloads * FILES);
    }
    assert!(local.requests()[FILES..].iter().all(|request| request.contains("/resolve/refs%2Fpr%2F1/")));
    assert!(local.fetch(&format!("{NAME}@v9")).unwrap_err().contains("no such model or revision"));
}

#[test]
fn the_token_follows_a_redirect_within_the_hub_and_no_other() {
    let store = Local::start(|_, _, _| {});
    let elsewhere = store.address.clone();
    let local = Local::start(move |_, path, bytes| {
        if path.contains("/renamed/") {
            *bytes = redirect(&path.replace("/renamed/", "/tiny/"));
        } else if path.ends_with(".safetensors") {
            *bytes = redirect(&format!("{elsewhere}{path}"));
        }
    });
    local.fetch("someone/renamed").unwrap();
    assert!(local.requests().iter().all(|request| request.contains(TOKEN_HEADER)));
    assert!(matches!(&store.requests()[..], [request] if !request.contains("secret")));
}

#[test]
fn a_location_may_be_relative_and_only_the_same_server_is_trusted() {
    let hub = uri("https://hub.example/a/b?c=/d");
    for (location, next, is_same) in [
        ("/e?f=https://g", "https://hub.example/e?f=https://g", true),
        ("e", "https://hub.example/a/e", true),
        ("https://HUB.example:443/e", "https://HUB.example:443/e", true),
        ("//files.hub.example/e", "https://files.hub.example/e", false),
        ("http://hub.example/e", "http://hub.example/e", false),
        ("https://hub.example:8443/e", "https://hub.example:8443/e", false),
    ] {
        assert_eq!(client::follow(&hub, location), Some(uri(next)));
        assert_eq!(client::is_same_server(&hub, &uri(next)), is_same, "{next}");
    }
    assert!(client::is_same_server(&uri("http://hub.example"), &hub));
    assert_eq!(client::follow(&hub, "ftp://hub.example/e"), None);
}

#[test]
fn a_busy_hub_and_a_cut_transfer_are_tried_again() {
    let local = Local::start(|number, _, bytes| match number {
        0 => *bytes = reply(503, "", b""),
        FILES => bytes.truncate(bytes.len() - 100),
        _ => {}
    });
    local.fetch(NAME).unwrap();
    assert_eq!(local.requests().len(), FILES + 2);
}

#[test]
fn a_rate_limit_is_waited_out() {
    let first_request = std::sync::OnceLock::new();
    let local = Local::start(move |_, _, bytes| {
        if first_request.get_or_init(Instant::now).elapsed() < Duration::from_secs(2) {
            *bytes = reply(429, "ratelimit: \"resolvers\";r=0;t=2\r\n", b"");
        }
    });
    local.fetch(NAME).unwrap();
    assert_eq!(local.requests().len(), FILES + 1);
}

#[test]
fn a_wait_is_given_in_seconds_or_as_a_date() {
    let wait = |value: &str| {
        let headers = HeaderMap::from_iter([(http::header::RETRY_AFTER, value.parse().unwrap())]);
        client::retry_after(&headers).map(|wait| wait.as_secs())
    };
    assert_eq!([wait("7"), wait("Sun, 06 Nov 1994 08:49:37 GMT"), wait("soon")], [Some(7), Some(0), None]);
    assert!(wait("Fri, 01 Jan 2100 00:00:00 GMT") > Some(1_000_000));
}

#[test]
fn a_failure_says_why_and_leaves_nothing_in_the_cache() {
    let page = b"<html>Please sign in</html>";
    let cases = [
        ("config.json", reply(404, "", page), "no such model"),
        ("config.json", reply(401, "", page), "HF_TOKEN"),
        ("config.json", reply(200, "", page), "config.json"),
        ("config.json", reply(429, "retry-after: 3600\r\n", page), "try again in 1h"),
        ("config.json", redirect("config.json"), "more than 10 times"),
        ("1_Pooling/config.json", reply(200, "", br#"{"pooling_mode": "attention"}"#), "attention"),
        ("model.safetensors", reply(200, "", page), "its weights"),
    ];
    for (file, spoilt, expected) in cases {
        let local = Local::start(move |_, path, bytes| {
            if path.ends_with(&format!("main/{file}")) {
                bytes.clone_from(&spoilt);
            }
        });
        let error = local.fetch(NAME).unwrap_err();
        assert!(error.contains(expected) && local.has_cached_nothing(), "{error}");
        let asked_for_weights = local.requests().iter().any(|request| request.contains("model.safetensors"));
        assert_eq!(asked_for_weights, file == "model.safetensors");
    }
}

#[test]
fn a_silent_hub_is_given_up_on() {
    let local = Local::start(|_, _, _| thread::sleep(Duration::from_secs(5)));
    let mut hub = local.hub(&[]);
    hub.client.patience = Duration::from_millis(100);
    let error = hub.load(NAME, load).map(drop).unwrap_err();
    assert!(error.contains("timeout"), "{error}");
}

#[test]
fn only_hub_names_reach_the_hub() {
    let local = Local::start(|_, _, _| {});
    for name in ["", "../up", "a/b/c", "/models/gone", "a/b?c", "a b", "a/b@", "a/b@../c", "a/b@c@d"] {
        assert!(local.fetch(name).unwrap_err().contains("neither a folder nor a name"), "{name}");
    }
    assert!(local.requests().is_empty());
}

#[test]
fn a_download_goes_through_the_proxy_unless_its_host_is_exempt() {
    let (local, proxy) =
        (Local::start(|_, _, _| {}), Local::start(|_, _, bytes| *bytes = reply(502, "", b"")));
    let fetch = |exempt| {
        local.hub(&[("HTTP_PROXY", &proxy.address), ("NO_PROXY", exempt)]).load(NAME, load).map(drop)
    };
    fetch("localhost").unwrap_err();
    assert!(local.requests().is_empty() && !proxy.requests().is_empty());
    fetch("localhost, 127.0.0.1").unwrap();
}

#[test]
fn the_proxy_variables_mean_what_they_do_to_curl() {
    let choose = |variables: &[(&str, &str)], address| {
        let proxy = Proxies::new(environment(variables)).choose(&uri(address));
        proxy.map(|proxy| proxy.map(|proxy| proxy.host().to_owned()).unwrap_or_default())
    };
    let (secure, socks) = (("HTTPS_PROXY", "http://secure:1"), ("all_proxy", "socks5://me:secret@all:1"));
    assert_eq!(choose(&[socks, secure], "https://hub.example").unwrap(), "secure");
    assert_eq!(choose(&[secure, ("https_proxy", "lower:1")], "https://hub.example").unwrap(), "lower");
    assert_eq!(choose(&[secure, ("ALL_PROXY", "all:1")], "http://hub.example").unwrap(), "all");
    assert_eq!(choose(&[secure], "http://hub.example").unwrap(), "");
    let error = choose(&[socks], "https://hub.example").unwrap_err();
    assert!(error.contains("all_proxy") && !error.contains("secret"), "{error}");

    for (exempt, address, is_direct) in [
        ("a.example, HUB.example", "https://hub.example", true),
        ("a.example hub.example", "https://files.hub.example", true),
        (".hub.example", "https://hub.example", true),
        ("*", "https://hub.example", true),
        ("hub.example:443", "https://hub.example", true),
        ("192.0.2.0/24", "https://192.0.2.7", true),
        ("::1", "https://[::1]:8443", true),
        ("hub.example:8443", "https://hub.example", false),
        ("hub.example", "https://myhub.example", false),
        ("192.0.2.0/30, 2.7, 192.0.2.6", "https://192.0.2.7", false),
    ] {
        assert_eq!(
            choose(&[secure, ("no_proxy", exempt)], address).unwrap().is_empty(),
            is_direct,
            "{exempt}"
        );
    }
}
