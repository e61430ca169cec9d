//! Driver calls that write.

use super::{Io, Shares, Transport};
use crate::describe::{Field, Step};
use crate::part::access::{Stored, Writable};
use crate::part::{Mode, Part, Register};
use crate::shadow::{Shadow, Slots};
use crate::transport::Streaming;
use crate::{Config, Driver, Error, Frame, Handle};

#[allow(missing_docs)]
impl<P: Part, T: Transport<P>> Driver<P, T, Io> {
    /// Forgets what a cut frame could spoil, and returns what to remember if all goes well.
    #[inline(always)]
    pub(super) fn before_frame(&mut self) -> Slots<P> {
        let known = self.shadow.known;
        if !T::CONTAINS_FAULTS {
            self.shadow.known = Slots::NONE;
        }
        known
    }

    waits! {
        #[inline(always)]
        pub(super) async fn send(&mut self, frame: Frame) -> Result<(), T::Error> {
            let known = self.before_frame();
            wait!(self.transport.send(frame))?;
            self.shadow.known = known;
            Ok(())
        }

        /// Waits for the chip to wake, if the frames so far may have brought it out of power-down.
        async fn wake(&mut self) -> () {
            while let Some((flag, time)) = self.shadow.waking() {
                wait!(self.transport.pause(self.transport.clocks().ns(time)));
                self.shadow.known.set(flag, true);
            }
        }

        /// Makes `value` the wanted value of a stored slot, and sends it.
        pub(super) async fn store(&mut self, slot: usize, value: u32) -> Result<(), T::Error> {
            // This never changes it, but a known bound saves the masks and checks below.
            let slot = slot.min(P::CHIP.stored.saturating_sub(1));
            let address = if const { P::CHIP.is_dense() } { slot as u32 } else { P::CHIP.address(slot) };
            P::CHIP.set(self.shadow.wanted.as_mut(), slot, value);
            if T::CONTAINS_FAULTS {
                self.shadow.known.set(slot, false);
            }
            self.shadow.doubt_power(slot..slot + 1);
            wait!(self.send(P::CHIP.port.frame.write(address, value)))?;
            self.shadow.known.set(slot, true);
            if const { P::CHIP.wakes_slowly() } {
                wait!(self.wake());
            }
            Ok(())
        }

        /// Sends those of `slots` that the chip is not known to hold.
        pub(super) async fn flush(&mut self, slots: Option<Slots<P>>) -> Result<(), Error<T::Error>> {
            let mut due = Slots::<P>::NONE;
            for slot in 0..P::CHIP.stored {
                due.set(slot, slots.is_none_or(|slots| slots.has(slot)) && !self.shadow.known.has(slot));
            }
            self.shadow.add_partners(&mut due);
            for slot in P::CHIP.slots_in_order() {
                if due.has(slot) && !self.shadow.is_locked(slot) {
                    wait!(self.store(slot, self.shadow.wanted(slot))).map_err(Error::Transport)?;
                }
            }
            // An earlier call may have been dropped while it waited.
            if const { P::CHIP.wakes_slowly() } {
                wait!(self.wake());
            }
            Ok(())
        }

        #[inline(always)]
        pub async fn init(&mut self) -> Result<(), Error<T::Error>> {
            self.shadow = Shadow::NEW;
            wait!(self.resync())
        }

        #[inline(always)]
        pub async fn resync(&mut self) -> Result<(), Error<T::Error>> {
            self.shadow.known = Slots::NONE;
            for step in P::CHIP.startup {
                match *step {
                    Step::Write { address, value } => {
                        let frame = P::CHIP.port.frame.write(address, value);
                        wait!(self.transport.send(frame)).map_err(Error::Transport)?;
                    }
                    Step::Wait(time) => wait!(self.transport.pause(self.transport.clocks().ns(time))),
                }
            }
            for place in 0..P::CHIP.stored {
                let slot = P::CHIP.written_at(place);
                if !self.shadow.is_locked(slot) {
                    wait!(self.store(slot, self.shadow.wanted(slot))).map_err(Error::Transport)?;
                }
            }
            Ok(())
        }

        pub async fn apply(&mut self, config: &Config<P>) -> Result<(), Error<T::Error>> {
            if let Some(mode) = P::CHIP.mode(config.0.as_ref()) {
                self.transport.clocks().check_mode(mode)?;
            }
            self.shadow.want(config.0);
            wait!(self.flush(None))
        }

        /// A write with everything that it can bring: rules, locks, broadcasts and resets.
        pub async fn write(&mut self, slot: usize, value: u32) -> Result<(), Error<T::Error>> {
            let frame = P::CHIP.port.frame.write(P::CHIP.address(slot), value);
            self.shadow.check_writable(slot)?;
            if P::CHIP.slots.get(slot).is_some_and(|slot| slot.resets(value)) {
                self.shadow.known = Slots::NONE;
                wait!(self.send(frame)).map_err(Error::Transport)?;
                self.shadow.record_reset(slot, value);
            } else {
                P::CHIP.targets(slot).try_for_each(|target| self.shadow.check_writable(target))?;
                let mut next = self.shadow.wanted;
                P::CHIP.perform(next.as_mut(), slot, value);
                self.shadow.want_checked(next)?;
                P::CHIP.targets(slot).for_each(|target| self.shadow.known.set(target, false));
                self.shadow.doubt_power(P::CHIP.targets(slot));
                wait!(self.send(frame)).map_err(Error::Transport)?;
                P::CHIP.targets(slot).for_each(|target| self.shadow.known.set(target, true));
            }
            if const { P::CHIP.wakes_slowly() } {
                wait!(self.wake());
            }
            Ok(())
        }

        /// Sets self-clearing bits, and leaves the rest of their register as it is.
        pub async fn trigger(&mut self, slot: usize, bits: u32) -> Result<(), Error<T::Error>> {
            let resets = P::CHIP.slots.get(slot).is_some_and(|slot| slot.resets(bits));
            let rest = if resets { P::CHIP.get(P::INIT.as_ref(), slot) } else { self.shadow.value(slot)? };
            wait!(self.write(slot, rest | bits))
        }

        pub async fn set_mode<D: Mode<P>>(&mut self) -> Result<(), Error<T::Error>> {
            self.transport.clocks().check_mode(D::INDEX)?;
            let mut next = self.shadow.wanted;
            P::CHIP.select_mode(next.as_mut(), D::INDEX);
            let before = self.shadow.wanted;
            let changed = |slot| P::CHIP.get(before.as_ref(), slot) ^ P::CHIP.get(next.as_ref(), slot);
            let slots = self.shadow.edit(next, |slot| P::CHIP.mode_mask(D::INDEX, slot) | changed(slot))?;
            wait!(self.flush(Some(slots)))
        }

        pub async fn set_field(&mut self, field: &Field<'_>, number: i64) -> Result<(), Error<T::Error>> {
            let slots = self.shadow.edit(self.with_field(field, number), |slot| field.mask_in(slot))?;
            // A chip may act on the whole value when one piece is written, so all are, in order.
            for piece in field.pieces.iter().filter(|piece| slots.has(piece.slot.into())) {
                let slot = usize::from(piece.slot);
                wait!(self.store(slot, self.shadow.wanted(slot))).map_err(Error::Transport)?;
            }
            Ok(())
        }

        pub async fn set_quantity(
            &mut self,
            index: usize,
            channel: usize,
            target: i64,
        ) -> Result<i64, Error<T::Error>> {
            let mut next = self.shadow.wanted;
            let amount = P::CHIP.set_quantity(next.as_mut(), index, channel, target)?;
            let quantity = P::CHIP.quantities.get(index);
            let touched = |slot| quantity.map_or(0, |quantity| quantity.mask_in(channel, slot));
            let slots = self.shadow.edit(next, touched)?;
            wait!(self.flush(Some(slots)))?;
            Ok(amount)
        }

        pub async fn stream(&mut self) -> Result<Streaming<'_, P, T, Io>, Error<T::Error>>
        where
            T: Shares<P>
        {
            wait!(self.transport.hand_over()).map_err(Error::Transport)?;
            Ok(Streaming::new(&mut self.transport))
        }
    }
}

impl<P: Part, T: Transport<P>, R: Register<Part = P>, A> Handle<'_, T, Io, R, A> {
    waits! {
        /// Sends a value, whatever the chip held before.
        ///
        /// # Errors
        /// If the value would break a rule, in which case nothing is sent, or if the HAL fails.
        #[inline(always)]
        pub async fn write(self, value: R) -> Result<(), Error<T::Error>>
        where
            A: Writable
        {
            if const { A::STORED && P::CHIP.is_plain(R::SLOTS.start, R::SLOTS.end) } {
                wait!(self.driver.store(self.slot, value.raw())).map_err(Error::Transport)
            } else {
                wait!(self.driver.write(self.slot, value.raw()))
            }
        }

        /// Changes the shadow's value and sends the result. The chip is not read.
        ///
        /// # Errors
        /// As [`Self::write`], and [`Error::Unknown`] if the shadow does not know the value.
        pub async fn modify(self, change: impl FnOnce(R) -> R) -> Result<(), Error<T::Error>>
        where
            A: Stored
        {
            self.driver.shadow.check_writable(self.slot)?;
            let value = R::from_raw(self.driver.shadow.value(self.slot)?);
            wait!(self.write(change(value)))
        }
    }
}

impl<P: Part, T: Shares<P>> Streaming<'_, P, T, Io> {
    waits! {
        /// Returns the gate pin to its serial level for `ns`, with no one driving the shared
        /// pins. Where the gate also marks lines, this ends one line and starts the next.
        ///
        /// # Errors
        /// If the HAL fails.
        pub async fn pulse_gate(&mut self, ns: u32) -> Result<(), Error<T::Error>> {
            wait!(self.transport.hold_off()).map_err(Error::Transport)?;
            wait!(self.transport.pause(ns));
            wait!(self.transport.hand_over()).map_err(Error::Transport)
        }

        /// Stops the stream now. If this value is only dropped, it stops at the next frame.
        ///
        /// # Errors
        /// If the HAL fails.
        pub async fn stop(self) -> Result<(), Error<T::Error>> {
            wait!(self.transport.hold_off()).map_err(Error::Transport)
        }
    }
}
