//! GeoJSON features (RFC 7946), reduced to a point and a row of text cells each.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::ImportError;
use super::error::quoted;
use super::table::clean;
use super::text::Text;
use super::vertices::checked_point;
use crate::network::Point;

pub struct Feature {
    pub offset: usize,
    pub point: Option<Point>,
    pub properties: BTreeMap<String, String>,
}

/// A feature or a collection of them.
#[derive(Deserialize)]
struct Object<'a> {
    r#type: String,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    crs: Option<Value>,
    id: Option<Value>,
    geometry: Option<Value>,
    properties: Option<Map<String, Value>>,
}

pub fn is_json(text: &Text) -> bool {
    // A comment is not valid JSON, but the JSON parser is the one to say so.
    ["{", "[", "//", "/*"].iter().any(|opening| body(text).starts_with(opening))
}

/// The names of all properties, and the features of a collection, an array, or a sequence of lines.
pub fn read(text: &Text) -> Result<(Vec<String>, Vec<Feature>), ImportError> {
    let mut features = Vec::new();
    for value in serde_json::Deserializer::from_str(body(text)).into_iter() {
        let value = value.map_err(|cause| {
            let line = text.line_at(offset_of(body(text), text)) + cause.line().saturating_sub(1);
            ImportError::at_line(
                &text.path,
                line,
                format!("not valid JSON ({}); correct it or export it again", reason(&cause)),
            )
        })?;
        let members = serde_json::from_str(RawValue::get(value)).unwrap_or_else(|_| vec![value]);
        for member in members {
            let object = parse(member, text)?;
            match object.features {
                Some(members) => {
                    for member in members {
                        features.push(feature(member, text)?);
                    }
                }
                None => features.push(feature(member, text)?),
            }
        }
    }
    let names: BTreeSet<&String> = features.iter().flat_map(|feature| feature.properties.keys()).collect();
    Ok((names.into_iter().cloned().collect(), features))
}

/// The text without a code fence around it.
fn body(text: &Text) -> &str {
    let body = text.content.trim();
    let fenced = body.strip_prefix("```").and_then(|rest| rest.strip_suffix("```")?.split_once('\n'));
    fenced.map_or(body, |(_, inside)| inside.trim())
}

fn offset_of(part: &str, text: &Text) -> usize {
    part.as_ptr().addr() - text.content.as_ptr().addr()
}

/// The parser's complaint without its position, which counts from the start of a part.
fn reason(cause: &serde_json::Error) -> String {
    quoted(cause.to_string().split(" at line ").next().unwrap_or_default())
}

fn parse<'a>(raw: &'a RawValue, text: &Text) -> Result<Object<'a>, ImportError> {
    let error = |problem| text.error_at(offset_of(raw.get(), text), problem);
    let object: Object = serde_json::from_str(raw.get())
        .map_err(|cause| error(format!("not GeoJSON ({}); give a FeatureCollection", reason(&cause))))?;
    let system = object.crs.as_ref().and_then(|crs| crs["properties"]["name"].as_str());
    match system.filter(|name| !name.ends_with("CRS84") && !name.ends_with("4326")) {
        Some(name) => Err(error(format!("the coordinates are in {}; export them in WGS 84", quoted(name)))),
        None => Ok(object),
    }
}

fn feature(raw: &RawValue, text: &Text) -> Result<Feature, ImportError> {
    let (object, offset) = (parse(raw, text)?, offset_of(raw.get(), text));
    if !object.r#type.eq_ignore_ascii_case("Feature") {
        return Err(
            text.error_at(offset, format!("expected a GeoJSON Feature, found {}", quoted(&object.r#type)))
        );
    }
    let mut properties = BTreeMap::new();
    for (name, value) in
        object.id.map(|id| ("id".to_owned(), id)).into_iter().chain(object.properties.into_iter().flatten())
    {
        properties.insert(clean(&name).to_lowercase(), cell(&value));
    }
    let point =
        object.geometry.as_ref().map(middle).transpose().map_err(|problem| text.error_at(offset, problem))?;
    Ok(Feature { offset, point, properties })
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => clean(text).into_owned(),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(";"),
        other => other.to_string(),
    }
}

/// The middle of the box around a geometry of any type.
fn middle(geometry: &Value) -> Result<Point, String> {
    let mut points = Vec::new();
    collect_positions(geometry, &mut points)?;
    super::middle_of(points)
        .ok_or_else(|| "the geometry has no coordinates; give it some or remove the feature".into())
}

fn collect_positions(value: &Value, points: &mut Vec<Point>) -> Result<(), String> {
    match value {
        Value::Object(geometry) => {
            let parts = geometry.get("coordinates").or(geometry.get("geometries"));
            parts.map_or(Ok(()), |parts| collect_positions(parts, points))
        }
        Value::Array(parts) if parts.iter().all(|part| part.is_array() || part.is_object()) => {
            parts.iter().try_for_each(|part| collect_positions(part, points))
        }
        position => {
            let degrees = |axis: usize| {
                position[axis].as_f64().or_else(|| position[axis].as_str()?.trim().parse().ok())
            };
            let (lon, lat) = degrees(0).zip(degrees(1)).ok_or_else(|| {
                format!("{} is not a position; write [longitude, latitude]", quoted(&position.to_string()))
            })?;
            points.push(checked_point(lat, lon)?);
            Ok(())
        }
    }
}
