//! AVX2 and AVX-512 VBMI.

use core::arch::x86_64::*;

use super::generic::{self, Vector, methods};
use super::job::{self, Job};
use super::recipe::WIDEST;

/// # Safety
/// The processor must have AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn avx2(job: &Job<'_>) -> usize {
    // SAFETY: the caller's promise.
    unsafe { job.decode::<__m256i>() }
}

/// # Safety
/// The processor must have AVX-512 BW and VBMI.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub unsafe fn vbmi(job: &Job<'_>) -> usize {
    // SAFETY: the caller's promise.
    unsafe { job.decode::<__m512i>() }
}

#[target_feature(enable = "avx2")]
pub fn with_avx2(work: impl FnOnce()) {
    work();
}

#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn with_vbmi(work: impl FnOnce()) {
    work();
}

/// Shifts are of 32-bit lanes, the narrowest that AVX2 can shift by a vector.
impl Vector for __m256i {
    const GROUP_BYTES: usize = 16;
    const GROUPS: usize = 2;
    type Pick = Self;
    type Shift = (Self, Self);

    methods! { "avx2":
        pack(first: Self, second: Self) -> Self = {
            let (nibbles, weights) = (_mm256_set1_epi8(0xF), _mm256_set1_epi16(0x0110));
            let first = _mm256_maddubs_epi16(_mm256_and_si256(first, nibbles), weights);
            _mm256_packus_epi16(first, _mm256_maddubs_epi16(_mm256_and_si256(second, nibbles), weights))
        };
        load(groups: [*const u8; 2]) -> Self = _mm256_loadu2_m128i(groups[1].cast(), groups[0].cast());
        from_lanes(lanes: &[u16; WIDEST]) -> Self = _mm256_loadu_si256(lanes.as_ptr().cast());
        splat(lane: u16) -> Self = _mm256_set1_epi16(lane as i16);
        pick(index: Self, load: Self, number: u8) -> Self =
            _mm256_blendv_epi8(_mm256_set1_epi8(-1), index, _mm256_cmpeq_epi8(load, _mm256_set1_epi8(number as i8)));
        merge(so_far: Option<Self>, loaded: Self, _index: Self, pick: Self) -> Self = match so_far {
            Some(so_far) => _mm256_or_si256(so_far, _mm256_shuffle_epi8(loaded, pick)),
            None => _mm256_shuffle_epi8(loaded, pick),
        };
        and(a: Self, b: Self) -> Self = _mm256_and_si256(a, b);
        or(a: Self, b: Self) -> Self = _mm256_or_si256(a, b);
        shift_by(left: i8) -> (Self, Self) = (_mm256_set1_epi32(left.max(0).into()), _mm256_set1_epi32((-left).max(0).into()));
        shift(lanes: Self, by: (Self, Self)) -> Self = _mm256_srlv_epi32(_mm256_sllv_epi32(lanes, by.0), by.1);
        shift_right(lanes: Self, by: (Self, Self)) -> Self = _mm256_srlv_epi32(lanes, by.1);
        store(lanes: Self, to: *mut u16) -> () = _mm256_storeu_si256(to.cast(), lanes);
        stream(lanes: Self, to: *mut u16) -> () = _mm256_stream_si256(to.cast(), lanes);
        fence() -> () = _mm_sfence();
        prefetch(at: *const u8) -> () = _mm_prefetch::<_MM_HINT_T0>(at.cast());
        prefetch_far(at: *const u8) -> () = _mm_prefetch::<_MM_HINT_T1>(at.cast());
    }
}

impl Vector for __m512i {
    const GROUP_BYTES: usize = 64;
    const GROUPS: usize = 1;
    type Pick = __mmask64;
    type Shift = Self;

    methods! { "avx512bw,avx512vbmi":
        pack(first: Self, second: Self) -> Self = {
            let (nibbles, weights) = (_mm512_set1_epi8(0xF), _mm512_set1_epi16(0x0110));
            let first = _mm512_maddubs_epi16(_mm512_and_si512(first, nibbles), weights);
            let packed = _mm512_packus_epi16(first, _mm512_maddubs_epi16(_mm512_and_si512(second, nibbles), weights));
            _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed)
        };
        load(groups: [*const u8; 2]) -> Self = _mm512_loadu_si512(groups[0].cast());
        from_lanes(lanes: &[u16; WIDEST]) -> Self = _mm512_loadu_si512(lanes.as_ptr().cast());
        splat(lane: u16) -> Self = _mm512_set1_epi16(lane as i16);
        pick(_index: Self, load: Self, number: u8) -> __mmask64 = _mm512_cmpeq_epi8_mask(load, _mm512_set1_epi8(number as i8));
        merge(so_far: Option<Self>, loaded: Self, index: Self, pick: __mmask64) -> Self = match so_far {
            Some(so_far) => _mm512_mask_permutexvar_epi8(so_far, pick, index, loaded),
            // The bytes that are not this load's are replaced by later ones.
            None => _mm512_permutexvar_epi8(index, loaded),
        };
        and(a: Self, b: Self) -> Self = _mm512_and_si512(a, b);
        or(a: Self, b: Self) -> Self = _mm512_or_si512(a, b);
        shift_by(left: i8) -> Self = _mm512_set1_epi32(left.into());
        shift(lanes: Self, by: Self) -> Self = _mm512_rolv_epi32(lanes, by);
        store(lanes: Self, to: *mut u16) -> () = _mm512_storeu_si512(to.cast(), lanes);
        stream(lanes: Self, to: *mut u16) -> () = _mm512_stream_si512(to.cast(), lanes);
        fence() -> () = _mm_sfence();
        prefetch(at: *const u8) -> () = _mm_prefetch::<_MM_HINT_T0>(at.cast());
        prefetch_far(at: *const u8) -> () = _mm_prefetch::<_MM_HINT_T1>(at.cast());
    }
}
