use serde_json::json;

use super::*;
use crate::api::{self, FindRoutesRequest, Location, Need};
use crate::server::{Capacity, Intake};

fn tidied(body: impl ToString) -> Result<String, String> {
    let intake = Intake::new(api::DESCRIPTORS, usize::MAX, &Capacity::default(), None);
    let tidied = tidy(intake.shape("korsp.v1.FindRoutesRequest").unwrap(), body.to_string().as_bytes());
    tidied.map(|tidied| tidied.json).map_err(|status| status.message().to_owned())
}

#[test]
fn a_regular_request_is_left_as_it_is() {
    let request = FindRoutesRequest {
        origin: Some(Location::point(50.123456789012344, -6.0)),
        needs: vec![Need::text("1e1"), Need::any_of(["{", "null", "\"[\u{0}é"]), Need::default()],
        precedences: vec![api::Precedence { before: 1, after: 2 }],
        time_limit: Some(std::time::Duration::from_millis(1500).into()),
        matching: api::Matching::Exact.into(),
        max_cost: Some(1e300),
        ..Default::default()
    };
    let compact = serde_json::to_string(&request).unwrap();
    assert_eq!(tidied(serde_json::to_string_pretty(&request).unwrap()), Ok(compact));
}

#[test]
fn whole_numbers_may_be_written_in_any_way_but_must_be_whole() {
    for (given, plain) in
        [("1e1", "10"), ("2.0", "2"), ("\"0.3E+1\"", "3"), ("-0.0", "0"), ("\"7\"", "\"7\"")]
    {
        let body = |number| format!(r#"{{"k":{number},"precedences":[{{"after":{number}}}]}}"#);
        assert_eq!(tidied(body(given)), Ok(body(plain)));
    }
    for left in ["2.5", "1e-1", "1e30", "1e999", "\"Infinity\"", "true", "\"\""] {
        let body = format!(r#"{{"k":{left}}}"#);
        assert_eq!(tidied(&body), Ok(body));
    }
}

#[test]
fn nulls_go_and_so_does_the_content_of_whatever_is_misplaced() {
    let body = r#"{"origin":null,"\u006b":[{"":0}],"needs":[{"text":null},[1]],"other":{"a":1}}"#;
    assert_eq!(tidied(body).unwrap(), r#"{"\u006b":[],"needs":[{},[]],"other":{}}"#);
}

#[test]
fn a_list_over_its_limit_is_named_under_either_spelling() {
    let places = vec![""; 10_001];
    for key in ["avoidPlaces", "avoid_places"] {
        assert_eq!(
            tidied(json!({ key: places })).unwrap_err(),
            "avoid_places: at most 10000 places are allowed, not 10001"
        );
    }
    let needs = json!({ "needs": [{}, { "conditions": [{ "values": &places[..65] }] }], "k": 1 });
    assert!(tidied(needs).unwrap_err().starts_with("needs[1].conditions[0].values: at most 64"));
}
