//! The model, as a test makes and questions it.

use core::cell::RefCell;

use super::board::Board;
use super::power::Power;
use super::violation::{Injected, Violation};
use crate::clocks::Clocks;
use crate::part::Part;

/// One chip of the part `P`, on a board of its own.
#[derive(Debug)]
pub struct Model<P: Part>(pub(super) RefCell<Board<P>>);

impl<P: Part> Model<P> {
    /// A typical chip that has just been powered. Bits with no known reset value hold junk.
    #[must_use]
    pub fn new(clocks: Clocks<P>) -> Self {
        Self(RefCell::new(Board::new(clocks)))
    }

    /// No method calls out while it holds the board, so this borrow is the only one.
    pub(super) fn with<T: Default>(&self, act: impl FnOnce(&mut Board<P>) -> T) -> T {
        match self.0.try_borrow_mut() {
            Ok(mut board) => act(&mut board),
            Err(_) => T::default(),
        }
    }

    /// One step, which is not taken if it is the one that fails.
    pub(super) fn step<T>(&self, act: impl FnOnce(&mut Board<P>) -> T) -> Result<T, Injected> {
        let done = self.with(|board| {
            board.step().ok()?;
            Some(act(board))
        });
        done.ok_or(Injected)
    }

    /// Straps a part whose port can be on pins of its own to share the pixel bus instead.
    #[must_use]
    pub fn sharing_pins(mut self) -> Self {
        self.0.get_mut().share_pins();
        self
    }

    /// Puts a resistor between the host's output and a two-way data pin, so that both may drive.
    #[must_use]
    pub fn with_data_resistor(mut self) -> Self {
        self.0.get_mut().data_resistor = true;
        self
    }

    /// What the chip holds at an address; `None` if nothing is stored there.
    pub fn register(&self, address: u32) -> Option<u32> {
        self.with(|board| board.chip.register(address))
    }

    /// Changes a register behind the driver's back. Returns whether one is stored at that address.
    pub fn corrupt(&self, address: u32, value: u32) -> bool {
        self.with(|board| board.chip.corrupt(address, value))
    }

    /// Takes the power away and gives it back.
    pub fn power_cycle(&self) {
        self.with(|board| {
            board.chip.power_on();
            board.power = Power::AWAKE;
        });
    }

    /// How many frames have been latched.
    pub fn frames(&self) -> usize {
        self.with(|board| board.frames)
    }

    /// Virtual time, in nanoseconds.
    pub fn now(&self) -> u64 {
        self.with(|board| board.now)
    }

    /// The first violation since this was last called, if there was any.
    ///
    /// # Errors
    /// That violation.
    pub fn check(&self) -> Result<(), Violation> {
        let violation = self.with(|board| board.violation.take());
        violation.map_or(Ok(()), Err)
    }

    /// Lets so many steps pass, and makes the next one fail with [`Injected`]. A step is one call
    /// on a pin, or one byte on SPI. `None` calls a planned failure off.
    pub fn fail_after(&self, steps: Option<usize>) {
        self.with(|board| board.steps_left = steps);
    }

    /// The waveform so far, as the text of a VCD file.
    #[cfg(feature = "std")]
    pub fn vcd(&self) -> std::string::String {
        self.with(|board| board.recording.vcd(P::CHIP, board.now))
    }
}
