//! Progress of long jobs, on standard error: a bar on a terminal, and otherwise a line now and then.

#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

const TIME_BETWEEN_LINES: Duration = Duration::from_secs(30);
const BAR_LENGTH: usize = 1_000;
/// Until this share of a job is done, its pace says too little of the rest.
const LEAST_SHARE_TO_JUDGE_BY: f64 = 0.02;

/// A bar that counts up to `total` and disappears when dropped.
pub fn bar(task: &str, total: usize) -> ProgressBar {
    styled(ProgressBar::new(total as u64), "{msg:28} {wide_bar} {percent:>3}% {elapsed}, {eta} left", task)
}

/// The same for a task of unknown length.
pub fn spinner(task: &str) -> ProgressBar {
    let spinner = styled(ProgressBar::new_spinner(), "{msg:28} {spinner} {elapsed}", task);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
    spinner
}

fn styled(bar: ProgressBar, template: &str, task: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates above are valid");
    bar.with_style(style).with_message(task.to_owned()).with_finish(ProgressFinish::AndClear)
}

/// A job of several tasks, or a part of one. The time left is that of the whole job.
#[derive(Clone)]
pub struct Progress {
    job: Arc<Job>,
    /// Where this part lies in the job's time, from 0 to 1.
    share: Range<f64>,
}

struct Job {
    bar: ProgressBar,
    started: Instant,
    last_line: Mutex<Instant>,
}

/// Counts the items of one task. Several threads may count at once.
pub struct Task {
    progress: Progress,
    name: &'static str,
    total: usize,
    done: AtomicUsize,
}

impl Progress {
    pub fn start() -> Self {
        let template = "{msg:28} {wide_bar} {percent:>3}% {elapsed}{prefix}";
        let bar = styled(ProgressBar::new(BAR_LENGTH as u64), template, "");
        let started = Instant::now();
        Self { job: Arc::new(Job { bar, started, last_line: Mutex::new(started) }), share: 0.0..1.0 }
    }

    /// The part that is expected to take this stretch of the time, from 0 to 1.
    pub fn part(&self, share: Range<f64>) -> Self {
        Self { job: self.job.clone(), share: self.of_job(share.start)..self.of_job(share.end) }
    }

    /// Spends this part on `total` items that each take about as long.
    pub fn task(&self, name: &'static str, total: usize) -> Task {
        self.job.bar.set_message(name);
        let task = Task { progress: self.clone(), name, total, done: AtomicUsize::new(0) };
        task.advance(0);
        task
    }

    fn of_job(&self, share_of_part: f64) -> f64 {
        self.share.start + (self.share.end - self.share.start) * share_of_part
    }
}

impl Task {
    pub fn advance(&self, items: usize) {
        self.done.fetch_add(items, Relaxed);
        let (job, done) = (&self.progress.job, self.share_of_job());
        if !job.bar.is_hidden() {
            job.bar.set_position((done * BAR_LENGTH as f64) as u64);
            job.bar.set_prefix(time_left(job.started.elapsed(), done));
        } else if let Ok(mut last_line) = job.last_line.try_lock()
            && last_line.elapsed() >= TIME_BETWEEN_LINES
        {
            *last_line = Instant::now();
            let (percent, left) = (100.0 * done, time_left(job.started.elapsed(), done));
            // A closed log is no reason to stop the job.
            let _ = writeln!(io::stderr(), "{}: {percent:.0}% of all done{left}", self.name);
        }
    }

    fn share_of_job(&self) -> f64 {
        self.progress.of_job(self.done.load(Relaxed).min(self.total) as f64 / self.total.max(1) as f64)
    }
}

/// The end of a sentence, or nothing while it is too early to tell.
fn time_left(elapsed: Duration, done: f64) -> String {
    if done < LEAST_SHARE_TO_JUDGE_BY {
        return String::new();
    }
    format!(", about {} left", HumanDuration(elapsed.mul_f64((1.0 - done).max(0.0) / done)))
}
