//! `route`, `nearest`, `match`, `info` and `completions`.

use korsp::api::FindRoutesResponse;
use korsp::api::find_routes_response::Event;
use serde_json::{Value, json};

use crate::support::{Launch, korsp};
use crate::{Sketch, assert_says, complaint_of, korsp_in, output_of};

fn village() -> Sketch {
    let sketch = Sketch::village();
    output_of(sketch.build_command().args(["--cost-unit", "seconds", "--attribution", "The Village Survey"]));
    sketch
}

/// Without the line that tells how long the search took.
fn timeless(text: &str) -> String {
    text.lines()
        .filter(|line| !line.contains(" ms") && !line.contains("totalTime"))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn a_route_is_told_stop_by_stop() {
    let arguments =
        "route --index index --from -0.001,-30.025 --round-trip --order atm,1 --geometry cafe keywords:atm";
    let text = output_of(&mut korsp_in(&village(), arguments));
    let expected = "\
From   -0.001,-30.025 (111 m from the road)
To     the start again
Need   cafe = cafe
Need   atm = atm
Order  atm, then cafe

Route 1: 5 min 00 s, 3.3 km (proven)
   2 min 30 s  atm [atm-c]: atm
   1 min 40 s  cafe [cafe-b]: cafe
         50 s  the end

Route 2: 8 min 20 s, 5.6 km (proven)
   4 min 10 s  cafe [both-d]: cafe, atm
   4 min 10 s  the end

Data: The Village Survey";
    assert_eq!(timeless(&text), expected);
    assert_says(&text, &["2 routes in ", "no more were found"]);
}

#[test]
fn every_query_prints_the_same_from_a_server_as_from_the_index() {
    let sketch = village();
    let server = Launch::serve(&sketch.path("index")).start();
    let both_ways = |arguments: &str, run: fn(&mut std::process::Command) -> String, phrase: &str| {
        let local = run(korsp_in(&sketch, arguments).args(["--index", "index"]));
        let remote = run(korsp_in(&sketch, arguments).args(["--server", &server.address]));
        assert_says(&local, &[phrase]);
        assert_eq!(timeless(&local), timeless(&remote), "{arguments}");
    };
    for (arguments, phrase) in [
        ("route --from a --to cafe-e", "From   vertex a\nTo     place cafe-e\n\nRoute 1: 5 min 50 s"),
        ("route --from place:bread-a -k 1 --use-priorities cafe atm", "Order  atm, then cafe"),
        ("route --from vertex:a --algorithm kor-sp --relaxed-dominance --replace-stops cafe", "(unproven)"),
        ("route --from a --max-cost 99 --time-limit 20s cafe", "No route costs 1 min 39 s or less."),
        ("route --from a cafe surfing", "no place can be reached for: surfing."),
        ("route --from a --format json cafe", r#"{"route":{"rank":1,"cost":100.0,"#),
        ("route --from a --format geojson cafe", "LineString"),
        ("nearest --from a -k 2 cafe", "1 min 40 s  cafe [cafe-b]\n   5 min 00 s  cafe [both-d]\nData: "),
        ("nearest --from e atm", "No such place can be reached"),
        ("nearest --from a --format json bakery", r#"{"neighbors":[{"place":{"id":"bread-a""#),
        ("match CAFE --matching exact", "Accepted:\n  1.00  cafe (3 places)"),
        ("match bakeri --min-similarity 1", "No keyword is accepted.\nNot similar enough:"),
        ("match atm --format json", r#"{"accepted":[{"keyword":"atm","#),
        ("info --format json", r#""placeCount":"6""#),
    ] {
        both_ways(arguments, output_of, phrase);
    }
    for (arguments, phrase) in [
        ("route --from nowhere cafe", "--from: the index has no vertex or place with the id \"nowhere\""),
        ("route --from -30.01,0 --format geojson cafe", "swap latitude and longitude"),
        ("route --from a --matching exact bakeri", "the closest keywords are \"bakery\""),
        ("route --from a --order cafe,3 cafe atm", "--order: \"3\""),
        ("route --from a --order cafe,atm,cafe cafe atm", "cycle"),
        ("route --from a --replace-stops cafe", "--algorithm kor-sp"),
        ("route --from a --max-cost -1 cafe", "max_cost"),
        ("nearest --from a -k 1001 cafe", "1000"),
        ("match cafe --matching model", "match lexically"),
    ] {
        both_ways(arguments, complaint_of, phrase);
    }

    let (address, mut server) = (server.address.clone(), server);
    server.terminate();
    assert_says(&complaint_of(korsp().args(["info", "--server", &address])), &["cannot connect", &address]);
    assert_says(&complaint_of(korsp().arg("info")), &["--index", "--server"]);
}

#[test]
fn json_is_one_event_to_a_line_in_the_standard_mapping() {
    let text = output_of(&mut korsp_in(&village(), "route --index index --from a -k 2 --format json cafe"));
    let event = |line| serde_json::from_str::<FindRoutesResponse>(line).unwrap().event.unwrap();
    let events: Vec<_> = text.lines().map(event).collect();
    assert!(matches!(
        events[..],
        [Event::Interpretation(_), Event::Route(_), Event::Route(_), Event::Summary(_)]
    ));
}

#[test]
fn geojson_is_one_document_with_longitude_first_and_the_attribution() {
    let sketch = village();
    let document = |arguments| -> Value {
        let text = output_of(korsp_in(&sketch, arguments).args(["--index", "index", "--format", "geojson"]));
        serde_json::from_str(&text).unwrap()
    };
    let routes = document("route --from c --to e -k 1 keywords:atm");
    assert_eq!([&routes["type"], &routes["attribution"]], ["FeatureCollection", "The Village Survey"]);
    let [line, stop] = routes["features"].as_array().unwrap().as_slice() else { panic!("{routes}") };
    assert_eq!(line["geometry"]["coordinates"], json!([[-30.01, 0.0], [-30.0, 0.0], [-30.0, 0.01]]));
    assert_eq!(
        [&line["properties"]["cost"], &stop["properties"]["serves"]],
        [&json!(150.0), &json!(["atm"])]
    );
    assert_eq!(stop["geometry"]["type"], "Point");

    let staying = document("route --from a bakery");
    assert_eq!(staying["features"][0]["geometry"]["coordinates"], json!([[-30.03, 0.0], [-30.03, 0.0]]));
    let none = document("route --from a surfing");
    assert_eq!([&none["features"], &none["summary"]["unreachableNeeds"]], [&json!([]), &json!([0])]);
    let nearest = document("nearest --from a keywords:atm");
    assert_eq!(nearest["features"][1]["geometry"]["coordinates"], json!([-30.0, 0.0]));
}

#[test]
fn info_tells_the_size_of_each_part() {
    let text = output_of(&mut korsp_in(&village(), "info --index index"));
    assert_says(&text, &["Vertices     7", "Places       6", "Cost unit    seconds", "The Village Survey"]);
    for part in ["coordinator", "shard-0", "shard-1", "total"] {
        assert!(text.lines().any(|line| line.starts_with(part) && line.ends_with('B')), "{part}:\n{text}");
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert_says(
            &output_of(korsp().args(["completions", shell])),
            &["nearest", "round-trip", "shard-addr"],
        );
    }
}
