//! A gRPC status as an HTTP response, in the form that Google's HTTP APIs use.

use axum::Json;
use axum::response::{IntoResponse, Response};
use http::StatusCode;
use serde_json::{Value, json};
use tonic::{Code, Status};
use tonic_types::{BadRequest, FieldViolation, StatusExt};

use crate::telemetry::status_name;

pub struct Failure {
    http: StatusCode,
    status: Status,
}

impl Failure {
    /// For a fault that HTTP has a more telling code for.
    pub fn new(http: StatusCode, status: Status) -> Self {
        Self { http, status }
    }

    pub fn to_json(&self) -> Value {
        let violation =
            |fault: &FieldViolation| json!({ "field": fault.field, "description": fault.description });
        let details = self.status.get_details_bad_request().map(|detail| {
            let violations: Vec<_> = detail.field_violations.iter().map(violation).collect();
            json!({ "@type": BadRequest::TYPE_URL, "fieldViolations": violations })
        });
        json!({ "error": {
            "code": self.http.as_u16(),
            "status": status_name(self.status.code()),
            "message": self.status.message(),
            "details": details.as_slice(),
        }})
    }
}

/// The mapping that `google.rpc.Code` documents.
impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let http = match status.code() {
            Code::InvalidArgument | Code::FailedPrecondition | Code::OutOfRange => StatusCode::BAD_REQUEST,
            Code::Unauthenticated => StatusCode::UNAUTHORIZED,
            Code::PermissionDenied => StatusCode::FORBIDDEN,
            Code::NotFound => StatusCode::NOT_FOUND,
            Code::AlreadyExists | Code::Aborted => StatusCode::CONFLICT,
            Code::ResourceExhausted => StatusCode::TOO_MANY_REQUESTS,
            Code::Cancelled => StatusCode::from_u16(499).expect("any three digits are a status code"),
            Code::Unimplemented => StatusCode::NOT_IMPLEMENTED,
            Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            Code::DeadlineExceeded => StatusCode::GATEWAY_TIMEOUT,
            Code::Ok | Code::Unknown | Code::Internal | Code::DataLoss => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { http, status }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.http, Json(self.to_json())).into_response()
    }
}
