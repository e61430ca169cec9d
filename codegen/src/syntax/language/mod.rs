//! The description language as types, a file for each section.
//!
//! The doc comments inside `maps!` are for users: they become the schema and `docs/keys.md`.

mod board;
mod chain;
mod choices;
mod coupling;
mod declare;
mod description;
mod output;
mod quantities;
mod registers;
mod rules;
mod sensor;
mod serial;
mod timing;

pub use board::{Board, BoardBus, StepPin, Wire};
pub use chain::{BlackLoop, Chain, Ends, Noise, Operand, Spread, Stage};
pub use choices::{
    Access, Answer, Bursts, Clamp, Coding, Color, Each, Edge, Effect, Host, Level, Polarity,
    Recoding, Region, Shows, Unit,
};
pub use coupling::{ClampMode, ClampWidth, Coupling};
pub use description::{Clock, Description};
pub use output::{Delay, Mode, Output, Programmed, Sequence};
pub use quantities::{Law, Quantity, Term};
pub use registers::{Field, Joined, Lock, Register, Value};
pub use rules::{PowerDown, Rule};
pub use sensor::{Run, Sensor, Window};
pub use serial::{ReadPath, Serial, Sharing, Step};
pub use timing::{BusTiming, Limit, Mark, PixelTiming, Sample, Signal};
