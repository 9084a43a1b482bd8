//! Times queries through a real server, one after another.

use anyhow::Result;
use korsp::api::find_routes_response::Event;
use korsp::api::route_service_client::RouteServiceClient;
use korsp::api::{FindRoutesRequest, SearchStats};
use tokio::runtime::Runtime;
use tonic::transport::Channel;

use crate::support::Process;
use crate::timing::each;

pub struct Client {
    routes: RouteServiceClient<Channel>,
    runtime: Runtime,
}

pub struct Answers {
    /// Each query's best seconds, from sending it to its last reply.
    pub at_client: Vec<f64>,
    /// The same by the server's own `total_time`.
    pub in_server: Vec<f64>,
    /// Those of every try.
    pub stats: Vec<SearchStats>,
}

impl Client {
    pub fn of(server: &Process) -> Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        Ok(Self { routes: runtime.block_on(server.client()), runtime })
    }

    pub fn ask(&mut self, queries: &[FindRoutesRequest]) -> Answers {
        let mut stats = Vec::new();
        let at_client = each(queries, |query| {
            let call = async {
                let mut events = self.routes.find_routes(query.clone()).await?.into_inner();
                while let Some(response) = events.message().await? {
                    if let Some(Event::Summary(summary)) = response.event {
                        stats.extend(summary.stats);
                    }
                }
                Ok::<_, tonic::Status>(())
            };
            self.runtime.block_on(call).expect("the benchmark's queries are valid");
        });
        let best = |query: usize| {
            let tries = stats.iter().skip(query).step_by(queries.len()).filter_map(|stats| stats.total_time);
            tries.map(|time| time.seconds as f64 + f64::from(time.nanos) / 1e9).fold(f64::INFINITY, f64::min)
        };
        Answers { at_client, in_server: (0..queries.len()).map(best).collect(), stats }
    }
}

impl Answers {
    pub fn mean(&self, of: fn(&SearchStats) -> u32) -> f64 {
        f64::from(self.stats.iter().map(of).sum::<u32>()) / self.stats.len() as f64
    }
}
