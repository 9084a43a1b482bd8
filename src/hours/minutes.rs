//! Sets of minutes on a wall clock, counted from a day's midnight.

use std::ops::Range;

pub const DAY: u16 = 24 * 60;

/// Ascending ranges, none of them empty and no two touching.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Minutes(Vec<Range<u16>>);

impl Minutes {
    pub fn whole_day() -> Self {
        Self::from_iter(std::iter::once(0..DAY))
    }

    pub fn ranges(&self) -> &[Range<u16>] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, minute: u16) -> bool {
        self.0.iter().any(|range| range.contains(&minute))
    }

    pub fn insert(&mut self, mut range: Range<u16>) {
        if range.is_empty() {
            return;
        }
        let first = self.0.partition_point(|own| own.end < range.start);
        let beyond = self.0.partition_point(|own| own.start <= range.end);
        if first < beyond {
            range = range.start.min(self.0[first].start)..range.end.max(self.0[beyond - 1].end);
            self.0.drain(first..beyond);
        }
        self.0.insert(first, range);
    }

    pub fn remove(&mut self, range: Range<u16>) {
        let first = self.0.partition_point(|own| own.end <= range.start);
        let beyond = self.0.partition_point(|own| own.start < range.end);
        if range.is_empty() || first >= beyond {
            return;
        }
        let remnants = [self.0[first].start..range.start, range.end..self.0[beyond - 1].end];
        self.0.splice(first..beyond, remnants.into_iter().filter(|remnant| !remnant.is_empty()));
    }

    pub fn with(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|range| self.insert(range.clone()));
        self
    }

    pub fn without(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|range| self.remove(range.clone()));
        self
    }

    pub fn within(self, other: &Self) -> Self {
        let outside = self.clone().without(other);
        self.without(&outside)
    }

    pub fn before_midnight(mut self) -> Self {
        self.remove(DAY..u16::MAX);
        self
    }

    /// What lies past midnight, in the next day's minutes.
    pub fn after_midnight(&self) -> Self {
        self.0.iter().map(|range| range.start.saturating_sub(DAY)..range.end.saturating_sub(DAY)).collect()
    }
}

impl FromIterator<Range<u16>> for Minutes {
    fn from_iter<Ranges: IntoIterator<Item = Range<u16>>>(ranges: Ranges) -> Self {
        let mut minutes = Self::default();
        ranges.into_iter().for_each(|range| minutes.insert(range));
        minutes
    }
}
