//! How a kernel treats memory. Processors with the same instructions differ in this.

/// Jobs at least this large store past the cache. On a Xeon and on an EPYC, it pays from about here.
const LARGE_BYTES: usize = 8 << 20;

/// What suits one kind of processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    /// Leaves prefetching to the processor, since an EPYC only loses by it.
    Plain,
    /// A Xeon gains by prefetching.
    Intel,
}

/// What a kernel does about memory in one job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    /// Whether stores go past the cache.
    pub streams: bool,
    /// Whether the input is asked for ahead of its use.
    pub prefetches_input: bool,
    /// Whether the output is. A store across two cache lines may stall unless both are at hand.
    pub prefetches_output: bool,
}

impl Memory {
    /// Only loads and stores.
    pub const PLAIN: Self = Self {
        streams: false,
        prefetches_input: false,
        prefetches_output: false,
    };
}

impl Tuning {
    /// The tuning for this processor.
    #[inline(always)]
    pub fn detect() -> Self {
        if is_intel() { Self::Intel } else { Self::Plain }
    }

    /// For a job with so many bytes of input or of output.
    #[inline(always)]
    pub fn memory(self, bytes: usize) -> Memory {
        let streams = bytes >= LARGE_BYTES;
        let prefetches = self == Self::Intel;
        Memory {
            streams,
            prefetches_input: prefetches && streams,
            prefetches_output: prefetches,
        }
    }
}

/// The answer is kept, since a virtual machine takes microseconds to give it.
#[cfg(all(target_arch = "x86_64", feature = "std"))]
fn is_intel() -> bool {
    use std::sync::LazyLock;
    static MAKER: LazyLock<u32> = LazyLock::new(|| core::arch::x86_64::__cpuid(0).ebx);
    MAKER.to_le_bytes() == *b"Genu"
}

#[cfg(not(all(target_arch = "x86_64", feature = "std")))]
#[inline(always)]
fn is_intel() -> bool {
    false
}
