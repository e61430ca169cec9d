//! The analog side of a part.
//!
//! For calibration, `exposure` averages a dark and a white dump. From those, `next_settings` works
//! out gains and offsets, and `calibration` a correction for each pixel. For the input, `clamp`
//! finds how long the clamp closes and `capacitor` sizes the coupling capacitor.

mod calibration;
mod capacitor;
mod clamp;
mod exposure;
mod next_settings;

pub use calibration::{Calibration, DeadSamples};
pub use capacitor::{Circuit, Sizes};
pub use clamp::{ClampWidth, clamp_modes};
pub use exposure::{Averager, Exposure, References};
pub use next_settings::NextSettings;
