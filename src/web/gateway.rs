//! An HTTP route for each RPC.
//!
//! Each is a real gRPC call on the service within this process, so it has the same checks, limits,
//! admission, metrics and traces as one from outside, and cannot drift from them.

use axum::Router;
use axum::extract::{FromRequestParts, Query, State};
use axum::handler::Handler;
use axum::response::Response;
use axum::routing::{get, post};
use http::request::Parts;
use serde::de::DeserializeOwned;
use tonic::Status;
use tower::Layer;

use super::Failure;
use super::calls::{self, HttpCall, Input};
use super::json::{Rpc, reply, reply_in_lines};
use super::whole::{self, Delivery};
use crate::api::route_service_client::RouteServiceClient;
use crate::api::route_service_server::RouteServiceServer;
use crate::api::{
    ComputeDistancesRequest, DescribeIndexRequest, FindNearestRequest, FindRoutesRequest,
    ListAttributesRequest, ListKeywordsRequest, MatchKeywordsRequest, SearchNamesRequest,
};
use crate::server::Routes;
use crate::telemetry::{RpcLayer, Traced};

type Service = RouteServiceClient<Traced<RouteServiceServer<Routes>>>;
type Client = State<Service>;
type Reply = Result<Response, Failure>;

pub fn router(routes: Routes) -> Router {
    let service = RpcLayer::server().layer(RouteServiceServer::new(routes));
    Router::new()
        .merge(route(calls::ROUTES, find_routes))
        .merge(route(calls::NEAREST, find_nearest))
        .merge(route(calls::DISTANCES, compute_distances))
        .merge(route(calls::MATCHES, match_keywords))
        .merge(route(calls::NAMES, search_names))
        .merge(route(calls::KEYWORDS, list_keywords))
        .merge(route(calls::ATTRIBUTES, list_attributes))
        .merge(route(calls::INDEX, describe_index))
        .with_state(RouteServiceClient::new(service).max_decoding_message_size(usize::MAX))
}

fn route<T: 'static>(call: HttpCall, handler: impl Handler<T, Service>) -> Router<Service> {
    Router::new().route(call.path, if call.input == Input::Body { post(handler) } else { get(handler) })
}

/// The query parameters of a URL.
struct Parameters<T>(T);

impl<T: DeserializeOwned, State: Sync> FromRequestParts<State> for Parameters<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &State) -> Result<Self, Failure> {
        let refusal = |cause: axum::extract::rejection::QueryRejection| {
            let text = cause.body_text();
            let problem = text.split_once(": ").map_or(&*text, |(_, problem)| problem);
            Status::invalid_argument(format!("the query string: {problem:.400}"))
        };
        Ok(Self(Query::try_from_uri(&parts.uri).map_err(refusal)?.0))
    }
}

async fn find_routes(
    State(mut client): Client,
    Parameters(delivery): Parameters<Delivery>,
    Rpc(request): Rpc<FindRoutesRequest>,
) -> Reply {
    let events = client.find_routes(request).await?;
    if delivery.is_stream() {
        return reply_in_lines(events).await;
    }
    Ok(reply(tonic::Response::new(whole::routes(events.into_inner()).await?)))
}

async fn find_nearest(State(mut client): Client, Rpc(request): Rpc<FindNearestRequest>) -> Reply {
    Ok(reply(client.find_nearest(request).await?))
}

async fn compute_distances(
    State(mut client): Client,
    Parameters(delivery): Parameters<Delivery>,
    Rpc(request): Rpc<ComputeDistancesRequest>,
) -> Reply {
    if delivery.is_stream() {
        return reply_in_lines(client.compute_distances(request).await?).await;
    }
    whole::check_matrix(request.get_ref())?;
    let rows = client.compute_distances(request).await?.into_inner();
    Ok(reply(tonic::Response::new(whole::distances(rows).await?)))
}

async fn match_keywords(State(mut client): Client, Rpc(request): Rpc<MatchKeywordsRequest>) -> Reply {
    Ok(reply(client.match_keywords(request).await?))
}

async fn search_names(State(mut client): Client, Rpc(request): Rpc<SearchNamesRequest>) -> Reply {
    Ok(reply(client.search_names(request).await?))
}

async fn list_keywords(
    State(mut client): Client,
    Parameters(page): Parameters<ListKeywordsRequest>,
    Rpc(headers): Rpc<ListKeywordsRequest>,
) -> Reply {
    Ok(reply(client.list_keywords(headers.map(|_| page)).await?))
}

async fn list_attributes(
    State(mut client): Client,
    Parameters(page): Parameters<ListAttributesRequest>,
    Rpc(headers): Rpc<ListAttributesRequest>,
) -> Reply {
    Ok(reply(client.list_attributes(headers.map(|_| page)).await?))
}

async fn describe_index(State(mut client): Client, Rpc(request): Rpc<DescribeIndexRequest>) -> Reply {
    Ok(reply(client.describe_index(request).await?))
}
