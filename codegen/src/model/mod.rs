//! One checked part, sensor or board: its descriptors, and the names and words that go with them.

mod board;
mod codes;
mod coupling;
mod fault;
mod field;
mod lookup;
mod named;
mod part;
mod register;
mod sensor;

pub use board::{Board, BoardBus, Drive, Places, StepPin, Wire, Wiring};
pub use coupling::{ClampMode, ClampTime, ClampWidth, Coupling};
pub use fault::Fault;
pub use field::{Field, Joined, Kind, Role, Variant};
pub use lookup::{Registers, Target};
pub use named::Named;
pub use part::{Mode, Part, PixelSide, Quantity};
pub use register::{Elements, Register};
pub use sensor::Sensor;

pub use crate::syntax::Assumption;

pub use crate::syntax::Host;
