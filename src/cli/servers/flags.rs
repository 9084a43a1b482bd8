//! The flags of the server commands. Each is also a `KORSP_*` variable.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use bytesize::ByteSize;
use clap::builder::{BoolishValueParser, RangedU64ValueParser};
use http::HeaderValue;

use super::cors::origin;
use crate::cli::build::meters;
use crate::cluster::{self, Address};
use crate::coordinator::Limits;
use crate::server::{Capacity, ClientTls, DEFAULT_ADDRESS, Drain, HostName, ServerTls};
use crate::telemetry;

/// What every server takes.
#[derive(clap::Args)]
pub struct Common {
    /// The index's folder. A shard needs only manifest.json and shard-NUMBER/ in it, and a coordinator
    /// only manifest.json and coordinator/
    #[arg(long, env = "KORSP_INDEX", value_name = "DIR")]
    pub index: PathBuf,
    /// Where to serve gRPC; 0.0.0.0:50051 lets other hosts in
    #[arg(long, env = "KORSP_LISTEN", value_name = "ADDR", default_value = DEFAULT_ADDRESS)]
    pub listen: Address,
    /// A name under which to answer HTTP, besides localhost and IP addresses; repeat it or separate with
    /// commas, or give * for any. Without it, ports on loopback refuse other names and the rest take all
    #[arg(long, env = "KORSP_ALLOW_HOST", value_name = "NAME", value_delimiter = ',')]
    pub allow_host: Vec<HostName>,

    /// Ordinary calls that run at once; by default 8 for each core
    #[arg(long, env = "KORSP_MAX_CALLS", value_name = "N", help_heading = "Load", value_parser = count(1))]
    #[arg(default_value_t = Capacity::default().max_calls)]
    max_calls: usize,
    /// Heavy calls that run at once, besides the ordinary ones; by default 2 for each core. Heavy is a
    /// search with over 8 needs and precedences or over 100 routes (20 with geometry), KOR-SP with max_cost,
    /// a matrix of over 10,000 cells, or on a shard a call that is the work of over a million distances
    #[arg(long, env = "KORSP_MAX_HEAVY_CALLS", value_name = "N", help_heading = "Load", value_parser = count(1))]
    #[arg(default_value_t = Capacity::default().max_heavy_calls)]
    max_heavy_calls: usize,
    /// Calls of each of the two kinds that may wait to run; more get RESOURCE_EXHAUSTED at once
    #[arg(long, env = "KORSP_MAX_QUEUED", value_name = "N", help_heading = "Load", value_parser = count(0))]
    #[arg(default_value_t = Capacity::default().max_queued)]
    max_queued: usize,
    /// How long a call may wait to run before it gets RESOURCE_EXHAUSTED
    #[arg(long, env = "KORSP_QUEUE_TIMEOUT", value_name = "TIME", help_heading = "Load", value_parser = time)]
    #[arg(default_value = shown(Capacity::default().queue_timeout))]
    queue_timeout: Duration,
    /// How long a client may leave its request unfinished, or its reply unread, before the call is ended
    #[arg(long, env = "KORSP_STALL_TIMEOUT", value_name = "TIME", help_heading = "Load")]
    #[arg(value_parser = positive_time, default_value = shown(Capacity::default().stall_timeout))]
    stall_timeout: Duration,
    /// The requests and replies that are held for all clients together; by default 64MiB for each core,
    /// and at least 128MiB. Beyond it, new calls get RESOURCE_EXHAUSTED
    #[arg(long, env = "KORSP_MAX_BUFFERED_BYTES", value_name = "SIZE", help_heading = "Load")]
    #[arg(value_parser = total_bytes, default_value_t = ByteSize(Capacity::default().buffer_bytes as u64))]
    max_buffered_bytes: ByteSize,

    /// How long to stay ready after SIGTERM while gRPC clients are made to reconnect, so that they look the
    /// name up again and find other servers. A shard skips this: coordinators look it up every second
    #[arg(long, env = "KORSP_DRAIN_HANDOVER", value_name = "TIME", help_heading = "Stopping", value_parser = time)]
    #[arg(default_value = shown(Drain::default().handover))]
    drain_handover: Duration,
    /// How long to go on taking calls after that, with readiness failing, so that callers move away
    #[arg(long, env = "KORSP_DRAIN_DELAY", value_name = "TIME", help_heading = "Stopping", value_parser = time)]
    #[arg(default_value = shown(Drain::default().delay))]
    drain_delay: Duration,
    /// How long to wait, after that, for running calls before exiting regardless
    #[arg(long, env = "KORSP_DRAIN_TIMEOUT", value_name = "TIME", help_heading = "Stopping", value_parser = time)]
    #[arg(default_value = shown(Drain::default().timeout))]
    drain_timeout: Duration,

    #[command(flatten)]
    pub tls: ServerTls,
    #[command(flatten)]
    pub telemetry: telemetry::Args,
}

impl Common {
    pub fn capacity(&self) -> Capacity {
        Capacity {
            max_calls: self.max_calls,
            max_heavy_calls: self.max_heavy_calls,
            max_queued: self.max_queued,
            queue_timeout: self.queue_timeout,
            stall_timeout: self.stall_timeout,
            buffer_bytes: bytes(self.max_buffered_bytes),
            ..Capacity::default()
        }
    }

    pub fn drain(&self) -> Drain {
        Drain { handover: self.drain_handover, delay: self.drain_delay, timeout: self.drain_timeout }
    }
}

/// What the servers of the public API take.
#[derive(clap::Args)]
pub struct Public {
    /// Also serve the JSON API and the map explorer on this address
    #[arg(long, env = "KORSP_HTTP", value_name = "ADDR")]
    pub http: Option<Address>,
    /// Let web pages of this origin call --http, such as https://maps.example.com; repeat it or separate
    /// with commas, or give * for any
    #[arg(long, env = "KORSP_HTTP_ALLOW_ORIGIN", value_name = "ORIGIN", value_delimiter = ',')]
    #[arg(value_parser = origin, requires = "http")]
    pub http_allow_origin: Vec<HeaderValue>,
    /// Have gRPC clients reconnect after about this long, so that they look the name up again and find
    /// added servers; by default never
    #[arg(long, env = "KORSP_MAX_CONNECTION_AGE", value_name = "TIME", value_parser = positive_time)]
    pub max_connection_age: Option<Duration>,

    /// How long a search may take if its request does not say
    #[arg(long, env = "KORSP_DEFAULT_TIME_LIMIT", value_name = "TIME", help_heading = "Queries")]
    #[arg(value_parser = positive_time, default_value = shown(Limits::default().default_time_limit))]
    default_time_limit: Duration,
    /// The longest that any search may take
    #[arg(long, env = "KORSP_MAX_TIME_LIMIT", value_name = "TIME", help_heading = "Queries")]
    #[arg(value_parser = positive_time, default_value = shown(Limits::default().max_time_limit))]
    max_time_limit: Duration,
    /// The memory at which a search stops and sends the best routes known
    #[arg(long, env = "KORSP_SEARCH_MEMORY_BYTES", value_name = "SIZE", help_heading = "Queries")]
    #[arg(default_value_t = ByteSize(Limits::default().search_memory_bytes as u64))]
    search_memory_bytes: ByteSize,
    /// The memory of all searches together, beyond which those that grow stop likewise; by default four
    /// times --search-memory-bytes, and at least 1GiB
    #[arg(long, env = "KORSP_TOTAL_SEARCH_MEMORY_BYTES", value_name = "SIZE", help_heading = "Queries")]
    #[arg(value_parser = total_bytes)]
    total_search_memory_bytes: Option<ByteSize>,
    /// How far from the network a point may be
    #[arg(long, env = "KORSP_MAX_SNAP_METERS", value_name = "METERS", help_heading = "Queries")]
    #[arg(value_parser = meters, default_value_t = Limits::default().max_snap_meters)]
    max_snap_meters: f64,
    /// The size of the cache of labels; 0 for none
    #[arg(long, env = "KORSP_CACHE_BYTES", value_name = "SIZE", help_heading = "Queries")]
    #[arg(default_value_t = ByteSize(Limits::default().cache_bytes as u64))]
    cache_bytes: ByteSize,

    /// The wait to which the queues are kept under lasting overload, by refusing calls; by default a
    /// hundredth of --queue-timeout
    #[arg(long, env = "KORSP_QUEUE_TARGET", value_name = "TIME", help_heading = "Load", value_parser = time)]
    queue_target: Option<Duration>,
}

impl Public {
    pub fn capacity(&self, common: &Common) -> Capacity {
        let usual_total =
            bytes(self.search_memory_bytes).saturating_mul(4).max(Capacity::default().search_bytes);
        Capacity {
            queue_target: self.queue_target.unwrap_or(common.queue_timeout / 100),
            search_bytes: self.total_search_memory_bytes.map_or(usual_total, bytes),
            ..common.capacity()
        }
    }

    pub fn limits(&self) -> Result<Limits> {
        Ok(Limits {
            default_time_limit: self.default_time_limit.min(self.max_time_limit),
            max_time_limit: self.max_time_limit,
            search_memory_bytes: self.search_memory_bytes.as_u64().try_into()?,
            max_snap_meters: self.max_snap_meters,
            cache_bytes: self.cache_bytes.as_u64().try_into()?,
        })
    }
}

/// How a coordinator reaches its shards.
#[derive(clap::Args)]
pub struct Peers {
    /// Where shards are; repeat it or separate with commas. A name may stand for any number of replicas
    /// of any shards, and is resolved again every second. Shards of other builds or releases are passed over
    #[arg(long, env = "KORSP_SHARD_ADDR", value_name = "HOST:PORT", required = true, value_delimiter = ',')]
    shard_addr: Vec<Address>,
    /// How long a call to a shard may take before it is also sent to another replica; big batches get
    /// 2 or 8 times as long
    #[arg(long, env = "KORSP_HEDGE_AFTER", value_name = "TIME", help_heading = "Shards")]
    #[arg(value_parser = positive_time, default_value = shown(cluster::Settings::HEDGE_AFTER))]
    hedge_after: Duration,
    /// How long a replica may leave a probe unanswered before it counts as lost
    #[arg(long, env = "KORSP_REPLICA_TIMEOUT", value_name = "TIME", help_heading = "Shards")]
    #[arg(value_parser = positive_time, default_value = shown(cluster::Settings::REPLICA_TIMEOUT))]
    replica_timeout: Duration,
    /// Connect to shards with TLS, trusting the system's authorities
    #[arg(long, env = "KORSP_SHARD_TLS", help_heading = "Shards", value_parser = BoolishValueParser::new())]
    shard_tls: bool,
    /// Connect to shards with TLS, trusting only the authorities in this PEM file
    #[arg(long, env = "KORSP_SHARD_TLS_CA", value_name = "FILE", help_heading = "Shards")]
    shard_tls_ca: Option<PathBuf>,
    /// Mutual TLS: present this PEM certificate chain to shards
    #[arg(long, env = "KORSP_SHARD_TLS_CERT", value_name = "FILE", help_heading = "Shards")]
    #[arg(requires = "shard_tls_key")]
    shard_tls_cert: Option<PathBuf>,
    /// The PEM private key of --shard-tls-cert
    #[arg(long, env = "KORSP_SHARD_TLS_KEY", value_name = "FILE", help_heading = "Shards")]
    #[arg(requires = "shard_tls_cert")]
    shard_tls_key: Option<PathBuf>,
    /// The name in the shards' certificates, if it is not the host in --shard-addr
    #[arg(long, env = "KORSP_SHARD_TLS_SERVER_NAME", value_name = "NAME", help_heading = "Shards")]
    shard_tls_server_name: Option<String>,
}

impl Peers {
    pub fn settings(self) -> Result<cluster::Settings> {
        let tls = ClientTls {
            tls: self.shard_tls,
            tls_ca: self.shard_tls_ca,
            tls_cert: self.shard_tls_cert,
            tls_key: self.shard_tls_key,
            tls_server_name: self.shard_tls_server_name,
        };
        Ok(cluster::Settings {
            tls: tls.keep_loaded()?,
            hedge_after: self.hedge_after,
            replica_timeout: self.replica_timeout,
            ..cluster::Settings::new(self.shard_addr.iter().map(Address::to_string).collect())
        })
    }
}

fn count(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=100_000)
}

/// For what all calls share.
fn total_bytes(text: &str) -> Result<ByteSize> {
    let size: ByteSize = text.parse().map_err(anyhow::Error::msg)?;
    ensure!(size >= ByteSize::mib(1), "it must be at least 1MiB");
    Ok(size)
}

fn bytes(size: ByteSize) -> usize {
    size.as_u64().try_into().unwrap_or(usize::MAX)
}

/// Such as `250ms` or `1m 30s`.
fn time(text: &str) -> Result<Duration> {
    let time = humantime::parse_duration(text)?;
    ensure!(time <= Duration::from_hours(24), "it may be a day at most");
    Ok(time)
}

pub fn positive_time(text: &str) -> Result<Duration> {
    let time = time(text)?;
    ensure!(!time.is_zero(), "it must be more than 0");
    Ok(time)
}

/// A default as clap wants it: text that lasts as long as the process.
fn shown(time: Duration) -> &'static str {
    humantime::format_duration(time).to_string().leak()
}
