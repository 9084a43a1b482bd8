//! How much work batches are, judged without doing it.

#[cfg(test)]
mod tests;

use std::iter::Sum;
use std::ops::Add;

use crate::network::UNREACHABLE;
use crate::shard::Request;

/// In cells of a distance matrix, or what takes as long.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(usize);

/// Decides where a shard runs a call, and how long a coordinator waits before it hedges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// Too little to be worth a turn in the queue and a change of thread.
    Small,
    Medium,
    Large,
}

impl Work {
    /// The most that several batches may come to in one call. A lone batch has the shard's own limits.
    pub const PER_CALL: Self = Self(1 << 21);

    const PER_BATCH: usize = 128;
    const PER_SITE: usize = 16;
    /// A search that has a bound asks for all sites below it by giving the largest count. They are
    /// seldom more than this, and taking it at its word would make every everyday query a large one.
    const SITES_BELOW_A_BOUND: u32 = 1024;

    pub fn of(request: &Request) -> Self {
        // Labels count by their words, so that the limit on work also limits the size of a message.
        let cells = match request {
            Request::Labels(wanted) => wanted.len() * Self::PER_SITE,
            Request::Places(query) => {
                let most = if query.below < UNREACHABLE { Self::SITES_BELOW_A_BOUND } else { u32::MAX };
                let sites: usize = query.cursors.iter().map(|cursor| cursor.count.min(most) as usize).sum();
                let keywords: usize = query.needs.iter().map(Vec::len).sum();
                (sites + keywords) * Self::PER_SITE + query.ends.bytes() / 4
            }
            Request::Distances { sources, targets } => sources.len() * targets.len() + sources.bytes() / 4,
        };
        Self(Self::PER_BATCH + cells)
    }

    pub fn size(self) -> Size {
        match self.0 {
            ..=16_384 => Size::Small,
            16_385..=1_000_000 => Size::Medium,
            _ => Size::Large,
        }
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sum for Work {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
