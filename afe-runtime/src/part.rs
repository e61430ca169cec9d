//! The traits that tie generated types to the runtime. Use them in bounds; only generated code
//! implements them.

use core::fmt::Debug;

use crate::describe::chip::Chip;
use crate::describe::pixel::Timing;
use crate::word::Word;

/// A byte array of some length.
#[doc(hidden)]
pub trait Bytes: Copy + Debug + Eq + AsRef<[u8]> + AsMut<[u8]> {
    const ZERO: Self;
}

impl<const N: usize> Bytes for [u8; N] {
    const ZERO: Self = [0; N];
}

/// One part. Each generated crate calls its own `Spec`.
pub trait Part: Copy + Debug + Eq + 'static {
    /// The part's channels.
    type Channel: Copy + Debug + Eq + 'static;
    /// Every channel, in order.
    const CHANNELS: &'static [Self::Channel];

    #[doc(hidden)]
    const CHIP: &'static Chip<'static>;
    /// It is apart from `CHIP`, so that firmware which does not use it does not link it.
    #[doc(hidden)]
    const TIMING: Option<&'static Timing<'static>> = None;
    #[doc(hidden)]
    type Image: Bytes;
    /// One bit for each flag of the shadow.
    #[doc(hidden)]
    type Flags: Bytes;
    /// The period of each clock.
    #[doc(hidden)]
    type Periods: Bytes;
    #[doc(hidden)]
    const INIT: Self::Image;
}

/// A part whose frames a plain chip select can end.
#[diagnostic::on_unimplemented(
    message = "a plain chip select cannot latch this part's frames",
    note = "use `Latched` with `wires::Bus`, and give it the latch pin"
)]
pub trait HasSelect: Part {}

/// A part that can take its frames as whole bytes.
#[diagnostic::on_unimplemented(
    message = "this part's frames are not whole bytes, and it does not allow padding",
    note = "use `Latched` with `wires::BitBang`"
)]
pub trait TakesBytes: Part {}

/// A part that answers reads on a serial pin.
#[diagnostic::on_unimplemented(message = "this part does not answer reads on a serial pin")]
pub trait ReadsSerially: Part {}

/// A part that answers reads on a pin other than its data input.
#[diagnostic::on_unimplemented(
    message = "this part answers reads on its data pin",
    note = "use `wires::TwoWay`"
)]
pub trait HasDataOut: ReadsSerially {}

/// A part that answers reads on the pixel bus.
#[diagnostic::on_unimplemented(message = "this part has no read-back mode on its pixel bus")]
pub trait ReadsOnBus: Part {}

/// A part whose serial pins are pixel-bus pins, except while a gate pin frees them.
#[diagnostic::on_unimplemented(message = "this part has no gate pin that frees its serial pins")]
pub trait SharesByGate: Part {}

/// A part whose serial pins can be pixel-bus pins, except while it is selected.
#[diagnostic::on_unimplemented(message = "this part's select does not free pins of its pixel bus")]
pub trait SharesBySelect: Part {}

/// An output mode of the part `P`: one of the types in a generated `modes` module.
pub trait Mode<P: Part> {
    /// What one word of the bus is captured as: `u8` up to eight pins, else `u16`.
    type Word: Word;
    #[doc(hidden)]
    const INDEX: usize;
}

/// The value of a register.
pub trait Register: Copy {
    /// The part that it belongs to.
    type Part: Part;
    /// The slots of every register of this type.
    #[doc(hidden)]
    const SLOTS: core::ops::Range<usize>;
    /// The bits that have setters, or that the chip sets.
    #[doc(hidden)]
    const FIELDS: u32;
    #[doc(hidden)]
    fn from_raw(raw: u32) -> Self;
    #[doc(hidden)]
    fn raw(self) -> u32;
}

/// What can be done with a register: the last parameter of a [`Handle`](crate::Handle).
pub mod access {
    /// It can be read and written.
    #[derive(Debug)]
    pub enum ReadWrite {}
    /// It can be written, and the shadow remembers it.
    #[derive(Debug)]
    pub enum WriteOnly {}
    /// It can only be read.
    #[derive(Debug)]
    pub enum ReadOnly {}
    /// A write acts on the chip or on other registers, and is not itself stored.
    #[derive(Debug)]
    pub enum Command {}

    /// Registers that can be written.
    #[diagnostic::on_unimplemented(message = "this register is read-only")]
    pub trait Writable {
        #[doc(hidden)]
        const STORED: bool = true;
    }
    impl Writable for ReadWrite {}
    impl Writable for WriteOnly {}
    impl Writable for Command {
        const STORED: bool = false;
    }

    /// Registers that the shadow remembers.
    #[diagnostic::on_unimplemented(message = "the shadow holds no copy of this register")]
    pub trait Stored: Writable {}
    impl Stored for ReadWrite {}
    impl Stored for WriteOnly {}

    /// Registers that can be read.
    #[diagnostic::on_unimplemented(message = "this register cannot be read")]
    pub trait Readable {}
    impl Readable for ReadWrite {}
    impl Readable for ReadOnly {}
}
