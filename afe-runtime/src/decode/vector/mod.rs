//! Vector kernels. They follow the layout, whatever part it came from.
//!
//! Each 16-bit lane of an output vector *gathers* two bytes of its sample, by shuffling a few loads
//! of the input. Masks and shifts, the *terms*, then move the bits into place. A sample in three or
//! four words takes two gathers. Layouts beyond that are left to the scalar code.
#![allow(unsafe_code, reason = "vector kernels")]
#![allow(
    dead_code,
    unused_variables,
    reason = "a processor without vectors uses only `Kernel::Scalar`"
)]

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
mod aarch64;
mod generic;
mod job;
mod recipe;
#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
mod x86_64;

pub(super) use recipe::Recipe;

use super::Word;

/// Whether this build has any vector kernel.
const ANY: bool = cfg!(any(
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
    all(
        target_arch = "x86_64",
        any(feature = "std", target_feature = "avx2")
    )
));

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

#[allow(missing_docs)]
impl Kernel {
    pub const SCALAR: Self = Self(Set::Scalar);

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

    #[inline(always)]
    pub fn best() -> Self {
        if ANY {
            Self::available().next().unwrap_or(Self::SCALAR)
        } else {
            Self::SCALAR
        }
    }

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
            Set::Vbmi => unsafe { x86_64::with_vbmi(work) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { x86_64::with_avx2(work) },
            _ => work(),
        }
    }

    /// Decodes the first pixels into one interleaved output or into planes, and returns how many.
    #[inline(always)]
    pub(super) fn decode<W: Word>(
        self,
        recipe: &Recipe,
        words: &[W],
        outputs: &mut [&mut [u16]],
    ) -> usize {
        if !ANY {
            return 0;
        }
        // SAFETY: a word is a `u8` or a `u16`, so these are initialised bytes with no padding.
        let bytes =
            unsafe { core::slice::from_raw_parts(words.as_ptr().cast::<u8>(), size_of_val(words)) };
        let Some(job) = job::Job::new(recipe, bytes, outputs) else {
            return 0;
        };
        match self.0 {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            Set::Vbmi => unsafe { x86_64::vbmi(&job) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { x86_64::avx2(&job) },
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Set::Neon => aarch64::neon(&job),
            _ => 0,
        }
    }
}
