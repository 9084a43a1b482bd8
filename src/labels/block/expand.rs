//! Turns a pattern back into entries, a group of eight outer hubs at a time.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::Unpacked;
use crate::labels::Hub;
use crate::labels::simd::LANES;
use crate::network::Cost;

/// The type of a block's numbers.
pub trait Number: Copy + Into<u32> + TryFrom<u32> + FromBytes + IntoBytes + Immutable {
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Number for u16 {}
impl Number for u32 {}

/// Outer hubs, with the bits that tell which of them one label has.
#[derive(Clone, Copy)]
pub struct Groups<'a> {
    pub hubs: &'a [[Hub; LANES]],
    pub least_costs: &'a [[Cost; LANES]],
    pub bits: &'a [u8],
}

impl<'a> Groups<'a> {
    #[inline]
    pub fn split_at(self, at: usize) -> (Self, Self) {
        let Self { hubs, least_costs, bits } = self;
        (
            Self { hubs: &hubs[..at], least_costs: &least_costs[..at], bits: &bits[..at] },
            Self { hubs: &hubs[at..], least_costs: &least_costs[at..], bits: &bits[at..] },
        )
    }

    #[inline]
    fn iter(self) -> impl Iterator<Item = ((&'a [Hub; LANES], &'a [Cost; LANES]), &'a u8)> {
        self.hubs.iter().zip(self.least_costs).zip(self.bits)
    }
}

pub trait Expand: Copy {
    /// Appends the entries whose bits are set, and takes their excesses off the front of `excesses`.
    /// There must be room for all the groups' hubs, and eight numbers to spare after the excesses.
    fn expand<N: Number>(self, groups: Groups, shift: Cost, excesses: &mut &[N], label: &mut Unpacked);
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Expand for Portable {
    #[inline]
    fn expand<N: Number>(self, groups: Groups, shift: Cost, excesses: &mut &[N], label: &mut Unpacked) {
        for ((hubs, least_costs), &bits) in groups.iter() {
            let mut unread = bits;
            while unread != 0 {
                let lane = unread.trailing_zeros() as usize;
                label.push(hubs[lane], least_costs[lane] + shift + excesses[0].into());
                *excesses = &excesses[1..];
                unread &= unread - 1;
            }
        }
    }
}

/// Proof that the processor has AVX2 and POPCNT.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub struct Avx2(());

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }
}

#[cfg(target_arch = "x86_64")]
impl Expand for Avx2 {
    #[inline]
    fn expand<N: Number>(self, groups: Groups, shift: Cost, excesses: &mut &[N], label: &mut Unpacked) {
        // SAFETY: only `detect` makes an `Avx2`.
        unsafe { avx2(groups, shift, excesses, label) }
    }
}

/// Writes all eight lanes of each group, with the label's own entries first. The next group overwrites
/// the rest.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
fn avx2<N: Number>(groups: Groups, shift: Cost, excesses: &mut &[N], label: &mut Unpacked) {
    use std::arch::x86_64::*;

    use zerocopy::transmute;

    use crate::labels::simd::avx2::to_front;

    let shift = _mm256_set1_epi32(shift as i32);
    let (all_hubs, all_costs) = (&mut label.hubs[..], &mut label.costs[..]);
    let (mut len, mut unread) = (label.len, *excesses);
    for ((&hubs, &least_costs), &bits) in groups.iter() {
        let next = unread[..LANES].as_bytes();
        let excess = match size_of::<N>() {
            2 => _mm256_cvtepu16_epi32(__m128i::read_from_bytes(next).expect("eight numbers of 16 bits")),
            _ => __m256i::read_from_bytes(next).expect("eight numbers of 32 bits"),
        };
        let hubs = to_front(transmute!(hubs), bits);
        let costs =
            _mm256_add_epi32(to_front(transmute!(least_costs), bits), _mm256_add_epi32(excess, shift));
        all_hubs[len..][..LANES].as_mut_bytes().copy_from_slice(hubs.as_bytes());
        all_costs[len..][..LANES].as_mut_bytes().copy_from_slice(costs.as_bytes());
        len += bits.count_ones() as usize;
        unread = &unread[bits.count_ones() as usize..];
    }
    (label.len, *excesses) = (len, unread);
}
