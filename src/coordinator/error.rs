//! Why a call failed, and the one place where that becomes a gRPC status.

use std::fmt::{self, Display};

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::index::IndexError;
use crate::shard::LookupError;

/// Why an index could not be opened or a request answered. Its message says what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    code: Code,
    field: Option<String>,
    message: String,
}

impl Error {
    /// The status code that a server would answer with.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The field of the request that is at fault, such as `needs[1].text`.
    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    pub(super) fn invalid(field: impl Display, problem: impl Display) -> Self {
        Self::in_field(Code::InvalidArgument, field, problem)
    }

    pub(super) fn not_found(field: impl Display, problem: impl Display) -> Self {
        Self::in_field(Code::NotFound, field, problem)
    }

    /// The request is well formed, but this index lacks what it takes.
    pub(super) fn unsupported(field: impl Display, problem: impl Display) -> Self {
        Self::in_field(Code::FailedPrecondition, field, problem)
    }

    pub(super) fn internal(problem: impl Display) -> Self {
        Self::general(Code::Internal, problem)
    }

    pub(super) fn out_of_time() -> Self {
        Self::general(Code::DeadlineExceeded, "the call ran out of time or was cancelled")
    }

    fn in_field(code: Code, field: impl Display, problem: impl Display) -> Self {
        Self { code, field: Some(field.to_string()), message: format!("{field}: {problem}") }
    }

    fn general(code: Code, problem: impl Display) -> Self {
        Self { code, field: None, message: problem.to_string() }
    }
}

#[doc(hidden)]
impl From<IndexError> for Error {
    fn from(cause: IndexError) -> Self {
        let code = match cause {
            IndexError::Missing { .. } => Code::NotFound,
            IndexError::Corrupt { .. } => Code::DataLoss,
            _ => Code::FailedPrecondition,
        };
        Self::general(code, cause)
    }
}

#[doc(hidden)]
impl From<LookupError> for Error {
    fn from(cause: LookupError) -> Self {
        let code = match cause {
            LookupError::Unavailable { .. } => Code::Unavailable,
            LookupError::Malformed { .. } => Code::Internal,
            LookupError::Overloaded { .. } => Code::ResourceExhausted,
            LookupError::Interrupted => Code::DeadlineExceeded,
        };
        Self::general(code, cause)
    }
}

/// A fault in a field is also given as a `google.rpc.BadRequest` detail.
impl From<Error> for Status {
    fn from(Error { code, field, message }: Error) -> Self {
        match field {
            Some(field) => {
                let details = ErrorDetails::with_bad_request_violation(field, &message);
                Self::with_error_details(code, message, details)
            }
            None => Self::new(code, message),
        }
    }
}

/// Someone else's text within a message: in quotes, with control characters escaped, and cut short,
/// because a status travels in headers, of which clients accept as little as 8 KB.
pub(super) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let shown = &self.0[..self.0.floor_char_boundary(80)];
        write!(out, "{shown:?}{}", if shown.len() < self.0.len() { "..." } else { "" })
    }
}
