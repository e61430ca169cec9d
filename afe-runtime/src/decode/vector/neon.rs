//! NEON.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "`Vector` asks of its caller all that an intrinsic needs"
)]

use core::arch::aarch64::*;

use super::instructions::Vector;
use super::job::{self, Job};
use super::transpose::Zip;
use crate::decode::correction::Correction;

pub fn decode(job: &Job<'_>, outputs: &mut [&mut [u16]]) -> usize {
    // SAFETY: this module is only built for processors with NEON.
    unsafe { job.decode::<uint8x16_t, uint8x16_t>(outputs) }
}

/// As [`job::correct`].
pub fn correct(correction: &Correction<'_>, samples: &mut [u16]) -> usize {
    // SAFETY: this module is only built for processors with NEON.
    unsafe { job::correct::<uint8x16_t>(correction, samples) }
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

    #[inline(always)]
    unsafe fn pack(first: Self, second: Self, pin: u8) -> Self {
        let down = vdupq_n_s8(-(pin as i8));
        let earlier = vshlq_u8(vuzp1q_u8(first, second), down);
        let later = vshlq_u8(vuzp2q_u8(first, second), down);
        vsliq_n_u8::<4>(later, earlier)
    }

    #[inline(always)]
    unsafe fn load(groups: [*const u8; 2]) -> Self {
        vld1q_u8(groups[0])
    }

    #[inline(always)]
    unsafe fn load_lanes(from: *const u16) -> Self {
        vld1q_u8(from.cast())
    }

    #[inline(always)]
    unsafe fn splat(two_lanes: u32) -> Self {
        vreinterpretq_u8_u32(vdupq_n_u32(two_lanes))
    }

    #[inline(always)]
    unsafe fn pick(places: Self, loads: Self, load: u8) -> Self {
        let in_load = vandq_u8(places, vdupq_n_u8(0xF));
        vornq_u8(in_load, vceqq_u8(loads, vdupq_n_u8(load)))
    }

    #[inline(always)]
    unsafe fn shuffle(loaded: Self, pick: Self) -> Self {
        vqtbl1q_u8(loaded, pick)
    }

    #[inline(always)]
    unsafe fn merge(so_far: Self, loaded: Self, pick: Self) -> Self {
        vqtbx1q_u8(so_far, loaded, pick)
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
    unsafe fn correct(samples: Self, dark: Self, factors: Self, max: Self) -> Self {
        let signal = vqsubq_u16(vreinterpretq_u16_u8(samples), vreinterpretq_u16_u8(dark));
        let factors = vreinterpretq_u16_u8(factors);
        let low = vmull_u16(vget_low_u16(signal), vget_low_u16(factors));
        let high = vmull_high_u16(signal, factors);
        let rounded = vqrshrn_high_n_u32::<13>(vqrshrn_n_u32::<13>(low), high);
        vreinterpretq_u8_u16(vminq_u16(rounded, vreinterpretq_u16_u8(max)))
    }

    #[inline(always)]
    unsafe fn shift_left(lanes: Self, by: Self) -> Self {
        let shifted = vshlq_u32(vreinterpretq_u32_u8(lanes), vreinterpretq_s32_u8(by));
        vreinterpretq_u8_u32(shifted)
    }

    #[inline(always)]
    unsafe fn shift_right(lanes: Self, by: Self) -> Self {
        let leftward = vnegq_s32(vreinterpretq_s32_u8(by));
        vreinterpretq_u8_u32(vshlq_u32(vreinterpretq_u32_u8(lanes), leftward))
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
    unsafe fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
