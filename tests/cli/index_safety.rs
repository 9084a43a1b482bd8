//! A damaged index is refused by name, and no build harms what is in its way.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use korsp::internals::index::Index;

use crate::{Sketch, assert_says, complaint_of, korsp_in, output_of};

const READERS: [&str; 3] =
    ["verify --index index", "route --index index --from a cafe", "serve --index index --listen 127.0.0.1:0"];

#[test]
fn any_truncated_or_corrupt_or_missing_file_is_refused_by_name() {
    let sketch = Sketch::village();
    let index = sketch.build();
    assert_says(&output_of(&mut korsp_in(&sketch, "verify --index index")), &["is whole"]);
    for name in index.manifest.files.keys() {
        let path = index.path.join(name);
        let whole = fs::read(&path).unwrap();
        let mut flipped = whole.clone();
        flipped[whole.len() / 2] ^= 1;
        for (damaged, problem) in
            [(&whole[..whole.len() - 1], "truncated"), (&[], "truncated"), (&flipped, "corrupt")]
        {
            fs::write(&path, damaged).unwrap();
            for reader in READERS {
                assert_says(&complaint_of(&mut korsp_in(&sketch, reader)), &[name, problem]);
            }
        }
        fs::remove_file(&path).unwrap();
        assert_says(&complaint_of(&mut korsp_in(&sketch, READERS[0])), &[name, "missing"]);
        fs::write(&path, whole).unwrap();
    }
}

#[test]
fn a_newer_or_edited_or_truncated_manifest_is_refused_by_name() {
    let sketch = Sketch::village();
    let path = sketch.build().path.join("manifest.json");
    let manifest = fs::read_to_string(&path).unwrap();
    for (damaged, problem) in [
        (manifest.replace("\"korsp_index_format\": ", "\"korsp_index_format\": 99"), "upgrade korsp"),
        (manifest.replace("\"place_count\": 6", "\"place_count\": 7"), "does not match"),
        (manifest[..manifest.len() / 2].to_owned(), "not a korsp manifest"),
    ] {
        fs::write(&path, damaged).unwrap();
        for reader in READERS.into_iter().chain(["info --index index"]) {
            assert_says(&complaint_of(&mut korsp_in(&sketch, reader)), &["manifest.json", problem]);
        }
    }
}

#[test]
fn verify_accepts_a_host_with_one_part_and_says_so() {
    let sketch = Sketch::village();
    let index = sketch.build().path;
    let verify = |flags: &str| korsp_in(&sketch, format!("verify --index index {flags}").trim());

    fs::remove_dir_all(index.join("shard-0")).unwrap();
    assert_says(&complaint_of(&mut verify("")), &["shard-0", "missing", "--part"]);
    assert_says(&output_of(&mut verify("--part coordinator --part shard-1")), &["only 2 of its 3 parts"]);
    assert_says(&complaint_of(&mut verify("--part shard-2")), &["shard-0 to shard-1"]);

    fs::remove_dir_all(index.join("coordinator")).unwrap();
    let report = output_of(&mut verify(""));
    assert_says(
        &report,
        &["coordinator  not in this folder", "shard-1      every checksum", "only 1 of its 3"],
    );
    assert_says(&output_of(&mut korsp_in(&sketch, "info --index index")), &["(not in this folder)"]);
    assert_says(&complaint_of(&mut verify("--part coordinator")), &["coordinator", "missing"]);

    fs::remove_dir_all(index.join("shard-1")).unwrap();
    assert_says(&complaint_of(&mut verify("")), &["shard-1", "missing"]);
}

#[test]
fn a_failed_or_killed_build_leaves_the_old_index_whole() {
    let sketch = Sketch::village();
    let old = sketch.build();
    let assert_untouched = || {
        assert_eq!(Index::open(&old.path).unwrap().manifest, old.manifest);
        assert_says(&output_of(&mut korsp_in(&sketch, "verify --index index")), &["is whole"]);
    };
    let entries = || fs::read_dir(&sketch.folder).unwrap().count();

    fs::write(sketch.path("edges.csv"), "from,to,cost\na,b,1\nb,c,-1\n").unwrap();
    assert_says(&complaint_of(&mut sketch.build_command()), &["edges.csv:3"]);
    assert_untouched();

    fs::remove_file(sketch.path("nodes.csv")).unwrap();
    let larger = Sketch::lattice(30);
    for table in ["edges.csv", "places.csv"] {
        fs::copy(larger.path(table), sketch.path(table)).unwrap();
    }
    let before = entries();
    // Past this size of file the kernel kills the process, which is thus sure to die while writing.
    let build = sketch.build_command();
    let mut limited = Command::new("sh");
    limited.args(["-c", r#"ulimit -c 0; ulimit -f 64; exec "$0" "$@""#]).arg(build.get_program());
    let killed = limited.args(build.get_args()).current_dir(&sketch.folder).output().unwrap();
    assert!(killed.status.signal().is_some(), "{killed:?}");
    assert_eq!(entries(), before + 1, "the killed build leaves its half-written folder");
    assert_untouched();

    assert_ne!(sketch.build().manifest, old.manifest);
    assert_eq!(entries(), before, "the next build clears that away");
}

#[test]
fn a_folder_that_is_not_an_index_is_never_replaced() {
    for (is_index, precious) in
        [(false, "index/thesis.txt"), (false, "index/manifest.json"), (true, "index/notes.txt")]
    {
        let sketch = Sketch::village();
        if is_index {
            sketch.build();
        }
        fs::create_dir_all(sketch.path("index")).unwrap();
        fs::write(sketch.path(precious), "{}").unwrap();
        for mut writer in [sketch.build_command(), korsp_in(&sketch, "demo --out index")] {
            assert_says(&complaint_of(&mut writer), &["index: will not replace"]);
        }
        assert_eq!(fs::read_to_string(sketch.path(precious)).unwrap(), "{}");
    }
}
