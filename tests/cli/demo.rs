//! `korsp demo`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::support::korsp;
use crate::{assert_says, output_of};

/// Runs a command just as the demo printed it.
fn try_next(line: &str) -> String {
    let arguments = line.split_once(env!("CARGO_BIN_EXE_korsp")).unwrap().1;
    output_of(Command::new("sh").args(["-c", &format!("\"$0\"{arguments}"), env!("CARGO_BIN_EXE_korsp")]))
}

/// A line of a route, without its leg and its time of arrival.
fn stop_of(line: &str) -> &str {
    line.rsplit("  ").next().unwrap()
}

#[test]
fn it_runs_its_errand_and_leaves_nothing_behind() {
    let folder = TempDir::new().unwrap();
    let text = output_of(korsp().arg("demo").current_dir(&folder).env("TMPDIR", folder.path()));
    assert_says(
        &text,
        &["2 shards", "groceries = supermarket, convenience; brand is Larkspur", "demo --serve"],
    );
    let stops = |rank: &str| {
        Vec::from_iter(text.lines().skip_while(|line| !line.starts_with(rank)).skip(1).take(3).map(stop_of))
    };
    let (first, second) = (stops("Route 1"), stops("Route 2"));
    for route in [&first, &second] {
        assert_says(route[0], &["pharmacy", "closes 18:00"]);
        assert_says(route[1], &["School", " 18:00 (wait"]);
        assert_says(route[2], &["Larkspur"]);
    }
    let place = |stop: &str| stop.split(':').next().map(str::to_owned);
    assert!(place(first[0]) != place(second[0]) && place(first[2]) != place(second[2]), "{text}");
    assert!(!text.contains("unproven"), "{text}");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn it_can_write_the_town_to_a_folder() {
    let folder = TempDir::new().unwrap();
    let text = output_of(korsp().args(["demo", "--shards", "3", "--out"]).arg(folder.path().join("town")));
    assert!(folder.path().join("town/shard-2").exists());
    assert_says(&try_next(text.lines().last().unwrap()), &["Route 1"]);
}

struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn with_serve_it_stays_up_with_a_map_and_its_suggestions_work() {
    let folder = TempDir::new().unwrap();
    let mut command = korsp();
    command.args(["demo", "--serve", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]);
    let mut demo = KillOnDrop(command.env("TMPDIR", folder.path()).stdout(Stdio::piped()).spawn().unwrap());
    let lines = BufReader::new(demo.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut lines = lines.skip_while(|line| line != "Try next:").skip(1);

    let suggestions: Vec<_> = lines.by_ref().take_while(|line| !line.is_empty()).collect();
    assert_says(&try_next(&suggestions[0]), &["Route 1"]);
    assert_says(&try_next(&suggestions[1]), &["haircut = hairdresser"]);

    let announcement = lines.next().unwrap();
    let mut page = TcpStream::connect(announcement.split('/').nth(2).unwrap()).unwrap();
    page.write_all(b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n").unwrap();
    let mut response = String::new();
    page.read_to_string(&mut response).unwrap();
    assert_says(&response, &["200 OK", "text/html"]);

    output_of(Command::new("sh").args(["-c", &format!("kill -s INT {}", demo.0.id())]));
    assert!(demo.0.wait().unwrap().success());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
