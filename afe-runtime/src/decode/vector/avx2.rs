//! AVX2.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "`Vector` asks of its caller all that an intrinsic needs"
)]

use core::arch::x86_64::*;

use super::instructions::Vector;
use super::job::{self, Job};
use super::transpose::Zip;
use crate::decode::correction::Correction;

/// # Safety
/// The processor must have AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn decode(job: &Job<'_>, outputs: &mut [&mut [u16]]) -> usize {
    // SAFETY: the caller's promise.
    unsafe { job.decode::<__m256i, __m256i>(outputs) }
}

impl Zip for __m256i {
    #[inline(always)]
    unsafe fn zip(a: Self, b: Self) -> [Self; 2] {
        [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)]
    }
}

/// Runs plain code that is inlined here, and so built with these instructions.
#[target_feature(enable = "avx2")]
pub fn run_with(work: impl FnOnce()) {
    work();
}

/// As [`job::correct`].
#[target_feature(enable = "avx2")]
pub fn correct(correction: &Correction<'_>, samples: &mut [u16]) -> usize {
    // SAFETY: this function has the instructions.
    unsafe { job::correct::<__m256i>(correction, samples) }
}

/// Shifts are of 32-bit lanes, the narrowest that AVX2 can shift by a vector.
impl Vector for __m256i {
    const GROUP_BYTES: usize = 16;
    const GROUPS: usize = 2;

    #[inline(always)]
    unsafe fn pack(first: Self, second: Self, pin: u8) -> Self {
        let down = Self::splat(pin.into());
        let nibbles = _mm256_set1_epi8(0xF);
        let weights = _mm256_set1_epi16(0x0110);
        let first = Self::and(Self::shift_right(first, down), nibbles);
        let second = Self::and(Self::shift_right(second, down), nibbles);
        let first = _mm256_maddubs_epi16(first, weights);
        let second = _mm256_maddubs_epi16(second, weights);
        _mm256_packus_epi16(first, second)
    }

    #[inline(always)]
    unsafe fn load(groups: [*const u8; 2]) -> Self {
        _mm256_loadu2_m128i(groups[1].cast(), groups[0].cast())
    }

    #[inline(always)]
    unsafe fn load_lanes(from: *const u16) -> Self {
        _mm256_loadu_si256(from.cast())
    }

    #[inline(always)]
    unsafe fn splat(two_lanes: u32) -> Self {
        _mm256_set1_epi32(two_lanes as i32)
    }

    #[inline(always)]
    unsafe fn pick(places: Self, loads: Self, load: u8) -> Self {
        let is_own = _mm256_cmpeq_epi8(loads, _mm256_set1_epi8(load as i8));
        _mm256_blendv_epi8(_mm256_set1_epi8(-1), places, is_own)
    }

    #[inline(always)]
    unsafe fn shuffle(loaded: Self, pick: Self) -> Self {
        _mm256_shuffle_epi8(loaded, pick)
    }

    #[inline(always)]
    unsafe fn merge(so_far: Self, loaded: Self, pick: Self) -> Self {
        _mm256_or_si256(so_far, _mm256_shuffle_epi8(loaded, pick))
    }

    #[inline(always)]
    unsafe fn and(a: Self, b: Self) -> Self {
        _mm256_and_si256(a, b)
    }

    #[inline(always)]
    unsafe fn or(a: Self, b: Self) -> Self {
        _mm256_or_si256(a, b)
    }

    #[inline(always)]
    unsafe fn xor(a: Self, b: Self) -> Self {
        _mm256_xor_si256(a, b)
    }

    #[inline(always)]
    unsafe fn multiply(a: Self, b: Self) -> Self {
        _mm256_mullo_epi16(a, b)
    }

    #[inline(always)]
    unsafe fn from_gray(lanes: Self) -> Self {
        let lanes = Self::xor(lanes, _mm256_srli_epi16::<8>(lanes));
        let lanes = Self::xor(lanes, _mm256_srli_epi16::<4>(lanes));
        let lanes = Self::xor(lanes, _mm256_srli_epi16::<2>(lanes));
        Self::xor(lanes, _mm256_srli_epi16::<1>(lanes))
    }

    #[inline(always)]
    unsafe fn correct(samples: Self, dark: Self, factors: Self, max: Self) -> Self {
        let signal = _mm256_subs_epu16(samples, dark);
        let high = _mm256_mulhi_epu16(signal, factors);
        let low = _mm256_mullo_epi16(signal, factors);
        // The high half goes three bits left by sums, since no shift saturates.
        let high = _mm256_adds_epu16(high, high);
        let high = _mm256_adds_epu16(high, high);
        let high = _mm256_adds_epu16(high, high);
        // The low half goes 13 bits right, rounded.
        let low = _mm256_mulhrs_epi16(_mm256_srli_epi16::<1>(low), _mm256_set1_epi16(8));
        _mm256_min_epu16(_mm256_adds_epu16(high, low), max)
    }

    #[inline(always)]
    unsafe fn shift_left(lanes: Self, by: Self) -> Self {
        _mm256_sllv_epi32(lanes, by)
    }

    #[inline(always)]
    unsafe fn shift_right(lanes: Self, by: Self) -> Self {
        _mm256_srlv_epi32(lanes, by)
    }

    #[inline(always)]
    unsafe fn store(lanes: Self, to: *mut u16) {
        _mm256_storeu_si256(to.cast(), lanes);
    }

    #[inline(always)]
    unsafe fn stream(lanes: Self, to: *mut u16) {
        _mm256_stream_si256(to.cast(), lanes);
    }

    #[inline(always)]
    unsafe fn fence() {
        _mm_sfence();
    }

    #[inline(always)]
    unsafe fn prefetch(at: *const u8) {
        _mm_prefetch::<_MM_HINT_T0>(at.cast());
    }

    #[inline(always)]
    unsafe fn prefetch_far(at: *const u8) {
        _mm_prefetch::<_MM_HINT_T1>(at.cast());
    }

    #[target_feature(enable = "avx2")]
    #[inline(never)]
    unsafe fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
