//! The Explorer's files. What the page does is tested in a browser, by `.ci/explorer`.

use std::fs;

use crate::client::Http;
use crate::support::town;

#[tokio::test(flavor = "multi_thread")]
async fn every_file_of_the_page_is_served_under_the_security_policy() {
    let http = Http::serve(&town(2));
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/web/page")).unwrap() {
        let file = file.unwrap();
        let name = file.file_name().into_string().unwrap();
        let reply =
            http.get(&if name == "index.html" { "/".into() } else { format!("/explorer/{name}") }).await;

        assert_eq!(reply.status, 200, "{name}");
        assert!(reply.headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'"));
        assert_eq!(reply.text().await, fs::read_to_string(file.path()).unwrap());
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_view_holds_only_what_is_around_it() {
    let http = Http::serve(&town(2));
    let counts = async |south: f64, north: f64| {
        let path = format!("/explorer/view?south={south}&west=-19&north={north}&east=-18");
        let view = http.get(&path).await.json().await;
        [&view["lines"][0], &view["places"]].map(|list| list.as_array().unwrap().len())
    };
    let (town, strip) = (counts(46.0, 47.0).await, counts(46.499, 46.501).await);

    assert!(
        (1..town[0] / 2).contains(&strip[0]) && (1..town[1]).contains(&strip[1]),
        "{strip:?} of {town:?}"
    );
    assert_eq!(counts(10.0, 11.0).await, [0, 0]);
}
