//! What a scanner needs of the generated board, and of the HAL.

use core::sync::atomic::{AtomicBool, AtomicU32};

use crate::decode::Plan;
use crate::describe::board::Program;
use crate::units::Hertz;
use crate::word::Word;

/// One board. Each generated board calls its own `Spec`, and only generated code implements this.
pub trait Board: 'static {
    /// What one word of the bus is captured as.
    type Word: Word;
    #[doc(hidden)]
    const PROGRAM: &'static Program;
    #[doc(hidden)]
    const DECODER: &'static Plan<Self::Word>;
    /// The words in a line.
    #[doc(hidden)]
    const WORDS: usize;
    /// As many cells as the program needs.
    #[doc(hidden)]
    fn memory() -> &'static [AtomicU32];
    #[doc(hidden)]
    fn is_scanning() -> &'static AtomicBool;
}

/// A whole PIO block that is out of reset, the board's pins, and DMA.
///
/// The pins of the bus must have their inputs enabled. DMA moves 32 bits at a time, as the FIFO
/// asks, and must go from the end of one slice to the next with no help from the processor.
pub trait Hardware {
    /// The rate of the system clock.
    fn system_clock(&self) -> Hertz;

    /// Reads the block's register that is so many bytes from its first.
    fn read(&mut self, offset: u16) -> u32;

    /// Writes such a register.
    fn write(&mut self, offset: u16, value: u32);

    /// Gives the block each GPIO whose bit is set.
    fn connect(&mut self, pins: u32);

    /// Starts to send `script` to a state machine, again and again.
    fn feed(&mut self, machine: u8, script: &'static [AtomicU32]);

    /// Starts to fill the two buffers in turn from a state machine, again and again. They are
    /// equally long.
    fn drain(&mut self, machine: u8, buffers: [&'static [AtomicU32]; 2]);

    /// Ends both of those, if they have begun.
    fn stop_transfers(&mut self);

    /// Waits until a buffer has been filled since this last returned. It may return early, so with
    /// no interrupt it can just yield.
    async fn buffer_filled(&mut self);
}
