//! A set of a query's needs.

use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Sub};

pub const MAX_NEEDS: usize = 16;

/// Needs are numbered from 0 up to `MAX_NEEDS`. `|`, `&` and `-` are union, intersection and difference.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NeedSet(u16);

impl NeedSet {
    pub const EMPTY: Self = Self(0);

    #[inline]
    pub fn of(need: usize) -> Self {
        Self(1 << need)
    }

    /// The needs of a query that has this many.
    pub fn all(count: usize) -> Self {
        Self(((1u32 << count) - 1) as u16)
    }

    /// Bit `n` stands for need `n`.
    #[inline]
    pub fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    #[inline]
    pub fn bits(self) -> u16 {
        self.0
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn contains(self, need: usize) -> bool {
        self.intersects(Self::of(need))
    }

    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    #[inline]
    pub fn with(self, need: usize) -> Self {
        self | Self::of(need)
    }

    #[inline]
    pub fn without(self, need: usize) -> Self {
        self - Self::of(need)
    }

    #[inline]
    pub fn insert(&mut self, need: usize) {
        *self = self.with(need);
    }

    /// The members that pass a test.
    #[inline]
    pub fn filter(self, mut keep: impl FnMut(usize) -> bool) -> Self {
        self.iter().filter(|&need| keep(need)).collect()
    }

    /// In ascending order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let need = (rest != 0).then(|| rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            need
        })
    }
}

impl FromIterator<usize> for NeedSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(needs: I) -> Self {
        needs.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl BitOr for NeedSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for NeedSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for NeedSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOrAssign for NeedSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAndAssign for NeedSet {
    #[inline]
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl fmt::Debug for NeedSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_set().entries(self.iter()).finish()
    }
}
