//! Which instructions this processor has, and the way into the code for each.

use super::job::Job;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
use super::neon;
use super::recipe::{ANY, Recipe};
use super::tuning::Tuning;
#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
use super::{avx2, vbmi};
use crate::decode::correction::Correction;
use crate::word::Word;

/// A set of instructions, and how it treats memory. A value proves that this processor has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel {
    set: Set,
    tuning: Tuning,
    /// The size of job that it is tuned for at the least.
    job_bytes: usize,
}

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
    pub const SCALAR: Self = Self {
        set: Set::Scalar,
        tuning: Tuning::Plain,
        job_bytes: 0,
    };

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
            .map(|(set, _)| Self {
                set,
                tuning: Tuning::detect(),
                job_bytes: 0,
            })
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
        match self.set {
            Set::Scalar => "scalar",
            Set::Neon => "NEON",
            Set::Avx2 => "AVX2",
            Set::Vbmi => "AVX-512 VBMI",
        }
    }

    /// The same with the tuning for other makers' processors, so that a benchmark can compare.
    pub fn retuned(self) -> Self {
        let tuning = match self.tuning {
            Tuning::Plain => Tuning::Intel,
            Tuning::Intel => Tuning::Plain,
        };
        Self { tuning, ..self }
    }

    /// The same, for pieces of a job that has so many bytes of input or of output in all.
    #[inline(always)]
    pub fn for_job(self, bytes: usize) -> Self {
        Self {
            job_bytes: self.job_bytes.max(bytes),
            ..self
        }
    }

    /// Runs plain code that the compiler vectorises by itself, built for these instructions.
    /// `work` must be `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize(self, work: impl FnOnce()) {
        match self.set {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            Set::Vbmi => unsafe { vbmi::run_with(work) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { avx2::run_with(work) },
            _ => work(),
        }
    }

    /// Corrects the first samples of a line, and returns how many.
    #[inline(always)]
    pub(crate) fn correct(self, correction: &Correction<'_>, samples: &mut [u16]) -> usize {
        match self.set {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            Set::Vbmi => unsafe { vbmi::correct(correction, samples) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { avx2::correct(correction, samples) },
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Set::Neon => neon::correct(correction, samples),
            _ => 0,
        }
    }

    /// Decodes the first pixels into one interleaved output or into planes, and returns how many.
    /// `corrections` has one for each output, or none.
    #[inline(always)]
    pub(crate) fn decode<W: Word>(
        self,
        recipe: &Recipe,
        words: &[W],
        outputs: &mut [&mut [u16]],
        corrections: &[Correction<'_>],
    ) -> usize {
        if !ANY || self.set == Set::Scalar {
            return 0;
        }
        // SAFETY: a word is a `u8` or a `u16`, so these are initialised bytes with no padding.
        let input =
            unsafe { core::slice::from_raw_parts(words.as_ptr().cast::<u8>(), size_of_val(words)) };
        let is_slow = !corrections.is_empty() || recipe.is_slow();
        let job = Job {
            recipe,
            input,
            corrections,
            memory: self.tuning.memory(self.job_bytes, is_slow),
        };
        match self.set {
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            Set::Vbmi => unsafe { vbmi::decode(&job, outputs) },
            #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
            // SAFETY: as above.
            Set::Avx2 => unsafe { avx2::decode(&job, outputs) },
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Set::Neon => neon::decode(&job, outputs),
            _ => 0,
        }
    }
}
