//! Limits on a description. Each is far above any real chip, and keeps a refusal quick.

/// Bytes in a file.
pub const FILE_BYTES: usize = 4 << 20;
/// Levels of nesting.
pub const DEPTH: usize = 32;
/// Keys and values, with every alias written out.
pub const NODES: usize = 1_000_000;
/// Bytes of keys and values, with every alias written out.
pub const TEXT_BYTES: usize = 16 << 20;
/// Parts in a family.
pub const PARTS: usize = 64;
/// Register addresses in a part.
pub const ADDRESSES: usize = 16_384;
/// Fields in a register.
pub const FIELDS: usize = 64;
/// Channels in a part.
pub const CHANNELS: usize = 16;
/// Clocks in a part.
pub const CLOCKS: usize = 4;
/// A rule holds its modes as the bits of a `u64`.
pub const MODES: usize = 64;
/// Quantities in a part.
pub const QUANTITIES: usize = 64;
/// Of rules, and of sequences, joined values and start-up steps.
pub const LIST: usize = 1_024;
/// Characters in a name.
pub const NAME_CHARS: usize = 64;
/// Combinations of a quantity's coarse terms, which a search goes through one by one.
pub const COMBINATIONS: i64 = 4_096;
/// Messages shown for one file.
pub const MESSAGES: usize = 200;
/// The most that a chain may amplify, at any stage. At its end this is in full scales for a volt.
pub const CHAIN_GAIN: f64 = 100_000.0;
/// The most that a chain's offsets may come to: in volts at any stage, and in full scales at its
/// end.
pub const CHAIN_OFFSET: f64 = 100_000.0;
/// Limits of the pixel side, with each list of events written out.
pub const PIXEL_LIMITS: usize = 128;
/// Cases of one signal, mark, sample or bus.
pub const CASES: usize = 64;
/// Edges that a mark counts.
pub const MARK_COUNT: u64 = 4_096;
/// Cycles of a sensor's clock in a pixel.
pub const CYCLES: i128 = 16;
/// Elements in a line, on each output.
pub const ELEMENTS: u64 = 1 << 17;
/// Runs of elements in a line.
pub const RUNS: usize = 16;
/// AFEs on the same clocks.
pub const AFES: u64 = 8;
/// The highest number of a host's pin.
pub const PIN: u64 = 1_023;
/// Ticks in a pixel.
pub const PIXEL_TICKS: i64 = 1 << 24;
/// Periods that the solver tries, one after another.
pub const PERIODS_TRIED: usize = 1 << 14;
/// Orders of the edges that the solver tries for one period.
pub const ORDERS_TRIED: usize = 1 << 16;
/// An exposure, in seconds.
pub const EXPOSURE_SECONDS: i64 = 3_600;
