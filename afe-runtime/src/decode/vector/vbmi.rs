//! AVX-512 VBMI.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "`Vector` asks of its caller all that an intrinsic needs"
)]

use core::arch::x86_64::*;

use super::form::Form;
use super::generic::{self, Vector};
use super::job::Job;
use super::pass::Pass;
use super::recipe::WIDEST;

/// # Safety
/// The processor must have AVX-512 BW and VBMI.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub unsafe fn decode(job: &Job<'_>) -> usize {
    // SAFETY: the caller's promise.
    unsafe { job.decode::<__m512i>() }
}

/// Runs plain code that is inlined here, and so built with these instructions.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn run_with(work: impl FnOnce()) {
    work();
}

impl Vector for __m512i {
    const GROUP_BYTES: usize = 64;
    const GROUPS: usize = 1;
    type Pick = __mmask64;
    type Shift = Self;

    #[inline(always)]
    unsafe fn pack(first: Self, second: Self) -> Self {
        let nibbles = _mm512_set1_epi8(0xF);
        let weights = _mm512_set1_epi16(0x0110);
        let first = _mm512_maddubs_epi16(_mm512_and_si512(first, nibbles), weights);
        let second = _mm512_maddubs_epi16(_mm512_and_si512(second, nibbles), weights);
        let packed = _mm512_packus_epi16(first, second);
        _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed)
    }

    #[inline(always)]
    unsafe fn load(groups: [*const u8; 2]) -> Self {
        _mm512_loadu_si512(groups[0].cast())
    }

    #[inline(always)]
    unsafe fn from_lanes(lanes: &[u16; WIDEST]) -> Self {
        _mm512_loadu_si512(lanes.as_ptr().cast())
    }

    #[inline(always)]
    unsafe fn splat(lane: u16) -> Self {
        _mm512_set1_epi16(lane as i16)
    }

    #[inline(always)]
    unsafe fn pick(_index: Self, load: Self, number: u8) -> __mmask64 {
        _mm512_cmpeq_epi8_mask(load, _mm512_set1_epi8(number as i8))
    }

    #[inline(always)]
    unsafe fn merge(so_far: Option<Self>, loaded: Self, index: Self, pick: __mmask64) -> Self {
        match so_far {
            Some(so_far) => _mm512_mask_permutexvar_epi8(so_far, pick, index, loaded),
            // The bytes that are not this load's are replaced by later ones.
            None => _mm512_permutexvar_epi8(index, loaded),
        }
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
    unsafe fn shift_by(left: i8) -> Self {
        _mm512_set1_epi32(left.into())
    }

    #[inline(always)]
    unsafe fn shift(lanes: Self, by: Self) -> Self {
        _mm512_rolv_epi32(lanes, by)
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
    unsafe fn run<F: Form, const LOADS: usize, const OUT: usize, const SHARED: bool>(
        pass: &Pass<'_>,
    ) {
        generic::blocks::<Self, F, LOADS, OUT, SHARED>(pass);
    }
}
