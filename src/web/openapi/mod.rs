//! `/openapi.json`, made from the descriptors that the server was compiled with, comments included.

mod schemas;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use axum::routing::get;
use axum::{Json, Router};
use prost::Message;
use prost_types::{FileDescriptorSet, MethodDescriptorProto};
use schemas::{Proto, reference};
use serde_json::{Map, Value, json};

use super::calls::{self, HttpCall, Input};
use super::health::{LIVENESS_PATH, READINESS_PATH};
use crate::api;

const FAILURES: [(u16, &str); 10] = [
    (400, "A field is malformed or over its limit, or the index lacks what it asks for."),
    (403, "The server does not answer this host name or origin."),
    (404, "An id is unknown, or a need matches nothing."),
    (408, "The body took too long to arrive."),
    (413, "The body is too large."),
    (429, "The server is at capacity. Retry with backoff."),
    (499, "The call was cancelled."),
    (500, "A fault in the server."),
    (503, "A shard has no live replica. Retry."),
    (504, "The deadline passed."),
];

pub fn router() -> Router {
    static DOCUMENT: LazyLock<Value> = LazyLock::new(document);
    Router::new().route("/openapi.json", get(async || Json(&*DOCUMENT)))
}

fn document() -> Value {
    let files = FileDescriptorSet::decode(api::DESCRIPTORS).expect("the descriptors are compiled in").file;
    // A file comes after those that it imports.
    let proto = Proto::new(files.last().expect("there is the service's own file"));
    let mut paths = Map::new();
    for (method, description) in proto.methods() {
        let call = calls::ALL.iter().find(|call| call.rpc == method.name()).expect("every RPC has a route");
        paths.insert(call.path.into(), operation(&proto, call, method, &description));
    }
    paths.insert(LIVENESS_PATH.into(), probe("CheckLiveness", "Passes for as long as the process answers."));
    let readiness = "Passes once every shard has been reached, and until the server begins to stop.";
    paths.insert(READINESS_PATH.into(), probe("CheckReadiness", readiness));

    let mut schemas = proto.schemas();
    schemas.insert("Failure".into(), failure_schema());
    json!({
        "openapi": "3.1.0",
        "info": { "title": "korsp", "version": env!("CARGO_PKG_VERSION"), "description": proto.introduction() },
        "paths": paths,
        "components": { "schemas": schemas },
    })
}

fn operation(proto: &Proto, call: &HttpCall, method: &MethodDescriptorProto, description: &str) -> Value {
    let mut operation = json!({ "operationId": call.rpc, "description": description });
    let mut content = json_content(method.output_type());
    if let Some(whole) = call.whole {
        content = json_content(whole);
        let line = json!({ "anyOf": [reference(method.output_type()), reference("Failure")] });
        content["application/x-ndjson"] = json!({ "schema": line });
        operation["parameters"] = json!([{
            "name": "stream",
            "in": "query",
            "description": "True gives a line of JSON for each message, as it happens; the last may be a \
                Failure. False gives one JSON document.",
            "schema": { "type": "boolean", "default": true },
        }]);
    }
    operation["responses"] = responses(content, &FAILURES);
    match call.input {
        Input::Body => {
            operation["requestBody"] =
                json!({ "required": true, "content": json_content(method.input_type()) });
            json!({ "post": operation })
        }
        Input::Query => {
            let parameter = |(name, schema)| json!({ "name": name, "in": "query", "schema": schema });
            operation["parameters"] =
                proto.properties(method.input_type()).into_iter().map(parameter).collect();
            json!({ "get": operation })
        }
    }
}

fn probe(id: &str, description: &str) -> Value {
    let serving = json!({ "type": "object", "properties": { "status": { "const": "SERVING" } } });
    let responses =
        responses(json!({ "application/json": { "schema": serving } }), &[(503, "It does not pass.")]);
    json!({ "get": { "operationId": id, "description": description, "responses": responses } })
}

fn responses(content: Value, failures: &[(u16, &str)]) -> Value {
    let mut responses = json!({ "200": { "description": "The answer.", "content": content } });
    for (code, description) in failures {
        responses[code.to_string()] =
            json!({ "description": description, "content": json_content("Failure") });
    }
    responses
}

fn json_content(message: &str) -> Value {
    json!({ "application/json": { "schema": reference(message) } })
}

/// What [`Failure`](super::Failure) writes.
fn failure_schema() -> Value {
    let object = |properties: Value| {
        let required = Vec::from_iter(properties.as_object().into_iter().flat_map(Map::keys));
        json!({ "type": "object", "required": required, "properties": properties })
    };
    let text = json!({ "type": "string" });
    let violation = object(json!({ "field": text, "description": text }));
    let detail = object(json!({ "@type": text, "fieldViolations": { "type": "array", "items": violation } }));
    object(json!({ "error": object(json!({
        "code": { "type": "integer", "description": "The HTTP status." },
        "status": { "type": "string", "description": "The gRPC code, such as NOT_FOUND." },
        "message": text,
        "details": { "type": "array", "items": detail },
    }))}))
}
