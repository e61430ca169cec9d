//! Names for the units of plain numbers, so that a generated description reads as if it were typed.

/// A voltage.
pub const fn microvolts(amount: i32) -> i32 {
    amount
}

/// A gain or a factor, in millionths of a volt per volt or of a decibel.
pub const fn millionths(amount: i32) -> i32 {
    amount
}

/// A noise, in thousandths of an ADC code RMS.
pub const fn millicodes(amount: u32) -> u32 {
    amount
}

/// A delay on the pixel bus.
pub const fn words(count: u32) -> u32 {
    count
}

/// A clock rate.
pub const fn hertz(rate: u32) -> u32 {
    rate
}

/// A clock rate of whole kilohertz.
pub const fn kilohertz(rate: u32) -> u32 {
    rate.saturating_mul(1_000)
}

/// A clock rate of whole megahertz.
pub const fn megahertz(rate: u32) -> u32 {
    rate.saturating_mul(1_000_000)
}

/// The range of one code of a field.
pub const fn code(code: u32) -> (u32, u32) {
    (code, code)
}

/// A range of a field's codes, with both ends in it.
pub const fn codes(lowest: u32, highest: u32) -> (u32, u32) {
    (lowest, highest)
}
