//! The pixel side: signals, marks and limits, as a part and a sensor both have them, and then what
//! each has of its own.

mod events;
mod limits;
mod signals;

mod part;
mod sensor;

pub use part::pixel_side;
pub use sensor::sensor;
