//! Progress of long jobs, drawn on standard error when that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar that counts up to `total` and disappears when dropped.
pub fn bar(task: &str, total: usize) -> ProgressBar {
    styled(ProgressBar::new(total as u64), "{msg:28} {wide_bar} {percent:>3}% {elapsed}", task)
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
