//! Output is safe to show, and to stop reading.

use std::{fs, io};

use serde_json::Value;

use crate::{Sketch, complaint_of, korsp_in, output_of};

/// Clears the screen, in two encodings, and reverses the text that follows.
const HOSTILE: &str = "x\u{1b}[2J\u{9b}2J\u{7f}\u{202e}x";

#[track_caller]
fn assert_inert(text: &str) {
    let is_obeyed = |character: char| character != '\n' && character.is_control() || character == '\u{202e}';
    assert!(!text.contains(is_obeyed) && text.contains("[2J"), "{text:?}");
}

#[test]
fn control_characters_in_the_data_never_reach_the_terminal() {
    let sketch = Sketch::village();
    let places = format!("id,vertex,name,keywords\n{HOSTILE},b,\"{HOSTILE}\nRoute 9\",cafe;{HOSTILE}\n");
    fs::write(sketch.path("places.csv"), places).unwrap();
    output_of(sketch.build_command().args(["--attribution", HOSTILE, "--cost-unit", HOSTILE]));

    for arguments in ["route --from a cafe", "nearest --from a cafe", &format!("match {HOSTILE}"), "info"] {
        for format in ["text", "json"] {
            let text = output_of(korsp_in(&sketch, arguments).args(["--index", "index", "--format", format]));
            assert_inert(&text);
            assert!(!text.contains("\nRoute 9"));
        }
    }
    assert_inert(&complaint_of(&mut korsp_in(&sketch, &format!("info --index {HOSTILE}"))));

    let geojson = output_of(&mut korsp_in(&sketch, "route --index index --from a --format geojson cafe"));
    assert_inert(&geojson);
    let document: Value = serde_json::from_str(&geojson).unwrap();
    assert_eq!(document["features"][1]["properties"]["id"], HOSTILE, "escaping must not change the data");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sketch = Sketch::village();
    sketch.build();
    for arguments in [
        "route --index index --from a cafe",
        "route --index index --from a --format json cafe",
        "nearest --index index --from a --format geojson cafe",
        "match --index index cafe",
        "info --index index",
        "verify --index index",
        "completions bash",
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let output = korsp_in(&sketch, arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}
