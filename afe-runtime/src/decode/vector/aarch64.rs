//! NEON.

use core::arch::aarch64::*;

use super::generic::{self, Vector, methods};
use super::job::{self, Job};
use super::recipe::WIDEST;

pub fn neon(job: &Job<'_>) -> usize {
    // SAFETY: this module is only built for processors with NEON.
    unsafe { job.decode::<uint8x16_t>() }
}

impl Vector for uint8x16_t {
    const GROUP_BYTES: usize = 16;
    const GROUPS: usize = 1;
    type Pick = Self;
    type Shift = int16x8_t;

    methods! { "neon":
        pack(first: Self, second: Self) -> Self = vsliq_n_u8::<4>(vuzp2q_u8(first, second), vuzp1q_u8(first, second));
        load(groups: [*const u8; 2]) -> Self = vld1q_u8(groups[0]);
        from_lanes(lanes: &[u16; WIDEST]) -> Self = vld1q_u8(lanes.as_ptr().cast());
        splat(lane: u16) -> Self = vreinterpretq_u8_u16(vdupq_n_u16(lane));
        pick(index: Self, load: Self, number: u8) -> Self = vornq_u8(index, vceqq_u8(load, vdupq_n_u8(number)));
        merge(so_far: Option<Self>, loaded: Self, _index: Self, pick: Self) -> Self = match so_far {
            Some(so_far) => vqtbx1q_u8(so_far, loaded, pick),
            None => vqtbl1q_u8(loaded, pick),
        };
        and(a: Self, b: Self) -> Self = vandq_u8(a, b);
        or(a: Self, b: Self) -> Self = vorrq_u8(a, b);
        shift_by(left: i8) -> int16x8_t = vdupq_n_s16(left.into());
        shift(lanes: Self, by: int16x8_t) -> Self = vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(lanes), by));
        store(lanes: Self, to: *mut u16) -> () = vst1q_u8(to.cast(), lanes);
        stream(lanes: Self, to: *mut u16) -> () = vst1q_u8(to.cast(), lanes);
        fence() -> () = ();
        prefetch(_at: *const u8) -> () = ();
        prefetch_far(_at: *const u8) -> () = ();
    }
}
