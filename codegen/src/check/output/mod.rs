//! Each mode's words are as wide as the bus and hold the top bits of a sample.

mod bus;
mod layout;
mod modes;
mod recoding;
mod timing;

pub use bus::adc_bits;
pub use modes::{Output, modes};
