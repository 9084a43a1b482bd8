//! Keeps a queue short by its delay.
//!
//! A queue is there to absorb bursts. One that stays long only makes every answer late, since its calls
//! are served no faster for it. So, as in CoDel, a long queue is let be for a moment, and then refused
//! any more. Its delay is foreseen from the pace of the last turns and not measured at its head, where
//! it would show only once many times too much had been let in.

use std::time::{Duration, Instant};

/// How long a queue may be too long and still be taken for a burst.
const BURST: Duration = Duration::from_millis(100);
/// For this long after a refusal, a queue that grows again is the same overload and no new burst.
const AFTERMATH: Duration = Duration::from_secs(1);
/// About how many turns the mean is taken over.
const TURNS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Wait,
    Refuse,
    /// What was taken for a burst is still in the queue, and its oldest call must go too.
    RefuseAndEvict,
}

pub struct Backlog {
    /// How many calls run at once.
    width: usize,
    target: Duration,
    mean_turn: Duration,
    too_long_since: Option<Instant>,
    last_refusal: Option<Instant>,
}

impl Backlog {
    pub fn new(width: usize, target: Duration) -> Self {
        Self { width, target, mean_turn: Duration::ZERO, too_long_since: None, last_refusal: None }
    }

    pub fn record_turn(&mut self, turn: Duration) {
        self.mean_turn = (self.mean_turn * (TURNS - 1) + turn) / TURNS;
    }

    /// What becomes of a call that arrives with so many ahead of it.
    pub fn judge(&mut self, queued: usize, now: Instant) -> Verdict {
        let fitting = self.fitting_length();
        if queued < fitting {
            self.too_long_since = None;
            return Verdict::Wait;
        }
        let too_long_for = now - *self.too_long_since.get_or_insert(now);
        if too_long_for < BURST && self.last_refusal.is_none_or(|refusal| now - refusal >= AFTERMATH) {
            return Verdict::Wait;
        }
        self.last_refusal = Some(now);
        if queued / 2 > fitting { Verdict::RefuseAndEvict } else { Verdict::Refuse }
    }

    /// As many calls as get their turn within the target, by Little's law. However slow they are, each
    /// running call may have a successor, or its thread would stand idle until the next arrival.
    fn fitting_length(&self) -> usize {
        let turns_in_target = self.target.div_duration_f64(self.mean_turn).max(1.0);
        (self.width as f64 * turns_in_target) as usize
    }
}

#[cfg(test)]
mod tests;
