//! Which instructions this processor has, and the way into the code for each.

use super::job::Job;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
use super::neon;
use super::recipe::{ANY, Recipe};
use super::transpose::{FEWEST_PLANES, SIDE, TILE};
#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
use super::{avx2, vbmi};
use crate::word::Word;

/// A set of instructions. A value proves that this processor has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    Scalar,
    Neon,
    Avx2,
    Vbmi,
}

/// Whether x86 features are there: asked of the processor with `std`, and of the build without.
macro_rules! has {
    ($($feature:tt),*) => {{
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        let has = $(std::arch::is_x86_feature_detected!($feature))&&*;
        #[cfg(not(all(target_arch = "x86_64", feature = "std")))]
        let has = cfg!(all(target_arch = "x86_64", $(target_feature = $feature),*));
        has
    }};
}

impl Kernel {
    /// No vector instructions.
    pub const SCALAR: Self = Self(Set::Scalar);

    /// Each set of vector instructions, fastest first, and whether this processor has it.
    #[inline(always)]
    fn sets() -> [(Set, bool); 3] {
        let neon = ANY && cfg!(target_arch = "aarch64");
        [
            (Set::Vbmi, has!("avx512bw", "avx512vbmi")),
            (Set::Avx2, has!("avx2")),
            (Set::Neon, neon),
        ]
    }

    /// Those that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::sets()
            .into_iter()
            .filter(|(_, has)| *has)
            .map(|(set, _)| Self(set))
            .chain([Self::SCALAR])
    }

    /// The fastest that this processor has.
    #[inline(always)]
    pub fn best() -> Self {
        if ANY {
            Self::available().next().unwrap_or(Self::SCALAR)
        } else {
            Self::SCALAR
        }
    }

    /// Its name, for a report.
    pub fn name(self) -> &'static str {
        match self.0 {
            Set::Scalar => "scalar",
            Set::Neon => "NEON",
            Set::Avx2 => "AVX2",
            Set::Vbmi => "AVX-512 VBMI",
        }
    }

    /// Runs plain code that the compiler vectorises by itself, built for these instructions.
    /// `work` must be `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize(self, work: impl FnOnce()) {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            Set::Vbmi => unsafe { vbmi::run_with(work) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { avx2::run_with(work) },
            _ => work(),
        }
    }

    /// Decodes the first pixels into one interleaved output or into planes, and returns how many.
    #[inline(always)]
    pub(crate) fn decode<W: Word>(
        self,
        recipe: &Recipe,
        words: &[W],
        outputs: &mut [&mut [u16]],
    ) -> usize {
        if !ANY || self == Self::SCALAR {
            return 0;
        }
        // SAFETY: a word is a `u8` or a `u16`, so these are initialised bytes with no padding.
        let bytes =
            unsafe { core::slice::from_raw_parts(words.as_ptr().cast::<u8>(), size_of_val(words)) };
        if outputs.len() >= FEWEST_PLANES {
            self.decode_by_tiles(recipe, bytes, outputs)
        } else {
            self.gather(recipe, bytes, outputs)
        }
    }

    /// As `decode`, into many planes.
    fn decode_by_tiles(self, recipe: &Recipe, bytes: &[u8], planes: &mut [&mut [u16]]) -> usize {
        let pixel_bytes = recipe.stride * recipe.scale();
        let width = planes.first().map_or(0, |plane| plane.len());
        let most = TILE.checked_div(planes.len()).unwrap_or(0);
        let mut tile = [0; TILE + SIDE];
        let mut done = 0;
        loop {
            let pixels = most.min(width - done);
            let input = bytes.get(done * pixel_bytes..(done + pixels) * pixel_bytes);
            let samples = tile.get_mut(..pixels * planes.len()).unwrap_or_default();
            let decoded = self.gather(recipe, input.unwrap_or_default(), &mut [samples]);
            match self.to_planes(&tile, decoded, planes, done) {
                0 => return done,
                copied => done += copied,
            }
        }
    }

    /// As [`to_planes`](super::transpose::to_planes).
    fn to_planes(self, tile: &[u16], pixels: usize, planes: &mut [&mut [u16]], at: usize) -> usize {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has, and
            // AVX-512 includes AVX2.
            Set::Vbmi | Set::Avx2 => unsafe { avx2::to_planes(tile, pixels, planes, at) },
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Set::Neon => neon::to_planes(tile, pixels, planes, at),
            _ => 0,
        }
    }

    /// As `decode`, with a gather for each output vector.
    #[inline(always)]
    fn gather(self, recipe: &Recipe, bytes: &[u8], outputs: &mut [&mut [u16]]) -> usize {
        let Some(job) = Job::new(recipe, bytes, outputs) else {
            return 0;
        };
        match self.0 {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            Set::Vbmi => unsafe { vbmi::decode(&job) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { avx2::decode(&job) },
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Set::Neon => neon::decode(&job),
            _ => 0,
        }
    }
}
