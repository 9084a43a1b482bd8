//! Builds small indexes and runs real `korsp` processes on loopback. Each test crate includes this by
//! `#[path]`.

#![allow(dead_code, reason = "each test crate uses a part of it")]

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use korsp::api::route_service_client::RouteServiceClient;
use korsp::internals::index::{Index, IndexWriter};
use korsp::internals::network::Network;
use korsp::internals::server::{self, ClientTls};
use korsp::internals::{builder, demo};
use tempfile::NamedTempFile;
use tokio::net::TcpSocket;
use tonic::transport::Channel;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

/// How long to wait for what is bound to happen. Generous, as it is only ever used up by a failure.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The binary under test, deaf to the settings in the developer's environment.
pub fn korsp() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_korsp"));
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("KORSP_") || name.starts_with("OTEL_")) {
            command.env_remove(name);
        }
    }
    command.stdin(Stdio::null());
    command
}

/// Indexes a network at `path`, in place of any index there.
pub fn build_index(network: Network, shards: usize, path: &Path) -> Index {
    let options = builder::Options { shards, ..Default::default() };
    builder::build(network, &options, IndexWriter::create(path).unwrap()).unwrap().index
}

/// An index that is built once for all the tests of a crate, which must not change it.
pub fn shared_index(name: &str, shards: usize, network: impl FnOnce() -> Network) -> Index {
    static BUILT: Mutex<BTreeMap<PathBuf, Index>> = Mutex::new(BTreeMap::new());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME"));
    let mut built = BUILT.lock().unwrap();
    let entry = built.entry(folder.join(format!("{name}-{shards}")));
    entry.or_insert_with_key(|path| build_index(network(), shards, path)).clone()
}

/// The demo town's index.
pub fn town(shards: usize) -> Index {
    shared_index("town", shards, demo::town)
}

/// A loopback address that nothing listens on, and that only a server told to will.
pub fn free_address() -> String {
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_reuseaddr(true).unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let address = socket.local_addr().unwrap().to_string();
    // While a socket is bound but not listening, Linux hands its port to nobody else, yet lets a server
    // bind it. So the address stays ours even between a server's death and its restart.
    if cfg!(target_os = "linux") {
        std::mem::forget(socket);
    }
    address
}

/// Polls until `condition` holds.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// Runs a future from synchronous code, whether or not that is itself inside a runtime.
pub fn block_on<T: Send>(future: impl Future<Output = T> + Send) -> T {
    let run = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(future);
    thread::scope(|scope| scope.spawn(run).join().unwrap())
}

/// A server that is yet to be started.
pub struct Launch {
    command: Command,
    address: String,
    tls: ClientTls,
}

impl Launch {
    pub fn serve(index: &Path) -> Self {
        Self::new("serve", index)
    }

    pub fn shard(index: &Path, number: usize) -> Self {
        Self::new("shard", index).args(["--shard", &number.to_string()])
    }

    pub fn coordinator(index: &Path, shards: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let add = |launch: Self, address| launch.args(["--shard-addr", AsRef::as_ref(&address)]);
        shards.into_iter().fold(Self::new("coordinator", index), add)
    }

    fn new(role: &str, index: &Path) -> Self {
        let mut command = korsp();
        command.arg(role).arg("--index").arg(index);
        Self { command, address: free_address(), tls: ClientTls::default() }
    }

    pub fn args<'a>(mut self, args: impl IntoIterator<Item = &'a str>) -> Self {
        self.command.args(args);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<std::ffi::OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Listens here, and not on a fresh address.
    pub fn at(self, address: &str) -> Self {
        Self { address: address.to_owned(), ..self }
    }

    /// How the test itself connects to the server.
    pub fn reached_with(self, tls: ClientTls) -> Self {
        Self { tls, ..self }
    }

    /// Starts the process without waiting for it.
    pub fn spawn(mut self) -> Process {
        let log = NamedTempFile::new().unwrap();
        self.command.args(["--listen", &self.address]).stdout(Stdio::null()).stderr(log.reopen().unwrap());
        Process { child: self.command.spawn().unwrap(), address: self.address, tls: self.tls, log }
    }

    /// Starts the process and waits until it is SERVING.
    pub fn start(self) -> Process {
        let mut process = self.spawn();
        process.wait_until_serving();
        process
    }
}

/// A running server. Dropping it kills it, and shows its log if the test is failing.
pub struct Process {
    pub address: String,
    child: Child,
    tls: ClientTls,
    log: NamedTempFile,
}

impl Process {
    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    /// All that it has written to standard error.
    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }

    #[track_caller]
    pub fn wait_for_log(&self, text: &str) {
        eventually(&format!("the log says {text:?}"), || self.log().contains(text));
    }

    /// Sends a signal such as `TERM`, `HUP`, `STOP` or `CONT`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.pid());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        eventually("the process exits", || !self.is_running());
        self.child.wait().unwrap()
    }

    /// Sends SIGTERM and waits for the process to exit.
    pub fn terminate(&mut self) -> ExitStatus {
        self.signal("TERM");
        self.wait_for_exit()
    }

    /// What its health check says of a service, or of the server for `""`. `None` if it does not answer.
    pub fn health(&self, service: &str) -> Option<ServingStatus> {
        block_on(async {
            let mut client = HealthClient::new(server::connect(&self.address, &self.tls).await.ok()?);
            Some(client.check(HealthCheckRequest { service: service.into() }).await.ok()?.get_ref().status())
        })
    }

    #[track_caller]
    pub fn wait_until_serving(&mut self) {
        eventually("the server is SERVING", || {
            assert!(self.is_running(), "the server has exited");
            self.health("") == Some(ServingStatus::Serving)
        });
    }

    pub async fn channel(&self) -> Channel {
        server::connect(&self.address, &self.tls).await.unwrap()
    }

    pub async fn client(&self) -> RouteServiceClient<Channel> {
        RouteServiceClient::new(self.channel().await)
    }
}

impl AsRef<str> for Process {
    fn as_ref(&self) -> &str {
        &self.address
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if thread::panicking() {
            eprintln!("--- the log of the server at {} ---\n{}", self.address, self.log());
        }
    }
}

/// One replica of each shard, and a coordinator.
pub struct Cluster {
    pub shards: Vec<Process>,
    pub coordinator: Process,
}

impl Cluster {
    /// `flags` go to the coordinator.
    pub fn start(index: &Index, flags: &[&str]) -> Self {
        let shards = start_shards(index);
        let coordinator = Launch::coordinator(&index.path, &shards).args(flags.iter().copied()).start();
        Self { shards, coordinator }
    }
}

/// One replica of each shard, in order.
pub fn start_shards(index: &Index) -> Vec<Process> {
    let numbers = 0..index.manifest.contents.shard_ends.len();
    let mut shards: Vec<_> = numbers.map(|number| Launch::shard(&index.path, number).spawn()).collect();
    shards.iter_mut().for_each(Process::wait_until_serving);
    shards
}
