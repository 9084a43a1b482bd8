//! Where each RPC is served over HTTP. Both the router and the OpenAPI document are made from this.

use http::Method;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    /// POST, with the request as JSON. What users type travels this way, and so stays out of access logs.
    Body,
    /// GET, with the request's fields as query parameters.
    Query,
}

#[derive(Clone, Copy)]
pub struct HttpCall {
    pub rpc: &'static str,
    pub path: &'static str,
    pub input: Input,
    /// For a stream, the message that holds all of it.
    pub whole: Option<&'static str>,
}

impl HttpCall {
    pub fn method(self) -> Method {
        if self.input == Input::Body { Method::POST } else { Method::GET }
    }
}

const fn call(rpc: &'static str, path: &'static str, input: Input) -> HttpCall {
    HttpCall { rpc, path, input, whole: None }
}

const fn stream(rpc: &'static str, path: &'static str, whole: &'static str) -> HttpCall {
    HttpCall { rpc, path, input: Input::Body, whole: Some(whole) }
}

pub const ROUTES: HttpCall = stream("FindRoutes", "/v1/routes", "AllRoutes");
pub const NEAREST: HttpCall = call("FindNearest", "/v1/nearest", Input::Body);
pub const DISTANCES: HttpCall = stream("ComputeDistances", "/v1/distances", "AllDistances");
pub const MATCHES: HttpCall = call("MatchKeywords", "/v1/matches", Input::Body);
pub const NAMES: HttpCall = call("SearchNames", "/v1/names", Input::Body);
pub const KEYWORDS: HttpCall = call("ListKeywords", "/v1/keywords", Input::Query);
pub const ATTRIBUTES: HttpCall = call("ListAttributes", "/v1/attributes", Input::Query);
pub const INDEX: HttpCall = call("DescribeIndex", "/v1/index", Input::Query);

pub const ALL: [HttpCall; 8] = [ROUTES, NEAREST, DISTANCES, MATCHES, NAMES, KEYWORDS, ATTRIBUTES, INDEX];
