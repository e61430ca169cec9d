//! The serial port as a generated board's `driver` wires it.

use core::fmt;
use core::marker::PhantomData;
use core::sync::atomic::AtomicBool;

use embedded_hal::digital::{self, ErrorType, InputPin, OutputPin, PinState};

use super::wires::pins::Tristate;

/// A serial pin of a board. It may have an inverting driver, and starts as an input.
#[derive(Debug)]
pub struct BoardPin<P> {
    pin: P,
    inverts: bool,
    /// Whether it is to become an output with the next level that it is given.
    awaits_level: bool,
}

impl<P> BoardPin<P> {
    /// One that is not `shared` with the bus is driven from its first level on.
    #[doc(hidden)]
    pub const fn new(pin: P, inverts: bool, shared: bool) -> Self {
        Self {
            pin,
            inverts,
            awaits_level: !shared,
        }
    }
}

impl<P: ErrorType> ErrorType for BoardPin<P> {
    type Error = P::Error;
}

impl<P: OutputPin + Tristate<P::Error>> OutputPin for BoardPin<P> {
    fn set_low(&mut self) -> Result<(), P::Error> {
        self.set_state(PinState::Low)
    }

    fn set_high(&mut self) -> Result<(), P::Error> {
        self.set_state(PinState::High)
    }

    fn set_state(&mut self, level: PinState) -> Result<(), P::Error> {
        let high = bool::from(level) != self.inverts;
        self.pin.set_state(high.into())?;
        if self.awaits_level {
            self.drive()?;
        }
        Ok(())
    }
}

impl<P: InputPin> InputPin for BoardPin<P> {
    fn is_high(&mut self) -> Result<bool, P::Error> {
        Ok(self.pin.is_high()? != self.inverts)
    }

    fn is_low(&mut self) -> Result<bool, P::Error> {
        self.is_high().map(|high| !high)
    }
}

impl<E, P: Tristate<E>> Tristate<E> for BoardPin<P> {
    fn drive(&mut self) -> Result<(), E> {
        self.pin.drive()?;
        self.awaits_level = false;
        Ok(())
    }

    fn release(&mut self) -> Result<(), E> {
        self.awaits_level = false;
        self.pin.release()
    }
}

/// Stands for a gate pin that the board's clocks drive.
#[derive(Debug)]
pub struct ClockedGate<E>(PhantomData<E>);

impl<E> ClockedGate<E> {
    #[doc(hidden)]
    pub const NEW: Self = Self(PhantomData);
}

impl<E: digital::Error> ErrorType for ClockedGate<E> {
    type Error = E;
}

impl<E: digital::Error> OutputPin for ClockedGate<E> {
    fn set_low(&mut self) -> Result<(), E> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), E> {
        Ok(())
    }
}

/// A transport on pins of the pixel bus. It gives them back after each frame, and sends none while
/// a scanner makes lines.
#[derive(Debug)]
pub struct BetweenScans<T> {
    shared: T,
    is_scanning: &'static AtomicBool,
}

impl<T> BetweenScans<T> {
    #[doc(hidden)]
    pub const fn new(shared: T, is_scanning: &'static AtomicBool) -> Self {
        Self {
            shared,
            is_scanning,
        }
    }
}

/// Why a [`BetweenScans`] sent no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum BetweenScansError<E> {
    /// The pins carry pixels. Stop the scanner first.
    Scanning,
    /// The HAL's error.
    Port(E),
}

impl<E: fmt::Display> fmt::Display for BetweenScansError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scanning => f.write_str("the serial pins carry pixels; stop the scanner first"),
            Self::Port(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for BetweenScansError<E> {}

#[rustfmt::skip]
#[path = "blocking/on_board.rs"]
mod blocking;

mod asynch {
    use core::sync::atomic::Ordering;

    use super::{BetweenScans, BetweenScansError};
    use crate::clocks::Clocks;
    use crate::frame::Frame;
    use crate::part::Part;
    use crate::transport::traits::asynch::{Shares, Transport};

    impl<P: Part, T: Shares<P>> Transport<P> for BetweenScans<T> {
        type Error = BetweenScansError<T::Error>;

        fn clocks(&self) -> &Clocks<P> {
            self.shared.clocks()
        }

        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            if self.is_scanning.load(Ordering::Relaxed) {
                return Err(BetweenScansError::Scanning);
            }
            let sent = self.shared.send(frame).await;
            let handed_over = self.shared.hand_over().await;
            sent.and(handed_over).map_err(BetweenScansError::Port)
        }

        async fn pause(&mut self, ns: u32) {
            self.shared.pause(ns).await;
        }
    }

    impl<P: Part, T: Shares<P>> Shares<P> for BetweenScans<T> {
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            let handed_over = self.shared.hand_over().await;
            handed_over.map_err(BetweenScansError::Port)
        }

        /// The gate is the clocks' to move, so this does nothing.
        async fn hold_off(&mut self) -> Result<(), Self::Error> {
            Ok(())
        }
    }
}
