//! Driver calls that read.

use super::{Io, PixelBus, Readable, Shares, Transport};
use crate::decode::Word;
use crate::describe::{Answer, Bits, Layout};
use crate::part::{Mode, Part, ReadsOnBus, Register, access};
use crate::shadow::Slots;
use crate::transport::{ReadBack, ReadBackError};
use crate::{BrokenRule, Clocks, Differences, Driver, Error, Frame, Handle, VerifyError};

const SILENT: BrokenRule =
    BrokenRule("the chip's serial output is switched off, so it cannot be read");

#[allow(missing_docs)]
impl<P: Part, T: Readable<P>> Driver<P, T, Io> {
    waits! {
        async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Error<T::Error>> {
            let known = self.before_frame();
            let value = wait!(self.transport.exchange(frame, latch)).map_err(Error::Transport)?;
            self.shadow.known = known;
            Ok(value)
        }

        /// Reads each of `slots`, and gives `found` the slot and its value.
        async fn read_each(
            &mut self,
            slots: impl Iterator<Item = usize>,
            mut found: impl FnMut(usize, u32),
        ) -> Result<(), Error<T::Error>> {
            let Some(read) = &P::CHIP.port.read else { return Err(SILENT.into()) };
            for test in read.needs {
                self.shadow.value(test.bits.slot.into())?;
            }
            if !P::CHIP.holds(self.shadow.wanted.as_ref(), read.needs) {
                return Err(SILENT.into());
            }
            let request = |slot| P::CHIP.port.frame.read(P::CHIP.address(slot));
            match read.answer {
                Answer::SameFrame { .. } => {
                    for slot in slots {
                        found(slot, wait!(self.exchange(request(slot), true))?);
                    }
                }
                Answer::NextFrame { .. } => {
                    let mut asked = None;
                    for slot in slots {
                        let value = wait!(self.exchange(request(slot), true))?;
                        if let Some(earlier) = asked.replace(slot) {
                            found(earlier, value);
                        }
                    }
                    if let Some(last) = asked {
                        found(last, wait!(self.exchange(request(last), false))?);
                    }
                }
                Answer::PixelBus(flag) => wait!(self.read_on_bus(flag, slots, found))?,
            }
            Ok(())
        }

        /// The chip may store the data bits of these frames, so they carry the wanted values.
        async fn read_on_bus(
            &mut self,
            flag: Bits,
            slots: impl Iterator<Item = usize>,
            mut found: impl FnMut(usize, u32),
        ) -> Result<(), Error<T::Error>> {
            let gate = usize::from(flag.slot);
            let normal = self.shadow.value(gate)?;
            let frame = |slot, value| P::CHIP.port.frame.write(P::CHIP.address(slot), value);
            self.shadow.known.set(gate, false);
            wait!(self.send(frame(gate, normal | flag.mask()))).map_err(Error::Transport)?;
            for slot in slots {
                let mode = if slot == gate { flag.mask() } else { 0 };
                let value = wait!(self.exchange(frame(slot, self.shadow.wanted(slot) | mode), true))?;
                found(slot, value & !mode);
            }
            wait!(self.store(gate, normal)).map_err(Error::Transport)
        }

        pub async fn verify(&mut self) -> Result<(), VerifyError<P, T::Error>> {
            let wanted = self.shadow.wanted;
            let checked = |slot: &usize| {
                P::CHIP.slots.get(*slot).is_some_and(|slot| slot.is_readable())
                    && P::CHIP.lock_on(wanted.as_ref(), *slot).is_none()
            };
            let mut found = wanted;
            let note = |slot, value| P::CHIP.set(found.as_mut(), slot, value);
            wait!(self.read_each((0..P::CHIP.stored).filter(checked), note))?;
            let mut slots = Slots::NONE;
            for slot in (0..P::CHIP.stored).filter(checked) {
                slots.set(slot, !self.shadow.record_read(slot, P::CHIP.get(found.as_ref(), slot)));
            }
            if slots == Slots::NONE {
                return Ok(());
            }
            Err(VerifyError::Differs(Differences { slots, wanted, found }))
        }
    }
}

impl<P: Part, T: Transport<P>, R: Register<Part = P>, A> Handle<'_, T, Io, R, A> {
    waits! {
        /// Reads the register from the chip. If it is not what was written, the shadow counts it
        /// as unknown from then on.
        ///
        /// # Errors
        /// If the HAL fails, the chip's output is switched off, or the answer has a reserved code
        /// or a wrong fixed bit.
        pub async fn read(self) -> Result<R, Error<T::Error>>
        where
            A: access::Readable,
            T: Readable<P>
        {
            let mut found = 0;
            wait!(self.driver.read_each(core::iter::once(self.slot), |_, value| found = value))?;
            self.driver.shadow.record_read(self.slot, found);
            Self::typed(self.slot, found)
        }
    }
}

impl<P: ReadsOnBus, D: Mode<P>, T: Transport<P>, B: PixelBus<D::Word>> Transport<P>
    for ReadBack<D, T, B>
{
    type Error = ReadBackError<T::Error, B::Error>;
    const CONTAINS_FAULTS: bool = T::CONTAINS_FAULTS;

    fn clocks(&self) -> &Clocks<P> {
        self.transport.clocks()
    }

    waits! {
        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            wait!(self.transport.send(frame)).map_err(ReadBackError::Transport)
        }

        async fn pause(&mut self, ns: u32) -> () {
            wait!(self.transport.pause(ns));
        }
    }
}

impl<P: ReadsOnBus, D: Mode<P>, T: Transport<P>, B: PixelBus<D::Word>> Readable<P>
    for ReadBack<D, T, B>
{
    waits! {
        async fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, Self::Error> {
            let mode = const { &P::CHIP.modes[D::INDEX] };
            wait!(Transport::send(self, frame))?;
            wait!(self.transport.pause(self.transport.clocks().ns(P::CHIP.port.timing.read_delay)));
            let mut words = [D::Word::default(); Layout::MAX_WORDS];
            let words = words.get_mut(..mode.read_back_words()).unwrap_or_default();
            wait!(self.bus.sample(words)).map_err(ReadBackError::Bus)?;
            let word = |index: u8| words.get(usize::from(index)).map_or(0, |word| word.widen());
            Ok(mode.read_back.iter().fold(0, |value, piece| value | piece.take(word(piece.word))))
        }
    }
}

impl<P: ReadsOnBus, D: Mode<P>, T: Shares<P>, B: PixelBus<D::Word>> Shares<P>
    for ReadBack<D, T, B>
{
    waits! {
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            wait!(self.transport.hand_over()).map_err(ReadBackError::Transport)
        }

        async fn hold_off(&mut self) -> Result<(), Self::Error> {
            wait!(self.transport.hold_off()).map_err(ReadBackError::Transport)
        }
    }
}
