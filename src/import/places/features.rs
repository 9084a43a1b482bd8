//! Places from GeoJSON (RFC 7946): a collection, an array or a sequence of features. Plain records, as
//! Overpass and pandas write JSON, pass for features too.

use serde_json::{Map, Value};

use super::json::Json;
use super::records::Records;
use crate::import::error::{ImportError, Origin, quoted};
use crate::import::geometry::{self, Fault, Positions, ensure_degrees, middle_of};
use crate::import::limits::{self, MAX_RECORD_BYTES};
use crate::import::summary::Summary;
use crate::import::table::{Column, clean};
use crate::import::text::Text;
use crate::network::Point;

type Object = Map<String, Value>;

/// `is_column` tells whether a property's name is one for that column.
pub fn read(
    text: Text,
    is_column: &dyn Fn(Column, &str) -> bool,
    records: &mut Records,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    let (mut json, mut reader) = (Json { text, parsed_bytes: 0 }, Reader { is_column, records });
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
    is_column: &'a dyn Fn(Column, &str) -> bool,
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
        ensure_not_by_column(&object)?;
        let point = match object.remove("geometry") {
            Some(geometry) => middle_of(&outline(&geometry).map_err(Fault::problem)?),
            None => self.take_other_geometry(&mut object),
        };
        let is_feature = kind.eq_ignore_ascii_case("Feature");
        let properties = if is_feature { properties_of(object) } else { fields_of(object, &kind) };
        if let Some(point) = point
            && !self.records.area.contains(point)
            && !properties.keys().any(|name| (self.is_column)(Column::Vertex, name))
            && self.records.skips(point)
        {
            return Ok(());
        }
        let named = properties.into_iter().map(|(name, value)| (clean(&name).to_lowercase(), value));
        self.records.add(origin.clone(), point, named)
    }

    /// A record from a database has its column's name for it, such as `geom`.
    fn take_other_geometry(&self, record: &mut Object) -> Option<Point> {
        let mut candidates = record.iter().filter(|(name, _)| (self.is_column)(Column::Geometry, name));
        let (name, point) =
            candidates.find_map(|(name, value)| Some((name.clone(), middle_of(&outline(value).ok()?)?)))?;
        record.remove(&name);
        Some(point)
    }
}

fn outline(geometry: &Value) -> Positions {
    match geometry {
        Value::String(text) => geometry::parse(text),
        // Overpass lists the nodes of a way as records.
        Value::Array(nodes) if nodes.iter().any(|node| node.get("lat").is_some()) => {
            let pairs =
                nodes.iter().filter_map(|node| Some([node.get("lon")?.clone(), node.get("lat")?.clone()]));
            geometry::geojson::positions(&pairs.collect())
        }
        other => geometry::geojson::positions(other),
    }
}

/// Unless it is told to write records, pandas makes one object of a whole table.
fn ensure_not_by_column(object: &Object) -> Result<(), String> {
    let has = |key: &str| object.contains_key(key);
    let is_by_column =
        !object.is_empty() && object.values().all(|column| column.get("0").is_some() && column.is_object());
    if is_by_column || (has("data") && (has("schema") || has("columns"))) {
        return Err("this JSON is not a list of places; write it with to_json(orient=\"records\")".into());
    }
    Ok(())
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
