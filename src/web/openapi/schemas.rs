//! A proto file's messages and enums as JSON Schema, by the standard JSON mapping.

use prost_types::field_descriptor_proto::{Label, Type};
use prost_types::{DescriptorProto, FieldDescriptorProto, FileDescriptorProto, MethodDescriptorProto};
use serde_json::{Map, Value, json};

// A comment is filed under the path to its subject: field numbers of descriptor.proto, and positions.
const MESSAGES: i32 = 4;
const ENUMS: i32 = 5;
const SERVICES: i32 = 6;
/// A message's fields, an enum's values or a service's methods.
const MEMBERS: i32 = 2;

pub struct Proto<'a>(&'a FileDescriptorProto);

impl<'a> Proto<'a> {
    pub fn new(file: &'a FileDescriptorProto) -> Self {
        Self(file)
    }

    pub fn introduction(&self) -> String {
        self.comment(&[SERVICES, 0])
    }

    /// Each with its comment.
    pub fn methods(&self) -> impl Iterator<Item = (&'a MethodDescriptorProto, String)> {
        let described = |(at, method)| (method, self.comment(&[SERVICES, 0, MEMBERS, at]));
        (0..).zip(&self.0.service[0].method).map(described)
    }

    pub fn schemas(&self) -> Map<String, Value> {
        let mut schemas = Map::new();
        for (at, message) in (0..).zip(&self.0.message_type) {
            let properties = self.properties(message.name());
            let schema = json!({ "type": "object", "properties": properties });
            schemas.insert(message.name().into(), described(schema, self.comment(&[MESSAGES, at])));
        }
        for (at, enumeration) in (0..).zip(&self.0.enum_type) {
            let names = Vec::from_iter(enumeration.value.iter().map(|value| value.name()));
            let mut text = self.comment(&[ENUMS, at]) + "\n";
            for (member, name) in (0..).zip(&names) {
                text += &format!("\n- `{name}` {}", self.comment(&[ENUMS, at, MEMBERS, member]));
            }
            schemas.insert(
                enumeration.name().into(),
                described(json!({ "type": "string", "enum": names }), text),
            );
        }
        schemas
    }

    /// The schemas of a message's fields, by their names in JSON.
    pub fn properties(&self, message: &str) -> Map<String, Value> {
        let mut messages = (0..).zip(&self.0.message_type);
        let (at, message) =
            messages.find(|(_, own)| own.name() == short(message)).expect("it is in this file");
        let property = |(member, field): (i32, &FieldDescriptorProto)| {
            let comment = self.comment(&[MESSAGES, at, MEMBERS, member]) + &exclusion(message, field);
            (field.json_name().to_owned(), described(field_schema(message, field), comment))
        };
        (0..).zip(&message.field).map(property).collect()
    }

    fn comment(&self, path: &[i32]) -> String {
        let mut locations = self.0.source_code_info.iter().flat_map(|info| &info.location);
        let comment = locations.find(|location| location.path == path).map_or("", |it| it.leading_comments());
        Vec::from_iter(comment.lines().map(str::trim)).join("\n")
    }
}

pub fn reference(type_name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{}", short(type_name)) })
}

/// `Need` of `.korsp.v1.Need`.
fn short(type_name: &str) -> &str {
    type_name.rsplit('.').next().unwrap_or(type_name)
}

fn described(mut schema: Value, description: String) -> Value {
    if !description.trim().is_empty() {
        schema["description"] = description.trim().into();
    }
    schema
}

/// A `oneof` is told in words. As a schema it makes most generators of clients write unusable types.
fn exclusion(message: &DescriptorProto, field: &FieldDescriptorProto) -> String {
    let rivals = message
        .field
        .iter()
        .filter(|other| other.oneof_index.is_some_and(|of| Some(of) == field.oneof_index));
    match &Vec::from_iter(rivals.map(|rival| rival.json_name()))[..] {
        [] | [_] => String::new(),
        names => format!("\nOnly one of {} may be set.", names.join(", ")),
    }
}

fn field_schema(message: &DescriptorProto, field: &FieldDescriptorProto) -> Value {
    let is_map = |nested: &&DescriptorProto| {
        nested.name() == short(field.type_name()) && nested.options.as_ref().is_some_and(|it| it.map_entry())
    };
    match message.nested_type.iter().find(is_map) {
        Some(entry) => json!({ "type": "object", "additionalProperties": value_schema(&entry.field[1]) }),
        None if field.label() == Label::Repeated => json!({ "type": "array", "items": value_schema(field) }),
        None => value_schema(field),
    }
}

fn value_schema(field: &FieldDescriptorProto) -> Value {
    match field.r#type() {
        // Only the rows of a matrix are lists of numbers, and only they can be infinite.
        Type::Double | Type::Float if field.label() == Label::Repeated => {
            json!({ "anyOf": [{ "type": "number", "format": "double" }, { "const": "Infinity" }] })
        }
        Type::Double | Type::Float => json!({ "type": "number", "format": "double" }),
        Type::Uint32 | Type::Fixed32 => json!({ "type": "integer", "minimum": 0, "maximum": u32::MAX }),
        Type::Int32 | Type::Sint32 | Type::Sfixed32 => json!({ "type": "integer", "format": "int32" }),
        Type::Uint64 | Type::Fixed64 => json!({ "type": "string", "pattern": "^[0-9]+$" }),
        Type::Int64 | Type::Sint64 | Type::Sfixed64 => json!({ "type": "string", "pattern": "^-?[0-9]+$" }),
        Type::Bool => json!({ "type": "boolean" }),
        Type::String => json!({ "type": "string" }),
        Type::Bytes => json!({ "type": "string", "contentEncoding": "base64" }),
        Type::Message | Type::Group | Type::Enum => match field.type_name() {
            ".google.protobuf.Timestamp" => json!({ "type": "string", "format": "date-time" }),
            ".google.protobuf.Duration" => {
                json!({ "type": "string", "pattern": r"^-?[0-9]+(\.[0-9]{1,9})?s$", "examples": ["300s"] })
            }
            own => reference(own),
        },
    }
}
