//! Reads that come back on the pixel bus.

use core::fmt;
use core::marker::PhantomData;

/// Lets a driver read a part that answers on its pixel bus.
///
/// `D` is any output mode with the bus width that the board is strapped for, and `B` is a
/// [`PixelBus`](crate::blocking::PixelBus) that samples it.
#[derive(Debug)]
pub struct ReadBack<D, T, B> {
    transport: T,
    bus: B,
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

#[rustfmt::skip]
#[path = "blocking/read_back.rs"]
mod blocking;

mod asynch {
    use super::{ReadBack, ReadBackError};
    use crate::clocks::Clocks;
    use crate::describe::burst::Burst;
    use crate::describe::mode::Layout;
    use crate::frame::Frame;
    use crate::part::{Mode, ReadsOnBus};
    use crate::transport::traits::asynch::{PixelBus, Readable, Shares, Transport};
    use crate::word::Word;

    impl<P: ReadsOnBus, D: Mode<P>, T: Transport<P>, B: PixelBus<D::Word>> Transport<P>
        for ReadBack<D, T, B>
    {
        type Error = ReadBackError<T::Error, B::Error>;
        const CONTAINS_FAULTS: bool = T::CONTAINS_FAULTS;
        const BURST_STEP: usize = T::BURST_STEP;

        fn clocks(&self) -> &Clocks<P> {
            self.transport.clocks()
        }

        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            self.transport
                .send(frame)
                .await
                .map_err(ReadBackError::Transport)
        }

        async fn send_burst(&mut self, burst: &Burst) -> Result<(), Self::Error> {
            let sent = self.transport.send_burst(burst).await;
            sent.map_err(ReadBackError::Transport)
        }

        async fn pause(&mut self, ns: u32) {
            self.transport.pause(ns).await;
        }
    }

    impl<P: ReadsOnBus, D: Mode<P>, T: Transport<P>, B: PixelBus<D::Word>> Readable<P>
        for ReadBack<D, T, B>
    {
        async fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, Self::Error> {
            let mode = const { &P::CHIP.modes[D::INDEX] };
            Transport::send(self, frame).await?;
            let delay = self.transport.clocks().ns(P::CHIP.port.timing.read_delay);
            self.transport.pause(delay).await;
            let mut words = [D::Word::default(); Layout::MAX_WORDS];
            let words = words.get_mut(..mode.read_back_words()).unwrap_or_default();
            self.bus.sample(words).await.map_err(ReadBackError::Bus)?;
            let word = |index: u8| words.get(usize::from(index)).map_or(0, |word| word.widen());
            let pieces = mode.read_back.iter();
            Ok(pieces.fold(0, |value, piece| value | piece.take(word(piece.word))))
        }
    }

    impl<P: ReadsOnBus, D: Mode<P>, T: Shares<P>, B: PixelBus<D::Word>> Shares<P>
        for ReadBack<D, T, B>
    {
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            self.transport
                .hand_over()
                .await
                .map_err(ReadBackError::Transport)
        }

        async fn hold_off(&mut self) -> Result<(), Self::Error> {
            self.transport
                .hold_off()
                .await
                .map_err(ReadBackError::Transport)
        }
    }
}
