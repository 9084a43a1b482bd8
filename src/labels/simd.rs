//! Choosing SIMD instructions at run time.

/// How many costs fit an AVX2 register.
pub const LANES: usize = 8;

/// Runs `work`, compiled for AVX2 if this processor has it. Only code that is inlined into `work` gains,
/// so mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn widest<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Asks for some cache lines from the start of `words` on. Their number is fixed, as a loop over the true
/// length would be mispredicted just when the misses should overlap.
#[inline(always)]
pub fn prefetch<const LINES: usize>(words: &[u32]) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..LINES {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch reads nothing, so any address will do.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(words.as_ptr().wrapping_byte_add(64 * line).cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = words;
}

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2 {
    //! What the hand-written AVX2 kernels share.

    use std::arch::x86_64::*;

    use super::LANES;

    /// For each set of lanes, as a bit mask, those lanes in order.
    static MEMBERS: [[u8; LANES]; 256] = {
        let (mut table, mut at) = ([[0; LANES]; 256], 0);
        while at < 256 * LANES {
            let (set, lane) = (at / LANES, at % LANES);
            let position = (set & ((1usize << lane) - 1)).count_ones() as usize;
            table[set][position] = lane as u8;
            at += 1;
        }
        table
    };

    /// Moves the lanes whose bits are set in `kept` to the front, in order. The others hold anything.
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn to_front(lanes: __m256i, kept: u8) -> __m256i {
        let members = _mm_cvtsi64_si128(i64::from_le_bytes(MEMBERS[usize::from(kept)]));
        _mm256_permutevar8x32_epi32(lanes, _mm256_cvtepu8_epi32(members))
    }

    /// All ones in the first `count` lanes.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn first_lanes(count: usize) -> __m256i {
        _mm256_cmpgt_epi32(
            _mm256_set1_epi32(count.min(LANES) as i32),
            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
        )
    }

    /// The first eight words, with `padding` for any that are missing.
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn load(words: &[u32], padding: u32) -> __m256i {
        let present = first_lanes(words.len());
        // SAFETY: a masked load touches only the lanes in `present`, which lie within `words`.
        let loaded = unsafe { _mm256_maskload_epi32(words.as_ptr().cast(), present) };
        _mm256_blendv_epi8(_mm256_set1_epi32(padding as i32), loaded, present)
    }

    /// Overwrites the first eight words, or as many as there are.
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn store(lanes: __m256i, words: &mut [u32]) {
        // SAFETY: a masked store touches only the chosen lanes, which lie within `words`.
        unsafe { _mm256_maskstore_epi32(words.as_mut_ptr().cast(), first_lanes(words.len()), lanes) };
    }

    /// The values at eight positions. A position past the end reads the last value.
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn gather(values: &[u32], positions: __m256i) -> __m256i {
        let last = values.len().checked_sub(1).expect("there is something to gather").min(i32::MAX as usize);
        let positions = _mm256_min_epu32(positions, _mm256_set1_epi32(last as i32));
        // SAFETY: every position was just clamped to lie within `values`.
        unsafe { _mm256_i32gather_epi32::<4>(values.as_ptr().cast(), positions) }
    }

    /// The greatest lane, as a signed number.
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn greatest(lanes: __m256i) -> i32 {
        let four = _mm_max_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes));
        let two = _mm_max_epi32(four, _mm_shuffle_epi32::<0b01_00_11_10>(four));
        _mm_cvtsi128_si32(_mm_max_epi32(two, _mm_shuffle_epi32::<0b10_11_00_01>(two)))
    }
}
