//! The pixel side of the model: the pins that clock it, a sensor, and the words that come of both.

mod imager;
mod pipeline;
mod side;
mod state;

pub use imager::Spot;
pub use side::{NoSuchPin, PixelPin, PixelSide};
