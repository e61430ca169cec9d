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
