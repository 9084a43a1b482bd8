//! What an import left out or assumed, for the user to check.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::Path;

#[derive(Debug, Default)]
pub struct Summary {
    /// For each file, what its columns were taken for.
    readings: Vec<String>,
    /// Counts by kind of thing, such as "ways".
    kept: BTreeMap<&'static str, usize>,
    /// Counts by kind of thing and reason.
    dropped: BTreeMap<(&'static str, &'static str), usize>,
    /// Guesses and oddities that did not stop the import.
    pub notes: Vec<String>,
}

impl Summary {
    pub fn keep(&mut self, things: &'static str, count: usize) {
        *self.kept.entry(things).or_default() += count;
    }

    pub(super) fn leave_out(&mut self, things: &'static str, reason: &'static str) {
        self.leave_out_many(things, reason, 1);
    }

    pub(super) fn leave_out_many(&mut self, things: &'static str, reason: &'static str, count: usize) {
        if count > 0 {
            *self.dropped.entry((things, reason)).or_default() += count;
        }
    }

    /// `choices` are such as `cost = "length"`.
    pub(super) fn name_columns(&mut self, path: &Path, choices: &[String]) {
        self.readings.push(format!("{}: {}", path.display(), choices.join(", ")));
    }

    /// Adds the counts of another part of the same import.
    pub fn absorb(&mut self, other: Self) {
        for (things, count) in other.kept {
            self.keep(things, count);
        }
        for (cause, count) in other.dropped {
            *self.dropped.entry(cause).or_default() += count;
        }
        self.readings.extend(other.readings);
        self.notes.extend(other.notes);
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.readings.is_empty() {
            writeln!(f, "Columns")?;
        }
        for reading in &self.readings {
            writeln!(f, "  {reading}")?;
        }
        writeln!(f, "Kept")?;
        for (things, count) in self.kept.iter().filter(|&(_, &count)| count > 0) {
            writeln!(f, "{count:>10} {things}")?;
        }
        if !self.dropped.is_empty() {
            writeln!(f, "Dropped")?;
        }
        for ((things, reason), count) in &self.dropped {
            writeln!(f, "{count:>10} {things}: {reason}")?;
        }
        Ok(())
    }
}
