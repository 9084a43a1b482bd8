//! The table in docs/operations.md.

use crate::generator::Tally;
use crate::resources::Usage;

/// One load, over all rounds.
pub struct Row {
    name: String,
    pub tally: Tally,
    pub usage: Usage,
    /// How many queries would have been answered at each round's peak.
    answers_at_peak: f64,
}

impl Row {
    pub fn new(name: String) -> Self {
        Self { name, tally: Tally::default(), usage: Usage::default(), answers_at_peak: 0.0 }
    }

    pub fn add(&mut self, round: Tally, peak_per_second: f64) {
        self.answers_at_peak += peak_per_second * round.seconds;
        self.tally.add(round);
    }
}

pub fn print(rows: &[Row]) {
    println!(
        "| Load | Seconds | Sent/s | Answered/s | Of the peak | p50 ms | p99 ms | Refused | p99 ms to refuse \
         | Failed | Servers' CPU ms an answer | Servers' MB | Generator's cores |\n|{}",
        " --- |".repeat(13)
    );
    for Row { name, tally, usage, answers_at_peak } in rows {
        let (sent, answered) = (tally.sent() as f64, tally.answered.len() as f64);
        let cells = [
            name.clone(),
            format!("{:.0}", tally.seconds),
            format!("{:.0}", sent / tally.seconds),
            format!("{:.0}", tally.answered_per_second()),
            format!("{:.0}%", 100.0 * answered / answers_at_peak),
            percentile(&tally.answered, 50),
            percentile(&tally.answered, 99),
            format!("{:.1}%", 100.0 * tally.refused.len() as f64 / sent),
            percentile(&tally.refused, 99),
            tally.faults.values().sum::<usize>().to_string(),
            format!("{:.2}", 1e3 * usage.servers_cpu_seconds / answered),
            format!("{:.0}", usage.megabytes),
            format!("{:.2}", usage.own_cpu_seconds / tally.seconds),
        ];
        println!("| {} |", cells.join(" | "));
    }
}

fn percentile(milliseconds: &[f32], percent: usize) -> String {
    if milliseconds.is_empty() {
        return "–".to_owned();
    }
    let rank = (milliseconds.len() * percent).div_ceil(100) - 1;
    format!("{:.1}", milliseconds.to_vec().select_nth_unstable_by(rank, f32::total_cmp).1)
}
