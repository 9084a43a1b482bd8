//! An index on disk or a server, behind the same calls.

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, anyhow};
use tokio::runtime::{self, Runtime};
use tonic::{Code, Status};

use crate::api::{self, FindRoutesResponse};
use crate::server::{self, ClientTls};
use crate::{Client, Engine};

/// A thousand places with long attributes can exceed gRPC's usual 4 MiB.
const MAX_REPLY_BYTES: usize = 64 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Where to ask")]
#[command(group = clap::ArgGroup::new("index_or_server").args(["index", "server"]).required(true))]
pub struct Source {
    /// Answer from the index in this folder
    #[arg(long, value_name = "DIR")]
    pub index: Option<PathBuf>,
    /// Ask a running `korsp serve` or `korsp coordinator`
    #[arg(long, value_name = "HOST:PORT")]
    server: Option<String>,
    #[command(flatten)]
    tls: ClientTls,
}

impl Source {
    pub fn open(&self) -> anyhow::Result<Service> {
        match (&self.index, &self.server) {
            (Some(index), _) => Ok(Service::Embedded(Box::new(Engine::open(index)?))),
            (None, address) => {
                Service::connect(address.as_deref().context("give --index or --server")?, &self.tls)
            }
        }
    }
}

pub enum Service {
    Embedded(Box<Engine>),
    Remote(Runtime, Box<Client>),
}

impl Service {
    pub fn connect(address: &str, tls: &ClientTls) -> anyhow::Result<Self> {
        let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
        let client = Client::new(runtime.block_on(server::connect(address, tls))?);
        Ok(Self::Remote(runtime, Box::new(client.max_decoding_message_size(MAX_REPLY_BYTES))))
    }

    /// Passes on each event as it arrives. If `on_event` fails, the search is cancelled.
    pub fn find_routes(
        &self,
        request: &api::FindRoutesRequest,
        mut on_event: impl FnMut(FindRoutesResponse) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        match self {
            Self::Embedded(engine) => {
                let mut handled = Ok(());
                engine.find_routes(request, |event| {
                    handled = on_event(event);
                    if handled.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                })?;
                handled
            }
            Self::Remote(runtime, client) => {
                let mut events = reply(runtime.block_on(client.clone().find_routes(request.clone())))?;
                while let Some(event) = runtime.block_on(events.message()).map_err(refusal)? {
                    on_event(event)?;
                }
                Ok(())
            }
        }
    }

    pub fn find_nearest(&self, request: api::FindNearestRequest) -> anyhow::Result<api::FindNearestResponse> {
        match self {
            Self::Embedded(engine) => Ok(engine.find_nearest(&request)?),
            Self::Remote(runtime, client) => reply(runtime.block_on(client.clone().find_nearest(request))),
        }
    }

    pub fn match_keywords(
        &self,
        request: api::MatchKeywordsRequest,
    ) -> anyhow::Result<api::MatchKeywordsResponse> {
        match self {
            Self::Embedded(engine) => Ok(engine.match_keywords(&request)?),
            Self::Remote(runtime, client) => reply(runtime.block_on(client.clone().match_keywords(request))),
        }
    }

    pub fn search_names(&self, request: api::SearchNamesRequest) -> anyhow::Result<api::SearchNamesResponse> {
        match self {
            Self::Embedded(engine) => Ok(engine.search_names(&request)?),
            Self::Remote(runtime, client) => reply(runtime.block_on(client.clone().search_names(request))),
        }
    }

    pub fn list_keywords(
        &self,
        request: api::ListKeywordsRequest,
    ) -> anyhow::Result<api::ListKeywordsResponse> {
        match self {
            Self::Embedded(engine) => Ok(engine.list_keywords(&request)?),
            Self::Remote(runtime, client) => reply(runtime.block_on(client.clone().list_keywords(request))),
        }
    }

    pub fn list_attributes(
        &self,
        request: api::ListAttributesRequest,
    ) -> anyhow::Result<api::ListAttributesResponse> {
        match self {
            Self::Embedded(engine) => Ok(engine.list_attributes(&request)?),
            Self::Remote(runtime, client) => reply(runtime.block_on(client.clone().list_attributes(request))),
        }
    }

    pub fn describe(&self) -> anyhow::Result<api::DescribeIndexResponse> {
        match self {
            Self::Embedded(engine) => Ok(engine.describe_index()),
            Self::Remote(runtime, client) => {
                reply(runtime.block_on(client.clone().describe_index(api::DescribeIndexRequest {})))
            }
        }
    }

    /// Whether the index has this vertex or place. A matrix without rows checks its targets and no more.
    pub fn knows(&self, location: &api::Location) -> anyhow::Result<bool> {
        let request = api::ComputeDistancesRequest { sources: Vec::new(), targets: vec![location.clone()] };
        let checked = match self {
            Self::Embedded(engine) => {
                engine.compute_distances(&request, |_| ControlFlow::Break(())).map_err(Status::from)
            }
            Self::Remote(runtime, client) => runtime.block_on(async {
                client.clone().compute_distances(request).await?.into_inner().message().await.map(drop)
            }),
        };
        match checked {
            Err(status) if matches!(status.code(), Code::NotFound | Code::InvalidArgument) => Ok(false),
            checked => checked.map(|()| true).map_err(refusal),
        }
    }
}

fn reply<Message>(result: Result<tonic::Response<Message>, Status>) -> anyhow::Result<Message> {
    result.map(tonic::Response::into_inner).map_err(refusal)
}

/// A fault in the request reads the same from a server as from an index.
fn refusal(status: Status) -> anyhow::Error {
    match status.code() {
        Code::InvalidArgument | Code::NotFound | Code::FailedPrecondition => anyhow!("{}", status.message()),
        code => anyhow!("the call to the server failed ({code:?}): {}", status.message()),
    }
}
