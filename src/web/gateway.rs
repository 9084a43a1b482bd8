//! An HTTP route for each RPC.
//!
//! Each is a real gRPC call on the service within this process, so it has the same checks, limits,
//! admission, metrics and traces as one from outside, and cannot drift from them.

use axum::Router;
use axum::extract::State;
use axum::response::Response;
use axum::routing::{get, post};
use tower::Layer;

use super::Failure;
use super::json::{Rpc, reply, reply_in_lines};
use crate::api::route_service_client::RouteServiceClient;
use crate::api::route_service_server::RouteServiceServer;
use crate::api::{
    ComputeDistancesRequest, DescribeIndexRequest, FindNearestRequest, FindRoutesRequest,
    MatchKeywordsRequest,
};
use crate::server::Routes;
use crate::telemetry::{RpcLayer, Traced};

type Client = State<RouteServiceClient<Traced<RouteServiceServer<Routes>>>>;
type Reply = Result<Response, Failure>;

pub fn router(routes: Routes) -> Router {
    let service = RpcLayer::server().layer(RouteServiceServer::new(routes));
    Router::new()
        .route("/v1/routes", post(find_routes))
        .route("/v1/nearest", post(find_nearest))
        .route("/v1/distances", post(compute_distances))
        .route("/v1/matches", post(match_keywords))
        .route("/v1/index", get(describe_index))
        .with_state(RouteServiceClient::new(service).max_decoding_message_size(usize::MAX))
}

async fn find_routes(State(mut client): Client, Rpc(request): Rpc<FindRoutesRequest>) -> Reply {
    reply_in_lines(client.find_routes(request).await?).await
}

async fn find_nearest(State(mut client): Client, Rpc(request): Rpc<FindNearestRequest>) -> Reply {
    Ok(reply(client.find_nearest(request).await?))
}

async fn compute_distances(State(mut client): Client, Rpc(request): Rpc<ComputeDistancesRequest>) -> Reply {
    reply_in_lines(client.compute_distances(request).await?).await
}

async fn match_keywords(State(mut client): Client, Rpc(request): Rpc<MatchKeywordsRequest>) -> Reply {
    Ok(reply(client.match_keywords(request).await?))
}

async fn describe_index(State(mut client): Client, Rpc(request): Rpc<DescribeIndexRequest>) -> Reply {
    Ok(reply(client.describe_index(request).await?))
}
