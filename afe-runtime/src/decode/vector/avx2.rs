//! AVX2.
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
use super::transpose::{self, Zip};

/// # Safety
/// The processor must have AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn decode(job: &Job<'_>) -> usize {
    // SAFETY: the caller's promise.
    unsafe { job.decode::<__m256i>() }
}

/// As [`transpose::to_planes`].
#[target_feature(enable = "avx2")]
pub fn to_planes(tile: &[u16], pixels: usize, planes: &mut [&mut [u16]], at: usize) -> usize {
    // SAFETY: this function has the instructions.
    unsafe { transpose::to_planes::<__m256i>(tile, pixels, planes, at) }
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

/// Shifts are of 32-bit lanes, the narrowest that AVX2 can shift by a vector.
impl Vector for __m256i {
    const GROUP_BYTES: usize = 16;
    const GROUPS: usize = 2;
    type Pick = Self;
    type Shift = (Self, Self);

    #[inline(always)]
    unsafe fn pack(first: Self, second: Self) -> Self {
        let nibbles = _mm256_set1_epi8(0xF);
        let weights = _mm256_set1_epi16(0x0110);
        let first = _mm256_maddubs_epi16(_mm256_and_si256(first, nibbles), weights);
        let second = _mm256_maddubs_epi16(_mm256_and_si256(second, nibbles), weights);
        _mm256_packus_epi16(first, second)
    }

    #[inline(always)]
    unsafe fn load(groups: [*const u8; 2]) -> Self {
        _mm256_loadu2_m128i(groups[1].cast(), groups[0].cast())
    }

    #[inline(always)]
    unsafe fn from_lanes(lanes: &[u16; WIDEST]) -> Self {
        _mm256_loadu_si256(lanes.as_ptr().cast())
    }

    #[inline(always)]
    unsafe fn splat(lane: u16) -> Self {
        _mm256_set1_epi16(lane as i16)
    }

    #[inline(always)]
    unsafe fn pick(index: Self, load: Self, number: u8) -> Self {
        let is_own = _mm256_cmpeq_epi8(load, _mm256_set1_epi8(number as i8));
        _mm256_blendv_epi8(_mm256_set1_epi8(-1), index, is_own)
    }

    #[inline(always)]
    unsafe fn merge(so_far: Option<Self>, loaded: Self, _index: Self, pick: Self) -> Self {
        match so_far {
            Some(so_far) => _mm256_or_si256(so_far, _mm256_shuffle_epi8(loaded, pick)),
            None => _mm256_shuffle_epi8(loaded, pick),
        }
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
    unsafe fn shift_by(left: i8) -> (Self, Self) {
        let leftward = _mm256_set1_epi32(left.max(0).into());
        let rightward = _mm256_set1_epi32((-left).max(0).into());
        (leftward, rightward)
    }

    #[inline(always)]
    unsafe fn shift(lanes: Self, by: (Self, Self)) -> Self {
        _mm256_srlv_epi32(_mm256_sllv_epi32(lanes, by.0), by.1)
    }

    #[inline(always)]
    unsafe fn shift_right(lanes: Self, by: (Self, Self)) -> Self {
        _mm256_srlv_epi32(lanes, by.1)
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
    unsafe fn run<F: Form, const LOADS: usize, const OUT: usize, const SHARED: bool>(
        pass: &Pass<'_>,
    ) {
        generic::blocks::<Self, F, LOADS, OUT, SHARED>(pass);
    }
}
