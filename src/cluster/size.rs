//! How much work a batch is, judged without doing it.

use crate::shard::Request;

/// Decides where a shard runs a batch, and how long a coordinator waits before it hedges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BatchSize {
    /// Under a millisecond or so: too little to be worth a change of thread.
    Small,
    Medium,
    /// A tenth of a second or more.
    Large,
}

impl BatchSize {
    /// What finding one site, or copying one label, costs in cells of a distance matrix.
    const CELLS_PER_SITE: usize = 16;

    pub fn of(request: &Request) -> Self {
        let cells = match request {
            Request::Labels(wanted) => wanted.len() * Self::CELLS_PER_SITE,
            Request::Places(query) => {
                let sites: usize = query.cursors.iter().map(|cursor| cursor.count as usize).sum();
                let keywords: usize = query.needs.iter().map(Vec::len).sum();
                (sites + keywords).saturating_mul(Self::CELLS_PER_SITE)
            }
            Request::Distances { sources, targets } => sources.len().saturating_mul(targets.len()),
        };
        match cells {
            ..=16_384 => Self::Small,
            16_385..=1_048_576 => Self::Medium,
            _ => Self::Large,
        }
    }
}
