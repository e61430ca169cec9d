//! A board's clocks and capture on one PIO block of an RP2040 or RP2350.
//!
//! A generated board names its [`Scanner`]. That needs [`Hardware`], which the module `embassy`
//! gives with the feature `embassy-rp`. For another HAL, implement that trait.
//!
//! The four state machines make the signals and read the bus, and DMA feeds and empties them. The
//! processor has one write to do for each line.

mod error;
mod hardware;

mod block;
mod line;

mod scanner;

#[cfg(all(feature = "embassy-rp", target_arch = "arm", target_os = "none"))]
pub mod embassy;

pub use error::ScanError;
pub use hardware::{Board, Hardware};
pub use line::Line;
pub use scanner::Scanner;
