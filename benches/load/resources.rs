//! How the servers and the generator share the machine, by Linux's means.

use std::process::{self, Command};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};

/// The unit of CPU time in /proc.
const TICKS_PER_SECOND: f64 = 100.0;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub servers_cpu_seconds: f64,
    /// Near the time that has passed, it is the generator that is being measured.
    pub own_cpu_seconds: f64,
    /// The most resident memory of all servers together, at the end of any run.
    pub megabytes: f64,
}

impl Usage {
    /// Adds what `run` uses.
    pub fn during<T>(&mut self, servers: &[u32], run: impl FnOnce() -> T) -> T {
        let sum = |read: fn(u32) -> Option<f64>, pids: &[u32]| -> f64 {
            pids.iter().map(|&pid| read(pid).unwrap_or(f64::NAN)).sum()
        };
        let own = [process::id()];
        let (servers_before, own_before) = (sum(cpu_seconds, servers), sum(cpu_seconds, &own));
        let result = run();
        self.servers_cpu_seconds += sum(cpu_seconds, servers) - servers_before;
        self.own_cpu_seconds += sum(cpu_seconds, &own) - own_before;
        self.megabytes = self.megabytes.max(sum(resident_megabytes, servers));
        result
    }
}

/// Starts the servers on all cores but one, and keeps that one for this thread and those that it starts.
///
/// Real clients have machines of their own. On the servers' cores, a generator that sends four times as
/// much would itself take away the capacity that it is measuring.
pub fn on_cores_apart<T>(start_servers: impl FnOnce() -> T) -> Result<T> {
    let last = thread::available_parallelism()?.get() - 1;
    ensure!(last > 0, "this benchmark needs two cores");
    pin_this_thread(&format!("0-{}", last - 1))?;
    let servers = start_servers();
    pin_this_thread(&last.to_string())?;
    Ok(servers)
}

fn pin_this_thread(cores: &str) -> Result<()> {
    let this_thread = fs::read_link("/proc/thread-self").context("this benchmark needs Linux")?;
    let id = this_thread.file_name().context("no thread id")?;
    let taskset = Command::new("taskset").args(["-pc", cores]).arg(id).output().context("taskset")?;
    ensure!(taskset.status.success(), "taskset: {}", String::from_utf8_lossy(&taskset.stderr));
    Ok(())
}

fn resident_megabytes(pid: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let kibibytes: f64 = status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

fn cpu_seconds(pid: u32) -> Option<f64> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    // User and system time are the 12th and 13th fields after the program's name.
    let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    times.map(|ticks| Some(ticks.parse::<f64>().ok()? / TICKS_PER_SECOND)).sum()
}
