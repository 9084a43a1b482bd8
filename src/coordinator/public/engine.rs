//! The whole service within the caller's process.

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use crate::api;
use crate::coordinator::{Call, Coordinator, Error, Limits};
use crate::index::Index;
use crate::shard::LocalShards;

/// Answers the calls of the API from an index on disk, with no server and no async runtime.
///
/// Requests, answers and errors are those of the gRPC service, under a server's default limits, except
/// that a request's `time_limit` has no cap. Each method works on the calling thread until it is done, and
/// any number of threads may share an engine.
///
/// ```no_run
/// use std::ops::ControlFlow;
///
/// use korsp::api::{FindRoutesRequest, Location, Need, find_routes_response::Event};
///
/// let engine = korsp::Engine::open("aachen.index")?;
/// let request = FindRoutesRequest {
///     origin: Some(Location::point(50.7753, 6.0839)),
///     needs: vec![Need::text("get cash"), Need::text("coffee")],
///     ..Default::default()
/// };
/// engine.find_routes(&request, |response| {
///     if let Some(Event::Route(route)) = response.event {
///         println!("{} stops for {}", route.stops.len(), route.cost);
///     }
///     ControlFlow::Continue(())
/// })?;
/// # Ok::<(), korsp::Error>(())
/// ```
pub struct Engine {
    coordinator: Coordinator,
    shards: LocalShards,
}

impl Engine {
    /// Maps the index that `korsp build` wrote into this folder, and verifies its checksums.
    ///
    /// # Errors
    /// If a file is missing, damaged or of another format version. The message names it.
    pub fn open(index: impl AsRef<Path>) -> Result<Self, Error> {
        let index = Index::open(index.as_ref())?;
        let limits = Limits { max_time_limit: Duration::MAX, ..Limits::default() };
        Ok(Self { coordinator: Coordinator::open(&index, limits)?, shards: LocalShards::open(&index)? })
    }

    /// Passes `on_event` one interpretation, then each route as it is found, then one summary.
    /// [`ControlFlow::Break`] stops the search, and nothing more is passed.
    ///
    /// # Errors
    /// If a field is malformed or over its limit, or names something that the index lacks.
    /// Finding no route is not an error.
    pub fn find_routes(
        &self,
        request: &api::FindRoutesRequest,
        mut on_event: impl FnMut(api::FindRoutesResponse) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.coordinator.find_routes(request, &Call::unhurried(&self.shards), &mut on_event)
    }

    /// Lists the places nearest to a location that serve one need.
    ///
    /// # Errors
    /// As for [`Self::find_routes`].
    pub fn find_nearest(&self, request: &api::FindNearestRequest) -> Result<api::FindNearestResponse, Error> {
        self.coordinator.find_nearest(request, &Call::unhurried(&self.shards))
    }

    /// Passes `on_row` the costs from each source in turn, until it returns [`ControlFlow::Break`].
    ///
    /// # Errors
    /// As for [`Self::find_routes`].
    pub fn compute_distances(
        &self,
        request: &api::ComputeDistancesRequest,
        mut on_row: impl FnMut(api::ComputeDistancesResponse) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.coordinator.compute_distances(request, &Call::unhurried(&self.shards), &mut on_row)
    }

    /// Shows the keywords that a text stands for, without routing.
    ///
    /// # Errors
    /// If a field is malformed or over its limit, or asks for a model that the index lacks.
    pub fn match_keywords(
        &self,
        request: &api::MatchKeywordsRequest,
    ) -> Result<api::MatchKeywordsResponse, Error> {
        self.coordinator.match_keywords(request)
    }

    /// Finds places, streets and addresses by a name or its beginning.
    ///
    /// # Errors
    /// If a field is malformed or over its limit.
    pub fn search_names(&self, request: &api::SearchNamesRequest) -> Result<api::SearchNamesResponse, Error> {
        self.coordinator.search_names(request)
    }

    /// Lists the keywords that needs can ask for, commonest first.
    ///
    /// # Errors
    /// If more than a page is asked for.
    pub fn list_keywords(
        &self,
        request: &api::ListKeywordsRequest,
    ) -> Result<api::ListKeywordsResponse, Error> {
        self.coordinator.list_keywords(request)
    }

    /// Lists the attributes that conditions can test, commonest first.
    ///
    /// # Errors
    /// If more than a page is asked for.
    pub fn list_attributes(
        &self,
        request: &api::ListAttributesRequest,
    ) -> Result<api::ListAttributesResponse, Error> {
        self.coordinator.list_attributes(request)
    }

    /// Describes the index.
    pub fn describe_index(&self) -> api::DescribeIndexResponse {
        self.coordinator.describe()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Engine").field("index", &self.coordinator.index().path).finish_non_exhaustive()
    }
}
