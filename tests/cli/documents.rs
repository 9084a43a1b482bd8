//! GPX, and what becomes of a document when its stream fails.

use std::io::{self, Read};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::{fs, thread};

use quick_xml::events::Event;
use serde_json::Value;

use crate::support::{self, Launch, korsp};
use crate::{Sketch, assert_says, korsp_in, output_of};

/// The names of a document's elements, in order. It must be well formed.
fn elements(xml: &str) -> Vec<String> {
    let (mut reader, mut names) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                names.push(String::from_utf8_lossy(AsRef::<[u8]>::as_ref(tag.name().as_ref())).into_owned());
            }
            Event::Eof if xml.ends_with("</gpx>\n") => return names,
            Event::Eof => panic!("unfinished: {xml}"),
            _ => {}
        }
    }
}

#[test]
fn gpx_has_waypoints_and_then_tracks_and_names_stay_text() {
    let sketch = Sketch::village();
    fs::write(sketch.path("places.csv"), "id,vertex,name,keywords\nx,b,</name><b>Tea & \u{1b}]]>,cafe\n")
        .unwrap();
    output_of(sketch.build_command().args(["--attribution", "<i>Survey"]));
    let route = output_of(&mut korsp_in(&sketch, "route --index index --from a --format gpx cafe"));
    assert_eq!(elements(&route).join(" "), "gpx metadata desc wpt name desc trk name trkseg trkpt trkpt");
    let name = r"<name>&lt;/name&gt;&lt;b&gt;Tea &amp; \u001b]]&gt;</name>";
    assert_says(&route, &[r#"<wpt lat="0" lon="-30.02">"#, name, r#"<trkpt lat="0" lon="-30.03"/>"#]);
    let nearest = output_of(&mut korsp_in(&sketch, "nearest --index index --from a --format gpx cafe"));
    assert_eq!(elements(&nearest).join(" "), "gpx metadata desc wpt name desc");
}

/// Passes one connection on to a server, and hangs up after so many bytes of its replies.
fn failing_line(server: &str, bytes: u64) -> String {
    let (listener, server) = (TcpListener::bind("127.0.0.1:0").unwrap(), TcpStream::connect(server).unwrap());
    let address = listener.local_addr().unwrap().to_string();
    thread::spawn(move || {
        let (client, _) = listener.accept().unwrap();
        thread::scope(|scope| {
            scope.spawn(|| io::copy(&mut &client, &mut &server));
            io::copy(&mut (&server).take(bytes), &mut &client).unwrap();
            client.shutdown(Shutdown::Write).unwrap();
        });
    });
    address
}

#[test]
fn a_stream_that_fails_midway_leaves_a_whole_document_and_an_error() {
    let server = Launch::serve(&support::town(1).path).start();
    let cut_short = |format: &str| {
        let mut command = korsp();
        command.args([
            "route",
            "--server",
            &failing_line(&server.address, 200_000),
            "--from",
            "place:station",
        ]);
        let output = command.args(["-k", "1000", "--format", format, "cafe", "pub", "atm"]).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_says(&String::from_utf8_lossy(&output.stderr), &["the call to the server failed"]);
        String::from_utf8(output.stdout).unwrap()
    };
    let document: Value = serde_json::from_str(&cut_short("geojson")).unwrap();
    assert_eq!(document["features"][0]["properties"]["rank"], 1);
    assert!(document["error"].is_string() && document["summary"].is_null());
    assert!(elements(&cut_short("gpx")).contains(&"trk".to_owned()));
}
