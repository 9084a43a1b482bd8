//! `search` and `list`.

use crate::support::{Launch, korsp, town};
use crate::{assert_says, complaint_of, output_of};

#[test]
fn a_name_gives_a_location_that_the_other_commands_take() {
    let index = town(1);
    let ask = |arguments: &[&str]| output_of(korsp().args(arguments).arg("--index").arg(&index.path));
    assert_says(&ask(&["search", "kingfisher m"]), &["place:mall  Kingfisher Mall (mall, "]);
    assert_says(&ask(&["search", "qqqq"]), &["Nothing in the index"]);

    let found = ask(&["search", "-k", "1", "--near", "46.5,-18.25", "north quay 7"]);
    let (location, name) = found.split_once("  ").unwrap();
    assert!(name.starts_with("North Quay 7 (address"), "{found}");
    assert_says(&ask(&["nearest", "--from", location, "cafe"]), &["m from the road"]);
    assert_says(&complaint_of(korsp().args(["search", "--near", "46.5", "quay"])), &["LAT,LON"]);
}

#[test]
fn a_server_lists_what_its_index_does() {
    let index = town(1);
    let server = Launch::serve(&index.path).start();
    for (what, entry) in [("keywords", "  pharmacy\n"), ("attributes", "  opening_hours: ")] {
        let listed = output_of(korsp().args(["list", what, "--server", &server.address]));
        assert_says(&listed, &[entry]);
        assert_eq!(listed, output_of(korsp().args(["list", what, "--index"]).arg(&index.path)));
    }
}
