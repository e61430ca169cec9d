//! How a kernel treats memory. Processors with the same instructions differ in this.

/// Jobs at least this large store past the cache. On a Xeon and on an EPYC, it pays from about here.
const LARGE_BYTES: usize = 8 << 20;

/// What suits one kind of processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    /// Mostly leaves prefetching to the processor. An EPYC loses by it unless the kernel is slow.
    Plain,
    /// A Xeon always gains by prefetching.
    Intel,
}

/// Which line of a large input is asked for while another is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ahead {
    /// The one a page further on.
    InOrder,
    /// One in the next 32 KiB. Neighbouring lines go to eight different pages, since a Xeon's memory
    /// serves several pages at once faster than one.
    ByPages,
}

impl Ahead {
    /// The line to ask for while `line` is read.
    #[inline(always)]
    pub fn of(self, line: *const u8) -> *const u8 {
        match self {
            Self::InOrder => line.wrapping_add(4_096),
            Self::ByPages => line.map_addr(|at| {
                let page = at >> 6 & 7;
                let line_in_page = at >> 9 & 63;
                (at | 0x7FFF).wrapping_add(1 + (page << 12) + (line_in_page << 6))
            }),
        }
    }
}

/// What a kernel does about memory in one job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    /// Whether stores go past the cache.
    pub streams: bool,
    /// How the input is asked for ahead of its use, if it is.
    pub input_ahead: Option<Ahead>,
    /// Whether the output is. A store across two cache lines may stall unless both are at hand.
    pub prefetches_output: bool,
}

impl Memory {
    /// Only loads and stores.
    pub const PLAIN: Self = Self {
        streams: false,
        input_ahead: None,
        prefetches_output: false,
    };
}

impl Tuning {
    /// The tuning for this processor.
    #[inline(always)]
    pub fn detect() -> Self {
        if is_intel() { Self::Intel } else { Self::Plain }
    }

    /// For a job with so many bytes of input or of output. A kernel `is_slow` if it has so much to
    /// do for each load that too few of them are under way to keep memory busy.
    #[inline(always)]
    pub fn memory(self, bytes: usize, is_slow: bool) -> Memory {
        let is_large = bytes >= LARGE_BYTES;
        let ahead = match self {
            Self::Plain => is_slow.then_some(Ahead::InOrder),
            Self::Intel => Some(Ahead::ByPages),
        };
        Memory {
            streams: is_large,
            input_ahead: ahead.filter(|_| is_large),
            prefetches_output: self == Self::Intel,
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
