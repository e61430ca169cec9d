//! Descriptors of the pixel side: the signals that clock a part or a sensor, and their limits.
//!
//! Start at [`Timing`] for a part and at [`Sensor`] for a sensor. Each has its own [`Waves`], in
//! which a *signal* and a *mark* are places in that value's lists. Times are in picoseconds.

mod case;
mod limit;
mod sampling;
mod sensor;
mod signal;

pub use case::{Case, Situation};
pub use limit::{Force, Length, Limit, Measure, Steady, Waves, nanos};
pub use sampling::{Bus, Sample, Timing};
pub use sensor::{Elements, Output, Sensor, Shows, Window};
pub use signal::{Count, Event, Instant, Mark, Polarity, Region, Role, Shape, Signal};

pub use crate::color::Color;
pub use crate::describe::bits::{Bits, Test};
pub use crate::describe::port::Level;
