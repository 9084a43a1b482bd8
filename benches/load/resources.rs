//! How the servers and the generator share the machine, by Linux's means.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};

const SAMPLES: u32 = 5;
/// The unit of CPU time in /proc.
const TICKS_PER_SECOND: f64 = 100.0;

pub struct Usage {
    /// The resident memory of all servers together, at the end of each fifth of the run.
    pub megabytes: Vec<f64>,
    /// What this process took of its own core. Near 1, it is the generator that is being measured.
    pub own_cores: f64,
}

impl Usage {
    pub fn during<T>(pids: &[u32], duration: Duration, work: impl FnOnce() -> T) -> (T, Self) {
        let sample = |_| {
            thread::sleep(duration / SAMPLES);
            pids.iter().map(|&pid| resident_megabytes(pid).unwrap_or(f64::NAN)).sum()
        };
        let cpu_seconds = || own_cpu_seconds().unwrap_or(f64::NAN);
        let (began, cpu_before) = (Instant::now(), cpu_seconds());
        thread::scope(|scope| {
            let sampler = scope.spawn(|| (0..SAMPLES).map(sample).collect());
            let result = work();
            let own_cores = (cpu_seconds() - cpu_before) / began.elapsed().as_secs_f64();
            (result, Self { megabytes: sampler.join().unwrap(), own_cores })
        })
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

fn own_cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    // User and system time are the 12th and 13th fields after the program's name.
    let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    times.map(|ticks| Some(ticks.parse::<f64>().ok()? / TICKS_PER_SECOND)).sum()
}
