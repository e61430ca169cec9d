//! The clock and data wires of a [`Latched`](super::Latched) transport.

mod bit_bang;
mod bus;
mod clocking;
pub(crate) mod pins;
pub(crate) mod traits;
mod two_way;

pub use bit_bang::{BitBang, NoPin};
pub use bus::Bus;
pub use pins::{Inverted, Tristate};
pub use two_way::TwoWay;
