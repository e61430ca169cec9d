//! Reads that come back on the pixel bus.

use core::fmt;
use core::marker::PhantomData;

/// Lets a driver read a part that answers on its pixel bus.
///
/// `D` is any output mode with the bus width that the board is strapped for, and `B` is a
/// [`PixelBus`](crate::blocking::PixelBus) that samples it.
#[derive(Debug)]
pub struct ReadBack<D, T, B> {
    pub(crate) transport: T,
    pub(crate) bus: B,
    mode: PhantomData<D>,
}

impl<D, T, B> ReadBack<D, T, B> {
    /// Name the mode as `ReadBack::<Mode, _, _>::new(transport, bus)`.
    pub const fn new(transport: T, bus: B) -> Self {
        Self {
            transport,
            bus,
            mode: PhantomData,
        }
    }

    /// Gives back the transport and the bus.
    pub fn release(self) -> (T, B) {
        (self.transport, self.bus)
    }
}

/// The HAL's error from a [`ReadBack`] transport.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ReadBackError<T, B> {
    /// From sending a frame.
    Transport(T),
    /// From sampling the bus.
    Bus(B),
}

impl<T: fmt::Debug, B: fmt::Debug> fmt::Display for ReadBackError<T, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Transport(error) => write!(f, "sending a frame failed: {error:?}"),
            Self::Bus(error) => write!(f, "sampling the pixel bus failed: {error:?}"),
        }
    }
}

impl<T: fmt::Debug, B: fmt::Debug> core::error::Error for ReadBackError<T, B> {}
