//! Reading registers, in each of the ways in which chips answer.

use super::shadow::Shadow;
use crate::describe::port::Answer;
use crate::error::{BrokenRule, Error};
use crate::part::Part;

const SILENT: BrokenRule =
    BrokenRule("the chip's serial output is switched off, so it cannot be read");

impl<P: Part> Shadow<P> {
    /// How the chip answers reads, if it is known to have the settings under which it does.
    #[inline(always)]
    fn answer<E>(&self) -> Result<Answer, Error<E>> {
        let Some(read) = &P::CHIP.port.read else {
            return Err(SILENT.into());
        };
        for test in read.needs {
            self.value(test.bits.slot.into())?;
        }
        if !P::CHIP.holds(self.wanted.as_ref(), read.needs) {
            return Err(SILENT.into());
        }
        Ok(read.answer)
    }
}

#[rustfmt::skip]
#[path = "blocking/read.rs"]
mod blocking;

mod asynch {
    use crate::describe::bits::Bits;
    use crate::describe::port::Answer;
    use crate::driver::state::{Driver, Handle};
    use crate::error::Error;
    use crate::frame::Frame;
    use crate::part::{Part, Register, access};
    use crate::transport::traits::Async;
    use crate::transport::traits::asynch::{Readable, Transport};

    impl<P: Part, T: Readable<P>> Driver<P, T, Async> {
        /// Sends one frame, and returns what the chip put out for it.
        async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Error<T::Error>> {
            let known = self.shadow.before_frame(T::CONTAINS_FAULTS);
            let answer = self.transport.exchange(frame, latch).await;
            let value = answer.map_err(Error::Transport)?;
            self.shadow.known = known;
            Ok(value)
        }

        /// Reads each of `slots`, and gives `found` the slot and its value.
        pub(crate) async fn read_each(
            &mut self,
            slots: impl Iterator<Item = usize>,
            mut found: impl FnMut(usize, u32),
        ) -> Result<(), Error<T::Error>> {
            let answer = self.shadow.answer()?;
            let request = |slot| P::CHIP.port.frame.read(P::CHIP.address(slot));
            match answer {
                Answer::SameFrame { .. } => {
                    for slot in slots {
                        self.turn_to(slot).await.map_err(Error::Transport)?;
                        found(slot, self.exchange(request(slot), true).await?);
                    }
                }
                Answer::NextFrame { .. } => {
                    let mut asked = None;
                    for slot in slots {
                        // The frame that turns the page would lose an answer that is still due.
                        if let Some(earlier) = asked.take_if(|_| self.shadow.needs_turn(slot)) {
                            found(earlier, self.exchange(request(earlier), false).await?);
                        }
                        self.turn_to(slot).await.map_err(Error::Transport)?;
                        let value = self.exchange(request(slot), true).await?;
                        if let Some(earlier) = asked.replace(slot) {
                            found(earlier, value);
                        }
                    }
                    if let Some(last) = asked {
                        found(last, self.exchange(request(last), false).await?);
                    }
                }
                Answer::PixelBus(flag) => self.read_on_bus(flag, slots, found).await?,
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
            let flag_slot = usize::from(flag.slot);
            let normal = self.shadow.value(flag_slot)?;
            let frame = |slot, value| P::CHIP.port.frame.write(P::CHIP.address(slot), value);
            self.shadow.known.set(flag_slot, false);
            let enter = frame(flag_slot, normal | flag.mask());
            self.send(enter).await.map_err(Error::Transport)?;
            for slot in slots {
                let mode = if slot == flag_slot { flag.mask() } else { 0 };
                let request = frame(slot, self.shadow.wanted(slot) | mode);
                let value = self.exchange(request, true).await?;
                found(slot, value & !mode);
            }
            self.store(flag_slot, normal)
                .await
                .map_err(Error::Transport)
        }
    }

    impl<P: Part, T: Transport<P>, R: Register<Part = P>, A> Handle<'_, T, Async, R, A> {
        /// Reads the register from the chip. If it is not what was written, the shadow counts it
        /// as unknown from then on.
        ///
        /// # Errors
        /// If the HAL fails, the chip's output is switched off, or the answer has a reserved
        /// code or a wrong fixed bit.
        pub async fn read(self) -> Result<R, Error<T::Error>>
        where
            A: access::Readable,
            T: Readable<P>,
        {
            let mut found = 0;
            let slots = core::iter::once(self.slot);
            self.driver
                .read_each(slots, |_, value| found = value)
                .await?;
            self.driver.shadow.record_read(self.slot, found);
            Self::typed(self.slot, found)
        }
    }
}
