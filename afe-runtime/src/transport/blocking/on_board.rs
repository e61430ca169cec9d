// @generated from `mod asynch` in ../on_board.rs. Edit that, and run `cargo xtask gen`.

use core::sync::atomic::Ordering;

use super::{BetweenScans, BetweenScansError};
use crate::clocks::Clocks;
use crate::frame::Frame;
use crate::part::Part;
use crate::transport::traits::blocking::{Shares, Transport};

impl<P: Part, T: Shares<P>> Transport<P> for BetweenScans<T> {
    type Error = BetweenScansError<T::Error>;

    fn clocks(&self) -> &Clocks<P> {
        self.shared.clocks()
    }

    fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
        if self.is_scanning.load(Ordering::Relaxed) {
            return Err(BetweenScansError::Scanning);
        }
        let sent = self.shared.send(frame);
        let handed_over = self.shared.hand_over();
        sent.and(handed_over).map_err(BetweenScansError::Port)
    }

    fn pause(&mut self, ns: u32) {
        self.shared.pause(ns);
    }
}

impl<P: Part, T: Shares<P>> Shares<P> for BetweenScans<T> {
    fn hand_over(&mut self) -> Result<(), Self::Error> {
        let handed_over = self.shared.hand_over();
        handed_over.map_err(BetweenScansError::Port)
    }

    /// The gate is the clocks' to move, so this does nothing.
    fn hold_off(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}
