use super::*;

fn references<'a>(value: &'a Value, found: &mut Vec<&'a str>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| references(item, found)),
        Value::Object(fields) => {
            found.extend(fields.get("$ref").and_then(Value::as_str));
            fields.values().for_each(|field| references(field, found));
        }
        _ => {}
    }
}

#[test]
fn every_call_is_described_and_every_reference_leads_somewhere() {
    let (document, mut found) = (document(), Vec::new());
    assert!(calls::ALL.iter().all(|call| document["paths"][call.path].is_object()));
    references(&document, &mut found);
    assert!(found.len() > 50);
    for reference in found {
        assert!(document.pointer(&reference[1..]).is_some(), "{reference}");
    }
}

#[test]
fn fields_have_their_json_names_types_and_comments() {
    let schemas = &document()["components"]["schemas"];
    let leave = &schemas["FindRoutesRequest"]["properties"]["departureTime"];
    assert_eq!(leave["format"], "date-time");
    assert!(leave["description"].as_str().unwrap().starts_with("Plan around opening hours."));
    assert_eq!(schemas["Place"]["properties"]["attributes"]["additionalProperties"]["type"], "string");
    assert_eq!(schemas["DescribeIndexResponse"]["properties"]["placeCount"]["type"], "string");
    assert_eq!(schemas["Algorithm"]["enum"][1], "ALGORITHM_OPTIMAL");
}
