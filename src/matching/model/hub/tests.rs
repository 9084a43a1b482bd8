use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::Mutex;
use std::thread;

use super::*;
use crate::matching::model::load;
use crate::matching::model::tests::tiny_model;

const NAME: &str = "someone/tiny";

/// A hub on loopback that has one tiny model.
struct Local {
    hub: Hub,
    requests: Arc<Mutex<Vec<String>>>,
    _cache: TempDir,
}

impl Local {
    /// `tamper` is given each request's number and may change the bytes of the reply.
    fn start(tamper: impl Fn(usize, &mut Vec<u8>) + Send + 'static) -> Self {
        let (model, cache) = (tiny_model("bert").0, TempDir::new().unwrap());
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let hub = Hub {
            endpoint: format!("http://{}/", listener.local_addr().unwrap()),
            token: Some("secret".to_owned()),
            proxy: None,
            cache: cache.path().to_owned(),
            offline: false,
            patience: Duration::from_secs(20),
        };
        let requests = Arc::new(Mutex::new(Vec::new()));
        let log = requests.clone();
        thread::spawn(move || {
            for (number, mut stream) in listener.incoming().flatten().enumerate() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let file = request[0].split(' ').nth(1).unwrap().strip_prefix("/someone/tiny/resolve/main/");
                let mut bytes = match file.and_then(|file| fs::read(model.path().join(file)).ok()) {
                    Some(content) => reply(200, &content),
                    None => reply(404, b""),
                };
                tamper(number, &mut bytes);
                log.lock().unwrap().push(request.join("\n"));
                let _ = stream.write_all(&bytes);
            }
        });
        Self { hub, requests, _cache: cache }
    }

    fn fetch(&self, name: &str) -> Result<(), String> {
        self.hub.load(name, load).map(drop)
    }

    fn request_count(&self) -> usize {
        self.requests.lock().unwrap().len()
    }

    fn has_cached_nothing(&self) -> bool {
        fs::read_dir(&self.hub.cache).unwrap().next().is_none()
    }
}

fn reply(status: u16, body: &[u8]) -> Vec<u8> {
    let head = format!("HTTP/1.1 {status} -\r\nconnection: close\r\ncontent-length: {}\r\n\r\n", body.len());
    [head.as_bytes(), body].concat()
}

#[test]
fn a_model_is_fetched_once_and_then_needs_no_network() {
    let mut local = Local::start(|_, _| {});
    local.hub.offline = true;
    assert!(local.fetch(NAME).unwrap_err().contains("HF_HUB_OFFLINE"));
    for offline in [false, false, true] {
        local.hub.offline = offline;
        local.fetch(NAME).unwrap();
        assert_eq!(local.request_count(), REQUIRED.len() + OPTIONAL.len());
    }
    assert!(local.requests.lock().unwrap()[0].contains("authorization: Bearer secret"));
}

#[test]
fn a_busy_hub_and_a_cut_transfer_are_tried_again() {
    let local = Local::start(|number, bytes| match number {
        0 => *bytes = reply(503, b""),
        3 => bytes.truncate(bytes.len() - 100),
        _ => {}
    });
    local.fetch(NAME).unwrap();
    assert_eq!(local.request_count(), REQUIRED.len() + OPTIONAL.len() + 2);
}

#[test]
fn a_failure_says_why_and_leaves_nothing_in_the_cache() {
    let cases =
        [(0, 404, "no such model"), (0, 401, "HF_TOKEN"), (0, 200, "config.json"), (2, 200, "its weights")];
    for (spoilt, status, expected) in cases {
        let local = Local::start(move |number, bytes| {
            if number == spoilt {
                *bytes = reply(status, b"<html>Please sign in</html>");
            }
        });
        let error = local.fetch(NAME).unwrap_err();
        assert!(error.contains(expected) && local.has_cached_nothing(), "{error}");
    }
}

#[test]
fn a_silent_hub_is_given_up_on() {
    let mut local = Local::start(|_, _| thread::sleep(Duration::from_secs(5)));
    local.hub.patience = Duration::from_millis(100);
    let error = local.fetch(NAME).unwrap_err();
    assert!(error.contains("timeout"), "{error}");
}

#[test]
fn only_hub_names_reach_the_hub() {
    let local = Local::start(|_, _| {});
    for name in ["", "../up", "a/b/c", "/models/gone", "a/b?c", "a b"] {
        assert!(local.fetch(name).unwrap_err().contains("neither a folder nor a name"), "{name}");
    }
    assert_eq!(local.request_count(), 0);
}
