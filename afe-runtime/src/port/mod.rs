//! A board's clocks as values for a port of pins.
//!
//! A generated board has a [`Table`]. Give its values to a timer with DMA or to a USB bridge, or
//! let a [`Player`] set them pin by pin.

mod table;

mod player;

pub use player::{PlayError, Player};
pub use table::{Run, Table};
