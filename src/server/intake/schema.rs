//! The fields of each request, from the descriptors, so that a new call or field is covered unasked.

use prost::Message;
use prost_types::field_descriptor_proto::{Label, Type};
use prost_types::{DescriptorProto, FieldDescriptorProto, FileDescriptorSet};
use rustc_hash::FxHashMap;

use crate::api::limits::ListLimit;

/// A message, as far as reading it within limits takes.
pub struct Shape {
    pub fields: Vec<Field>,
}

pub struct Field {
    pub number: u32,
    pub name: String,
    pub json_name: String,
    pub kind: Kind,
    /// Set if it is repeated.
    pub limit: Option<ListLimit>,
}

pub enum Kind {
    /// Or an enumeration.
    Integer,
    /// Any other single value. So are a duration and a timestamp, which JSON writes as strings.
    Scalar,
    Message(Shape),
}

pub struct Schema {
    /// By the full name of the message.
    requests: FxHashMap<String, Shape>,
    /// For the path of each method, the full name of its request.
    paths: FxHashMap<String, String>,
}

type Messages<'a> = FxHashMap<String, &'a DescriptorProto>;

impl Schema {
    pub fn new(descriptors: &[u8]) -> Self {
        let files = FileDescriptorSet::decode(descriptors).expect("the descriptors are compiled in").file;
        let mut messages = Messages::default();
        for file in &files {
            list_messages(file.package(), &file.message_type, &mut messages);
        }
        let mut schema = Self { requests: FxHashMap::default(), paths: FxHashMap::default() };
        for (file, service) in
            files.iter().flat_map(|file| file.service.iter().map(move |found| (file, found)))
        {
            for method in &service.method {
                let request = method.input_type().trim_start_matches('.');
                let path = format!("/{}.{}/{}", file.package(), service.name(), method.name());
                schema.paths.insert(path, request.to_owned());
                schema.requests.insert(request.to_owned(), shape(request, &messages));
            }
        }
        schema
    }

    pub fn by_name(&self, message: &str) -> Option<&Shape> {
        self.requests.get(message)
    }

    pub fn by_path(&self, path: &str) -> Option<&Shape> {
        self.by_name(self.paths.get(path)?)
    }
}

fn list_messages<'a>(scope: &str, found: &'a [DescriptorProto], messages: &mut Messages<'a>) {
    for message in found {
        let name = format!("{scope}.{}", message.name());
        list_messages(&name, &message.nested_type, messages);
        messages.insert(name, message);
    }
}

/// No request contains a message of its own type, so this ends.
fn shape(name: &str, messages: &Messages) -> Shape {
    let message = messages[name];
    assert!(!message.options.as_ref().is_some_and(|options| options.map_entry()), "no request has a map");
    let field = |field: &FieldDescriptorProto| Field {
        number: field.number() as u32,
        name: field.name().to_owned(),
        json_name: field.json_name().to_owned(),
        kind: match field.r#type() {
            Type::Message if !field.type_name().starts_with(".google.protobuf.") => {
                Kind::Message(shape(field.type_name().trim_start_matches('.'), messages))
            }
            Type::Message | Type::String | Type::Bytes | Type::Bool | Type::Float | Type::Double => {
                Kind::Scalar
            }
            _ => Kind::Integer,
        },
        limit: (field.label() == Label::Repeated).then(|| ListLimit::of(message.name(), field.name())),
    };
    Shape { fields: message.field.iter().map(field).collect() }
}
