//! Plain descriptors of a part, and the arithmetic on them.
//!
//! Generated crates spell these as constants; the `afe` command builds them at run time. They are
//! the contract between the generator and this crate, and no part of the stable interface.
//! Generated code fills in from a struct's `BASE` what a description leaves out.
//!
//! Start at [`Chip`], which holds all the others. They refer to each other by index: a *slot* is a
//! place in [`Chip::slots`], and likewise a clock, a channel, a mode or a quantity.
//!
//! An *image* is the settings of a whole chip as bytes: [`Chip::cell`] little-endian bytes for each
//! stored slot, then one byte for the output mode. Bytes let one `const fn` serve every part.

pub mod bits;
pub mod board;
pub mod burst;
pub mod chain;
pub mod chip;
pub mod frame;
mod image;
pub mod mode;
mod page;
pub mod pixel;
pub mod port;
pub mod power;
pub mod quantity;
pub mod recoding;
pub mod rule;
pub mod sequence;
pub(crate) mod slices;
pub mod slot;
pub mod spelling;
pub mod time;

pub use bits::{Bits, Field, Test};
pub use burst::Burst;
pub use chain::{BlackLoop, Chain, End, Source, Spread, Stage, Transfer};
pub use chip::{Chip, Paging, Step};
pub use frame::{FrameFormat, Request, Run};
pub use mode::{Layout, Mode, Piece};
pub use port::{Answer, Edge, Latch, Level, Pins, Port, Read, Sharing};
pub use power::PowerDown;
pub use quantity::{Law, Quantity, Switch, Term};
pub use recoding::Recoding;
pub use rule::{Lock, Rule};
pub use sequence::{Line, Sequence};
pub use slot::{Access, Slot};
pub use time::{Clock, Time, Timing};

pub use crate::coding::{Coding, ones};
pub use crate::units::Unit;
