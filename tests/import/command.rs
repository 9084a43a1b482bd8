//! `korsp build` as a user runs it.

use std::fs;
use std::process::Command;

use crate::Folder;
use crate::extract::street;

/// Whether it succeeded, and all that it printed.
fn korsp(folder: &Folder, line: &str) -> (bool, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_korsp"))
        .env_clear()
        .current_dir(folder.0.path())
        .args(line.split(' '))
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn an_extract_becomes_a_route_with_its_credit() {
    let folder = Folder::new();
    folder.file(
        "town.osm.pbf",
        street().node(3, (400, 9), "amenity=cafe, name=Eck").node(4, (9, 9), "shop=vacant").bytes(),
    );
    let (built, summary) =
        korsp(&folder, "build --osm town.osm.pbf --profile foot --model none --attribution Ours --out index");
    assert!(
        built && summary.contains("1 places\n") && summary.contains("1 places: vacant or disused"),
        "{summary}"
    );
    let (found, route) = korsp(&folder, "route --index index --from 0,0 --format geojson cafe");
    for expected in ["Eck", "294.5", "OpenStreetMap contributors", "; Ours"] {
        assert!(found && route.contains(expected), "{expected} in {route}");
    }
}

#[test]
fn bad_input_leaves_the_index_as_it_was() {
    let folder = Folder::new();
    let manifest = || fs::read_to_string(folder.0.path().join("index/manifest.json")).unwrap();
    let line = "build --edges edges.csv --column cost=Dauer --cost-unit minutes --model none --out index";
    folder.file("edges.csv", "from,to,Dauer\na,b,1\n");
    let (built, printed) = korsp(&folder, line);
    assert!(built && printed.contains("no places"), "{printed}");
    let before = manifest();
    assert!(before.contains("minutes"));

    folder.file("edges.csv", "from,to,Dauer\na,b,-1\n");
    let (built, printed) = korsp(&folder, line);
    assert!(!built && printed.contains("edges.csv:2: "), "{printed}");
    assert_eq!(manifest(), before);
}

#[test]
fn flags_that_would_be_ignored_are_refused() {
    for (flags, named) in [
        ("--osm a --directed", "--directed"),
        ("--edges a --profile foot", "--profile"),
        ("--edges a --osm b", "--osm"),
        ("--edges a --shards 0", "--shards"),
        ("--edges a --column price=x", "reverse-cost"),
        ("--places a", "--edges"),
    ] {
        let (built, printed) = korsp(&Folder::new(), &format!("build --out index {flags}"));
        assert!(!built && printed.contains(named), "{printed}");
    }
}
