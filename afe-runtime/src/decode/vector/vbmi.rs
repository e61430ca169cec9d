//! AVX-512 VBMI.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "`Vector` asks of its caller all that an intrinsic needs"
)]

use core::arch::x86_64::*;

use super::instructions::Vector;
use super::job::{self, Job};
use crate::decode::correction::Correction;

/// The truth table of `if a { b } else { c }`.
const SELECT: i32 = 0xCA;

/// The places of the even bytes of two vectors.
const EVEN_BYTES: [u8; 64] = {
    let mut places = [0; 64];
    let mut index = 0;
    while index < places.len() {
        places[index] = 2 * index as u8;
        index += 1;
    }
    places
};

/// # Safety
/// The processor must have AVX-512 BW and VBMI.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub unsafe fn decode(job: &Job<'_>, outputs: &mut [&mut [u16]]) -> usize {
    // SAFETY: the caller's promise, and AVX-512 includes AVX2.
    unsafe { job.decode::<__m512i, __m256i>(outputs) }
}

/// Runs plain code that is inlined here, and so built with these instructions.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn run_with(work: impl FnOnce()) {
    work();
}

/// As [`job::correct`].
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn correct(correction: &Correction<'_>, samples: &mut [u16]) -> usize {
    // SAFETY: this function has the instructions.
    unsafe { job::correct::<__m512i>(correction, samples) }
}

impl Vector for __m512i {
    const GROUP_BYTES: usize = 64;
    const GROUPS: usize = 1;

    #[inline(always)]
    unsafe fn pack(first: Self, second: Self, pin: u8) -> Self {
        let even = _mm512_loadu_si512(EVEN_BYTES.as_ptr().cast());
        let odd = Self::or(even, _mm512_set1_epi8(1));
        let earlier = _mm512_permutex2var_epi8(first, even, second);
        let later = _mm512_permutex2var_epi8(first, odd, second);
        // A product, since shifts and shuffles wait for the same units.
        let high = Self::multiply(earlier, _mm512_set1_epi16(16i16.wrapping_shr(pin.into())));
        let low = Self::shift_right(later, Self::splat(pin.into()));
        _mm512_ternarylogic_epi32::<SELECT>(_mm512_set1_epi8(0xF), low, high)
    }

    #[inline(always)]
    unsafe fn load(groups: [*const u8; 2]) -> Self {
        _mm512_loadu_si512(groups[0].cast())
    }

    #[inline(always)]
    unsafe fn load_lanes(from: *const u16) -> Self {
        _mm512_loadu_si512(from.cast())
    }

    #[inline(always)]
    unsafe fn splat(two_lanes: u32) -> Self {
        _mm512_set1_epi32(two_lanes as i32)
    }

    /// Every byte keeps its place. The top bit marks those that this load has.
    #[inline(always)]
    unsafe fn pick(places: Self, loads: Self, load: u8) -> Self {
        let is_own = _mm512_cmpeq_epi8_mask(loads, _mm512_set1_epi8(load as i8));
        _mm512_mask_add_epi8(places, is_own, places, _mm512_set1_epi8(i8::MIN))
    }

    #[inline(always)]
    unsafe fn shuffle(loaded: Self, pick: Self) -> Self {
        _mm512_permutexvar_epi8(pick, loaded)
    }

    #[inline(always)]
    unsafe fn merge(so_far: Self, loaded: Self, pick: Self) -> Self {
        _mm512_mask_permutexvar_epi8(so_far, _mm512_movepi8_mask(pick), pick, loaded)
    }

    #[inline(always)]
    unsafe fn shuffle_two(loaded: [Self; 2], picks: [Self; 2]) -> Self {
        _mm512_permutex2var_epi8(loaded[0], picks[0], loaded[1])
    }

    #[inline(always)]
    unsafe fn and(a: Self, b: Self) -> Self {
        _mm512_and_si512(a, b)
    }

    #[inline(always)]
    unsafe fn or(a: Self, b: Self) -> Self {
        _mm512_or_si512(a, b)
    }

    #[inline(always)]
    unsafe fn xor(a: Self, b: Self) -> Self {
        _mm512_xor_si512(a, b)
    }

    #[inline(always)]
    unsafe fn multiply(a: Self, b: Self) -> Self {
        _mm512_mullo_epi16(a, b)
    }

    #[inline(always)]
    unsafe fn from_gray(lanes: Self) -> Self {
        let lanes = Self::xor(lanes, _mm512_srli_epi16::<8>(lanes));
        let lanes = Self::xor(lanes, _mm512_srli_epi16::<4>(lanes));
        let lanes = Self::xor(lanes, _mm512_srli_epi16::<2>(lanes));
        Self::xor(lanes, _mm512_srli_epi16::<1>(lanes))
    }

    #[inline(always)]
    unsafe fn correct(samples: Self, dark: Self, factors: Self, max: Self) -> Self {
        let signal = _mm512_subs_epu16(samples, dark);
        let high = _mm512_mulhi_epu16(signal, factors);
        let low = _mm512_mullo_epi16(signal, factors);
        // The high half goes three bits left by sums, since no shift saturates.
        let high = _mm512_adds_epu16(high, high);
        let high = _mm512_adds_epu16(high, high);
        let high = _mm512_adds_epu16(high, high);
        // The low half goes 13 bits right, rounded.
        let low = _mm512_mulhrs_epi16(_mm512_srli_epi16::<1>(low), _mm512_set1_epi16(8));
        _mm512_min_epu16(_mm512_adds_epu16(high, low), max)
    }

    #[inline(always)]
    unsafe fn shift_left(lanes: Self, by: Self) -> Self {
        _mm512_sllv_epi32(lanes, by)
    }

    #[inline(always)]
    unsafe fn shift_right(lanes: Self, by: Self) -> Self {
        _mm512_srlv_epi32(lanes, by)
    }

    #[inline(always)]
    unsafe fn store(lanes: Self, to: *mut u16) {
        _mm512_storeu_si512(to.cast(), lanes);
    }

    #[inline(always)]
    unsafe fn stream(lanes: Self, to: *mut u16) {
        _mm512_stream_si512(to.cast(), lanes);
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

    #[target_feature(enable = "avx512bw,avx512vbmi")]
    #[inline(never)]
    unsafe fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
