//! NEON.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "`Vector` asks of its caller all that an intrinsic needs"
)]

use core::arch::aarch64::*;

use super::form::Form;
use super::generic::{self, Vector};
use super::job::Job;
use super::pass::Pass;
use super::recipe::WIDEST;
use super::transpose::{self, Zip};

pub fn decode(job: &Job<'_>) -> usize {
    // SAFETY: this module is only built for processors with NEON.
    unsafe { job.decode::<uint8x16_t>() }
}

/// As [`transpose::to_planes`].
pub fn to_planes(tile: &[u16], pixels: usize, planes: &mut [&mut [u16]], at: usize) -> usize {
    // SAFETY: this module is only built for processors with NEON.
    unsafe { transpose::to_planes::<uint8x16_t>(tile, pixels, planes, at) }
}

impl Zip for uint8x16_t {
    #[inline(always)]
    unsafe fn zip(a: Self, b: Self) -> [Self; 2] {
        let zipped = vzipq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b));
        [
            vreinterpretq_u8_u16(zipped.0),
            vreinterpretq_u8_u16(zipped.1),
        ]
    }
}

impl Vector for uint8x16_t {
    const GROUP_BYTES: usize = 16;
    const GROUPS: usize = 1;
    type Pick = Self;
    type Shift = int16x8_t;

    #[inline(always)]
    unsafe fn pack(first: Self, second: Self) -> Self {
        vsliq_n_u8::<4>(vuzp2q_u8(first, second), vuzp1q_u8(first, second))
    }

    #[inline(always)]
    unsafe fn load(groups: [*const u8; 2]) -> Self {
        vld1q_u8(groups[0])
    }

    #[inline(always)]
    unsafe fn from_lanes(lanes: &[u16; WIDEST]) -> Self {
        vld1q_u8(lanes.as_ptr().cast())
    }

    #[inline(always)]
    unsafe fn splat(lane: u16) -> Self {
        vreinterpretq_u8_u16(vdupq_n_u16(lane))
    }

    #[inline(always)]
    unsafe fn pick(index: Self, load: Self, number: u8) -> Self {
        vornq_u8(index, vceqq_u8(load, vdupq_n_u8(number)))
    }

    #[inline(always)]
    unsafe fn merge(so_far: Option<Self>, loaded: Self, _index: Self, pick: Self) -> Self {
        match so_far {
            Some(so_far) => vqtbx1q_u8(so_far, loaded, pick),
            None => vqtbl1q_u8(loaded, pick),
        }
    }

    #[inline(always)]
    unsafe fn and(a: Self, b: Self) -> Self {
        vandq_u8(a, b)
    }

    #[inline(always)]
    unsafe fn or(a: Self, b: Self) -> Self {
        vorrq_u8(a, b)
    }

    #[inline(always)]
    unsafe fn xor(a: Self, b: Self) -> Self {
        veorq_u8(a, b)
    }

    #[inline(always)]
    unsafe fn multiply(a: Self, b: Self) -> Self {
        vreinterpretq_u8_u16(vmulq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b)))
    }

    #[inline(always)]
    unsafe fn from_gray(lanes: Self) -> Self {
        let lanes = vreinterpretq_u16_u8(lanes);
        let lanes = veorq_u16(lanes, vshrq_n_u16::<8>(lanes));
        let lanes = veorq_u16(lanes, vshrq_n_u16::<4>(lanes));
        let lanes = veorq_u16(lanes, vshrq_n_u16::<2>(lanes));
        let lanes = veorq_u16(lanes, vshrq_n_u16::<1>(lanes));
        vreinterpretq_u8_u16(lanes)
    }

    #[inline(always)]
    unsafe fn shift_by(left: i8) -> int16x8_t {
        vdupq_n_s16(left.into())
    }

    #[inline(always)]
    unsafe fn shift(lanes: Self, by: int16x8_t) -> Self {
        let shifted = vshlq_u16(vreinterpretq_u16_u8(lanes), by);
        vreinterpretq_u8_u16(shifted)
    }

    #[inline(always)]
    unsafe fn store(lanes: Self, to: *mut u16) {
        vst1q_u8(to.cast(), lanes);
    }

    #[inline(always)]
    unsafe fn stream(lanes: Self, to: *mut u16) {
        vst1q_u8(to.cast(), lanes);
    }

    #[inline(always)]
    unsafe fn fence() {}

    #[inline(always)]
    unsafe fn prefetch(_at: *const u8) {}

    #[inline(always)]
    unsafe fn prefetch_far(_at: *const u8) {}

    #[target_feature(enable = "neon")]
    #[inline(never)]
    unsafe fn run<F: Form, const LOADS: usize, const OUT: usize, const SHARED: bool>(
        pass: &Pass<'_>,
    ) {
        generic::blocks::<Self, F, LOADS, OUT, SHARED>(pass);
    }
}
