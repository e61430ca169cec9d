// @generated from `mod asynch` in ../read_back.rs. Edit that, and run `cargo xtask gen`.

use super::{ReadBack, ReadBackError};
use crate::clocks::Clocks;
use crate::describe::burst::Burst;
use crate::describe::mode::Layout;
use crate::frame::Frame;
use crate::part::{Mode, ReadsOnBus};
use crate::transport::traits::blocking::{PixelBus, Readable, Shares, Transport};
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

    fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
        self.transport
            .send(frame)
            .map_err(ReadBackError::Transport)
    }

    fn send_burst(&mut self, burst: &Burst) -> Result<(), Self::Error> {
        let sent = self.transport.send_burst(burst);
        sent.map_err(ReadBackError::Transport)
    }

    fn pause(&mut self, ns: u32) {
        self.transport.pause(ns);
    }
}

impl<P: ReadsOnBus, D: Mode<P>, T: Transport<P>, B: PixelBus<D::Word>> Readable<P>
    for ReadBack<D, T, B>
{
    fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, Self::Error> {
        let mode = const { &P::CHIP.modes[D::INDEX] };
        Transport::send(self, frame)?;
        let delay = self.transport.clocks().ns(P::CHIP.port.timing.read_delay);
        self.transport.pause(delay);
        let mut words = [D::Word::default(); Layout::MAX_WORDS];
        let words = words.get_mut(..mode.read_back_words()).unwrap_or_default();
        self.bus.sample(words).map_err(ReadBackError::Bus)?;
        let word = |index: u8| words.get(usize::from(index)).map_or(0, |word| word.widen());
        let pieces = mode.read_back.iter();
        Ok(pieces.fold(0, |value, piece| value | piece.take(word(piece.word))))
    }
}

impl<P: ReadsOnBus, D: Mode<P>, T: Shares<P>, B: PixelBus<D::Word>> Shares<P>
    for ReadBack<D, T, B>
{
    fn hand_over(&mut self) -> Result<(), Self::Error> {
        self.transport
            .hand_over()
            .map_err(ReadBackError::Transport)
    }

    fn hold_off(&mut self) -> Result<(), Self::Error> {
        self.transport
            .hold_off()
            .map_err(ReadBackError::Transport)
    }
}
