//! `korsp.v1.RouteService`: admits each call, and runs it on the coordinator of the moment.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use arc_swap::ArcSwap;
use futures_util::StreamExt;
use prost::Message;
use tonic::{Request, Response, Status};

use super::admission::{Admission, Weight};
use super::intake::Arrival;
use super::outbox::{self, Events, Terms};
use super::pool::Pool;
use super::trial::{self, Trials};
use super::{Capacity, Intake, refusal};
use crate::api::route_service_server::RouteService;
use crate::api::{self, find_routes_response::Event};
use crate::cluster::{Cluster, RemoteShards};
use crate::coordinator::{self, Call, Coordinator, Counted, Limits};
use crate::index::Index;
use crate::shard::{LocalShards, Shards};
use crate::telemetry;

/// The largest matrix fits with ids of up to 200 bytes, and the largest search with ids and values of 36.
const MAX_REQUEST_BYTES: usize = 2 << 20;
/// An everyday search takes less than this, and has a part of the searches' memory kept for it.
const SMALL_SEARCH_BYTES: usize = 4 << 20;

/// A search is heavy beyond any of these, and so is a matrix beyond the last.
const ORDINARY_NEEDS_AND_PRECEDENCES: usize = 8;
const ORDINARY_ROUTES: u32 = 100;
const ORDINARY_DRAWN_ROUTES: u32 = 20;
const ORDINARY_CELLS: usize = 10_000;

/// The public service. Clones share one index and one capacity.
#[derive(Clone)]
pub struct Routes {
    /// A call keeps the backend that it began with, whatever is loaded meanwhile.
    backend: Arc<ArcSwap<Backend>>,
    admission: Arc<Admission>,
    intake: Intake,
    /// Outlives a backend, since searches on the old index run on beside those on the new.
    search_memory: Pool,
    trials: Arc<Trials>,
    limits: Limits,
}

struct Backend {
    coordinator: Arc<Coordinator>,
    shards: Placement,
}

enum Placement {
    Local(LocalShards),
    Remote(Cluster),
}

impl Backend {
    fn open(index: &Index, limits: Limits, shards: Placement) -> Result<Self> {
        Ok(Self { coordinator: Arc::new(Coordinator::open(index, limits)?), shards })
    }

    fn local(index: &Index, limits: Limits) -> Result<Self> {
        Self::open(index, limits, Placement::Local(LocalShards::open(index)?))
    }
}

impl Routes {
    /// With every shard in this process.
    pub fn local(index: &Index, limits: Limits, capacity: &Capacity) -> Result<Self> {
        Ok(Self::new(Backend::local(index, limits)?, limits, capacity))
    }

    /// With the shards in other processes.
    pub fn remote(index: &Index, limits: Limits, capacity: &Capacity, cluster: Cluster) -> Result<Self> {
        Ok(Self::new(Backend::open(index, limits, Placement::Remote(cluster))?, limits, capacity))
    }

    fn new(backend: Backend, limits: Limits, capacity: &Capacity) -> Self {
        let admission = Arc::new(Admission::new(capacity));
        Self {
            backend: Arc::new(ArcSwap::from_pointee(backend)),
            intake: Intake::new(api::DESCRIPTORS, MAX_REQUEST_BYTES, capacity, Some(admission.clone())),
            admission,
            search_memory: Pool::new(capacity.search_bytes, SMALL_SEARCH_BYTES),
            trials: Arc::default(),
            limits,
        }
    }

    /// Serves `index`, with every shard in this process, from the next call on. If it cannot be opened,
    /// nothing changes. Blocks while its checksums are verified.
    pub fn switch_to(&self, index: &Index) -> Result<()> {
        self.backend.store(Arc::new(Backend::local(index, self.limits)?));
        Ok(())
    }

    /// The coordinator that the next call would get.
    pub fn coordinator(&self) -> Arc<Coordinator> {
        self.backend.load().coordinator.clone()
    }

    /// `None` if the shards are in this process.
    pub(super) fn cluster(&self) -> Option<Cluster> {
        match &self.backend.load().shards {
            Placement::Local(_) => None,
            Placement::Remote(cluster) => Some(cluster.clone()),
        }
    }

    pub(super) fn intake(&self) -> Intake {
        self.intake.clone()
    }

    /// Has the process's metrics describe this service.
    pub fn export_metrics(&self) {
        let admission = self.admission.clone();
        telemetry::watch_load(move || admission.load());
        let search_memory = self.search_memory.clone();
        telemetry::watch_search_memory(move || search_memory.used());
        let routes = self.clone();
        telemetry::watch_build(move || routes.coordinator().index().manifest.build_id.clone());
        let routes = self.clone();
        telemetry::watch_cache(move || {
            let coordinator = routes.coordinator();
            (coordinator.cache().hits(), coordinator.cache().misses())
        });
        if let Some(cluster) = self.cluster() {
            telemetry::watch_replicas(move || cluster.census());
        }
    }

    /// Waits for a call's turn.
    async fn admit<In: Sync>(&self, request: &Request<In>, weight: Weight) -> Result<Terms, Status> {
        let received = Instant::now();
        let deadline = Arrival::deadline_of(request)?;
        let turn = self.admission.admit(weight, deadline).await?;
        let (stall_timeout, buffers) = (self.intake.stall_timeout(), self.intake.buffers().clone());
        Ok(Terms { turn, received, deadline, stall_timeout, buffers })
    }

    /// The whole reply to a search, if it proves short enough to run on this thread.
    fn try_at_once(
        &self,
        kind: trial::Kind,
        request: &api::FindRoutesRequest,
        &Terms { received, deadline, .. }: &Terms,
    ) -> Option<Result<Vec<api::FindRoutesResponse>, coordinator::Error>> {
        let backend = self.backend.load();
        // A round to a remote shard would wait for the very runtime that it blocks.
        let Placement::Local(shards) = &backend.shards else { return None };
        let memory = RefCell::new(self.search_memory.hold(0));
        let may_hold = &|bytes| memory.borrow_mut().grow_to(bytes);
        let call = Call { shards, received, deadline, cancelled: &|| false, may_hold };
        self.trials.find_routes(kind, &backend.coordinator, request, &call)
    }

    async fn stream<In: Send + 'static, Out: Message + 'static>(
        &self,
        request: Request<In>,
        terms: Terms,
        work: impl FnOnce(&Coordinator, &In, &Call, Emit<Out>) -> Result<(), coordinator::Error> + Send + 'static,
    ) -> Result<Response<Events<Out>>, Status> {
        let Terms { received, deadline, .. } = terms;
        let (backend, memory) = (self.backend.load_full(), RefCell::new(self.search_memory.hold(0)));
        let events = outbox::run(terms, move |outbox| {
            let cancelled = &|| outbox.is_closed();
            let shards: &dyn Shards = match &backend.shards {
                Placement::Local(shards) => shards,
                Placement::Remote(cluster) => &RemoteShards { cluster, deadline, cancelled },
            };
            let may_hold = &|bytes| memory.borrow_mut().grow_to(bytes);
            let call = Call { shards, received, deadline, cancelled, may_hold };
            work(&backend.coordinator, request.get_ref(), &call, &mut |message| outbox.send(message))
                .map_err(|error| refusal::passed_on(error.into()))
        });
        Ok(Response::new(events.await?))
    }

    async fn unary<In: Send + Sync + 'static, Out: Message + 'static>(
        &self,
        request: Request<In>,
        work: impl FnOnce(&Coordinator, &In, &Call) -> Result<Out, coordinator::Error> + Send + 'static,
    ) -> Result<Response<Out>, Status> {
        let terms = self.admit(&request, Weight::Ordinary).await?;
        let events = self.stream(request, terms, |coordinator, request, call, emit| {
            let _ = emit(work(coordinator, request, call)?);
            Ok(())
        });
        let reply = events.await?.into_inner().next().await;
        reply.expect("work that succeeds has sent its reply").map(Response::new)
    }
}

type Emit<'a, T> = &'a mut dyn FnMut(T) -> ControlFlow<()>;

fn heavy_if(is_heavy: bool) -> Weight {
    if is_heavy { Weight::Heavy } else { Weight::Ordinary }
}

fn record_if_summary(response: &api::FindRoutesResponse) {
    if let Some(Event::Summary(summary)) = &response.event {
        telemetry::record_search(summary);
    }
}

#[tonic::async_trait]
impl RouteService for Routes {
    type FindRoutesStream = Events<api::FindRoutesResponse>;
    type ComputeDistancesStream = Events<api::ComputeDistancesResponse>;

    async fn find_routes(
        &self,
        request: Request<api::FindRoutesRequest>,
    ) -> Result<Response<Self::FindRoutesStream>, Status> {
        let query = request.get_ref();
        query.check_counts()?;
        // Under a cap that few routes meet, the greedy search wanders for long before it gives up.
        let wanders = query.algorithm() == api::Algorithm::KorSp && query.max_cost.is_some();
        let weight = heavy_if(
            wanders
                || query.needs.len() + query.precedences.len() > ORDINARY_NEEDS_AND_PRECEDENCES
                || query.k > if query.include_geometry { ORDINARY_DRAWN_ROUTES } else { ORDINARY_ROUTES },
        );
        let terms = self.admit(&request, weight).await?;
        let kind = trial::Kind::of(query).filter(|_| weight == Weight::Ordinary);
        if let Some(responses) = kind.and_then(|kind| self.try_at_once(kind, query, &terms)) {
            let responses = responses?;
            responses.iter().for_each(record_if_summary);
            return Ok(Response::new(Events::whole(responses, &terms.buffers)));
        }
        let trials = self.trials.clone();
        let events = self.stream(request, terms, move |coordinator, request, call, emit| {
            let began = Instant::now();
            coordinator.find_routes(request, call, &mut |response| {
                record_if_summary(&response);
                emit(response)
            })?;
            if let Some(kind) = kind {
                trials.learn(kind, began.elapsed());
            }
            Ok(())
        });
        events.await
    }

    async fn find_nearest(
        &self,
        request: Request<api::FindNearestRequest>,
    ) -> Result<Response<api::FindNearestResponse>, Status> {
        request.get_ref().check_counts()?;
        self.unary(request, |coordinator, request, call| coordinator.find_nearest(request, call)).await
    }

    async fn compute_distances(
        &self,
        request: Request<api::ComputeDistancesRequest>,
    ) -> Result<Response<Self::ComputeDistancesStream>, Status> {
        let matrix = request.get_ref();
        matrix.check_counts()?;
        let weight = heavy_if(matrix.sources.len().saturating_mul(matrix.targets.len()) > ORDINARY_CELLS);
        let terms = self.admit(&request, weight).await?;
        let events = self.stream(request, terms, |coordinator, request, call, emit| {
            coordinator.compute_distances(request, call, emit)
        });
        events.await
    }

    async fn match_keywords(
        &self,
        request: Request<api::MatchKeywordsRequest>,
    ) -> Result<Response<api::MatchKeywordsResponse>, Status> {
        self.unary(request, |coordinator, request, _| coordinator.match_keywords(request)).await
    }

    async fn search_names(
        &self,
        request: Request<api::SearchNamesRequest>,
    ) -> Result<Response<api::SearchNamesResponse>, Status> {
        self.unary(request, |coordinator, request, _| coordinator.search_names(request)).await
    }

    async fn list_keywords(
        &self,
        request: Request<api::ListKeywordsRequest>,
    ) -> Result<Response<api::ListKeywordsResponse>, Status> {
        self.unary(request, |coordinator, request, _| coordinator.list_keywords(request)).await
    }

    async fn list_attributes(
        &self,
        request: Request<api::ListAttributesRequest>,
    ) -> Result<Response<api::ListAttributesResponse>, Status> {
        self.unary(request, |coordinator, request, _| coordinator.list_attributes(request)).await
    }

    async fn describe_index(
        &self,
        _: Request<api::DescribeIndexRequest>,
    ) -> Result<Response<api::DescribeIndexResponse>, Status> {
        Ok(Response::new(self.coordinator().describe()))
    }
}
