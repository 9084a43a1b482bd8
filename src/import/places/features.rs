//! Places from GeoJSON (RFC 7946): a collection, an array or a sequence of features. Plain records, as
//! Overpass and pandas write JSON, pass for features too.

use serde_json::{Map, Value};

use super::json::Json;
use super::records::Records;
use crate::import::error::{ImportError, Origin, quoted};
use crate::import::geometry::{self, Fault, ensure_degrees, middle_of};
use crate::import::limits::{self, MAX_RECORD_BYTES};
use crate::import::summary::Summary;
use crate::import::table::clean;
use crate::import::text::Text;

type Object = Map<String, Value>;

/// `is_vertex` tells the name of a property that puts a place on the network, wherever its geometry is.
pub fn read(
    text: Text,
    is_vertex: &dyn Fn(&str) -> bool,
    records: &mut Records,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    let (mut json, mut reader) = (Json { text, parsed_bytes: 0 }, Reader { is_vertex, records });
    while let Some(next) = json.peek()? {
        match next {
            // A code fence.
            '`' => drop(json.text.next_line()?),
            '[' => json.each(['[', ']'], |json| reader.feature_or_collection(json))?,
            _ => reader.feature_or_collection(&mut json)?,
        }
    }
    json.text.note_encoding(summary);
    Ok(())
}

struct Reader<'a, 'r> {
    is_vertex: &'a dyn Fn(&str) -> bool,
    records: &'a mut Records<'r>,
}

impl Reader<'_, '_> {
    fn feature_or_collection(&mut self, json: &mut Json) -> Result<(), ImportError> {
        let origin = origin_of_next(json)?;
        let (mut object, mut is_collection, mut held_bytes) = (Object::new(), false, 0);
        json.each(['{', '}'], |json| {
            let start = json.parsed_bytes;
            let key: String = json.value()?;
            json.expect(':')?;
            if matches!(key.as_str(), "features" | "elements") && json.peek()? == Some('[') {
                is_collection = true;
                return json.each(['[', ']'], |json| {
                    let origin = origin_of_next(json)?;
                    self.feature(json.value()?, &origin).map_err(|problem| origin.error(problem))
                });
            }
            let value = json.value()?;
            held_bytes += json.parsed_bytes - start;
            if held_bytes > MAX_RECORD_BYTES {
                return Err(origin.error(limits::too_long("feature")));
            }
            ensure_usable(&key, &value).map_err(|problem| origin.error(problem))?;
            object.insert(key, value);
            Ok(())
        })?;
        if is_collection {
            return Ok(());
        }
        self.feature(object, &origin).map_err(|problem| origin.error(problem))
    }

    fn feature(&mut self, mut object: Object, origin: &Origin) -> Result<(), String> {
        let kind = object.get("type").and_then(Value::as_str).unwrap_or_default().to_owned();
        if geometry::is_type(&kind) || kind == "Topology" || kind == "FeatureCollection" {
            return Err(format!(
                "expected a GeoJSON Feature, found {}; export it as features",
                quoted(&kind)
            ));
        }
        object.get("crs").map_or(Ok(()), |system| ensure_usable("crs", system))?;
        let outline = match object.remove("geometry").unwrap_or_default() {
            Value::String(text) => geometry::parse(&text),
            // Overpass lists the nodes of a way as records.
            Value::Array(nodes) if nodes.iter().any(|node| node.get("lat").is_some()) => {
                let pairs = nodes
                    .iter()
                    .filter_map(|node| Some([node.get("lon")?.clone(), node.get("lat")?.clone()]));
                geometry::geojson::positions(&pairs.collect())
            }
            other => geometry::geojson::positions(&other),
        };
        let point = middle_of(&outline.map_err(Fault::problem)?);
        let is_feature = kind.eq_ignore_ascii_case("Feature");
        let properties = if is_feature { properties_of(object) } else { fields_of(object, &kind) };
        if let Some(point) = point
            && !self.records.area.contains(point)
            && !properties.keys().any(|name| (self.is_vertex)(name))
            && self.records.skips(point)
        {
            return Ok(());
        }
        let named = properties.into_iter().map(|(name, value)| (clean(&name).to_lowercase(), value));
        self.records.add(origin.clone(), point, named)
    }
}

fn origin_of_next(json: &mut Json) -> Result<Origin, ImportError> {
    json.peek()?;
    Ok(Origin { path: json.text.path.clone(), line: json.text.line() })
}

/// A property named `id` goes before the feature's own.
fn properties_of(mut feature: Object) -> Object {
    let mut properties = match feature.remove("properties") {
        Some(Value::Object(properties)) => properties,
        _ => Object::new(),
    };
    let has_id = properties.iter().any(|(name, value)| name.eq_ignore_ascii_case("id") && !value.is_null());
    if let Some(id) = feature.remove("id").filter(|_| !has_id) {
        properties.insert("id".into(), id);
    }
    properties
}

/// An element of Overpass gets the names that its CSV has, which no tag can be confused with.
fn fields_of(mut record: Object, kind: &str) -> Object {
    if !matches!(kind, "node" | "way" | "relation") {
        return record;
    }
    let centre = record.remove("center").unwrap_or_default();
    let mut fields = Object::new();
    for name in ["type", "id", "lat", "lon"] {
        fields.insert(format!("@{name}"), record.remove(name).unwrap_or_else(|| centre[name].clone()));
    }
    fields.extend(record.remove_entry("tags"));
    fields
}

/// Checks a member of a collection that speaks of all its features.
fn ensure_usable(key: &str, value: &Value) -> Result<(), String> {
    match (key, value.as_str(), value["properties"]["name"].as_str()) {
        ("crs", _, Some(system)) => ensure_degrees(system).map_err(Fault::problem),
        ("remark", Some(remark), _) if remark.starts_with("runtime error") => {
            Err(format!("Overpass did not finish ({}); ask it again for less", quoted(remark)))
        }
        _ => Ok(()),
    }
}
