//! `korsp health`: a probe for containers that hold nothing but this binary.

use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use tokio::time::timeout;
use tonic::Code;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use super::flags::positive_time;
use crate::cli::terminal::say;
use crate::cluster::root_cause;
use crate::server::{self, ClientTls, DEFAULT_ADDRESS, LIVENESS};

#[derive(clap::Args)]
pub struct Args {
    /// The gRPC address of a shard, a coordinator or `serve`
    #[arg(long, env = "KORSP_SERVER", value_name = "ADDR", default_value = DEFAULT_ADDRESS)]
    server: String,
    /// Short for --server ADDR
    #[arg(value_name = "ADDR")]
    address: Option<String>,
    /// The service to ask about. None asks whether the server is ready; "liveness" whether it is alive
    #[arg(long, value_name = "NAME")]
    service: Option<String>,
    /// How long to wait for the answer
    #[arg(long, value_name = "TIME", default_value = "3s", value_parser = positive_time)]
    timeout: Duration,
    #[command(flatten)]
    tls: ClientTls,
}

pub fn run(mut args: Args) -> Result<()> {
    args.server = args.address.take().unwrap_or(args.server);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let answer = runtime.block_on(async { timeout(args.timeout, check(&args)).await });
    // A name may still be being resolved, which cannot be interrupted.
    runtime.shutdown_background();
    let status =
        answer.map_err(|_| anyhow!("{} did not answer within {:?}", args.server, args.timeout))??;
    ensure!(status == ServingStatus::Serving, "{} is {}", args.server, status.as_str_name());
    say!("{}", status.as_str_name())
}

async fn check(Args { server, service, tls, .. }: &Args) -> Result<ServingStatus> {
    let mut client = HealthClient::new(server::connect_to_self(server, tls).await?);
    let service = service.clone().unwrap_or_default();
    match client.check(HealthCheckRequest { service: service.clone() }).await {
        Ok(response) => Ok(response.get_ref().status()),
        Err(status) if status.code() == Code::NotFound => {
            bail!("{server} has no service {service:?}; leave out --service, or try {LIVENESS:?}")
        }
        Err(status) => {
            bail!("no health check from {server}: {}; are the TLS flags right?", root_cause(&status))
        }
    }
}
