// @generated from `mod asynch` in ../streaming.rs. Edit that, and run `cargo xtask gen`.

use super::Streaming;
use crate::error::Error;
use crate::part::Part;
use crate::transport::traits::Blocking;
use crate::transport::traits::blocking::Shares;

impl<P: Part, T: Shares<P>> Streaming<'_, P, T, Blocking> {
    /// Returns the gate pin to its serial level for `ns`, with no one driving the shared
    /// pins. Where the gate also marks lines, this ends one line and starts the next.
    ///
    /// # Errors
    /// If the HAL fails.
    pub fn pulse_gate(&mut self, ns: u32) -> Result<(), Error<T::Error>> {
        self.transport.hold_off().map_err(Error::Transport)?;
        self.transport.pause(ns);
        self.transport.hand_over().map_err(Error::Transport)
    }

    /// Stops the stream now. If this value is only dropped, it stops at the next frame.
    ///
    /// # Errors
    /// If the HAL fails.
    pub fn stop(self) -> Result<(), Error<T::Error>> {
        self.transport.hold_off().map_err(Error::Transport)
    }
}
