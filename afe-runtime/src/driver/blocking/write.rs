// @generated from `mod asynch` in ../write.rs. Edit that, and run `cargo xtask gen`.

use core::ops::Range;

use crate::describe::chip::Step;
use crate::driver::shadow::{Shadow, Slots};
use crate::driver::state::{Driver, Handle};
use crate::error::Error;
use crate::frame::Frame;
use crate::part::access::{Stored, Writable};
use crate::part::{Part, Register};
use crate::transport::streaming::Streaming;
use crate::transport::traits::Blocking;
use crate::transport::traits::blocking::{Shares, Transport};

impl<P: Part, T: Transport<P>> Driver<P, T, Blocking> {
    /// Sends one frame. Its caller sees to the slots that the frame is meant for.
    #[inline(always)]
    pub(crate) fn send(&mut self, frame: Frame) -> Result<(), T::Error> {
        let known = self.shadow.before_frame(T::CONTAINS_FAULTS);
        self.transport.send(frame)?;
        self.shadow.known = known;
        Ok(())
    }

    /// Selects a slot's page, unless the chip is known to be on it.
    #[inline(always)]
    pub(crate) fn turn_to(&mut self, slot: usize) -> Result<(), T::Error> {
        if self.shadow.needs_turn(slot)
            && let Some(page) = P::CHIP.page_of(slot)
            && let Some((selector, value)) = P::CHIP.selection(page)
        {
            let frame = P::CHIP.port.frame.write(P::CHIP.address(selector), value);
            self.send(frame)?;
            self.shadow.set_page(Some(page));
        }
        Ok(())
    }

    /// Writes to any slot, on its page. Its caller sees to the slots that this reaches.
    #[inline(always)]
    fn send_to(&mut self, slot: usize, value: u32) -> Result<(), Error<T::Error>> {
        let frame = P::CHIP.port.frame.write(P::CHIP.address(slot), value);
        self.turn_to(slot).map_err(Error::Transport)?;
        self.send(frame).map_err(Error::Transport)?;
        self.shadow.record_page(slot, value);
        Ok(())
    }

    /// Waits for the chip to wake, if the frames so far may have ended a power-down.
    fn wake(&mut self) {
        while let Some((flag, time)) = self.shadow.waking() {
            let ns = self.transport.clocks().ns(time);
            self.transport.pause(ns);
            self.shadow.known.set(flag, true);
        }
    }

    /// Makes `value` the wanted value of a stored slot, and sends it.
    pub(crate) fn store(&mut self, slot: usize, value: u32) -> Result<(), T::Error> {
        // This never changes it, but a known bound saves the masks and checks below.
        let slot = slot.min(P::CHIP.stored.saturating_sub(1));
        let address = if const { P::CHIP.is_dense() } {
            slot as u32
        } else {
            P::CHIP.address(slot)
        };
        P::CHIP.set(self.shadow.wanted.as_mut(), slot, value);
        if T::CONTAINS_FAULTS {
            self.shadow.known.set(slot, false);
        }
        self.shadow.doubt_power(slot..slot + 1);
        self.turn_to(slot)?;
        self.send(P::CHIP.port.frame.write(address, value))?;
        self.shadow.known.set(slot, true);
        if const { P::CHIP.wakes_slowly() } {
            self.wake();
        }
        Ok(())
    }

    /// Sends the wanted value of a stored slot.
    #[inline(always)]
    pub(crate) fn send_wanted(&mut self, slot: usize) -> Result<(), Error<T::Error>> {
        let value = self.shadow.wanted(slot);
        self.store(slot, value).map_err(Error::Transport)
    }

    /// Sends those of `slots`, or of all, that the chip is not known to hold.
    pub(crate) fn flush(
        &mut self,
        slots: Option<Slots<P>>,
    ) -> Result<(), Error<T::Error>> {
        let due = self.shadow.due(slots);
        self.send_places(0..P::CHIP.stored, |slot| due.has(slot))?;
        // An earlier call may have been dropped while it waited.
        if const { P::CHIP.wakes_slowly() } {
            self.wake();
        }
        Ok(())
    }

    /// Starts the chip up, and gives each register its initial value.
    #[inline(always)]
    pub fn init(&mut self) -> Result<(), Error<T::Error>> {
        self.shadow = Shadow::NEW;
        self.resync()
    }

    /// Starts the chip up, and gives each register its wanted value.
    #[inline(always)]
    pub fn resync(&mut self) -> Result<(), Error<T::Error>> {
        self.shadow.known = Slots::NONE;
        let mut stored = 0;
        for step in P::CHIP.startup {
            match *step {
                Step::Write { address, value } => self.send_step(address, value)?,
                Step::Wait(time) => {
                    let ns = self.transport.clocks().ns(time);
                    self.transport.pause(ns);
                }
                Step::Store { end } => {
                    self.send_places(stored..end.into(), |_| true)?;
                    stored = end.into();
                }
                Step::Trigger { slot, bits } => self.strobe(slot.into(), bits)?,
            }
        }
        self.send_places(stored..P::CHIP.stored, |_| true)
    }

    /// Sends a write of the start-up. Only a part with pages needs to look its slot up.
    #[inline(always)]
    fn send_step(&mut self, address: u32, value: u32) -> Result<(), Error<T::Error>> {
        if const { P::CHIP.paging.is_some() }
            && let Some(slot) = P::CHIP.slot_at(address)
        {
            return self.send_to(slot, value);
        }
        let frame = P::CHIP.port.frame.write(address, value);
        self.send(frame).map_err(Error::Transport)
    }

    /// Sends the registers at some places in the order of writing that are due, unless the chip
    /// owns them.
    #[inline(always)]
    fn send_places(
        &mut self,
        places: Range<usize>,
        is_due: impl Fn(usize) -> bool,
    ) -> Result<(), Error<T::Error>> {
        let mut sent = places.start;
        for place in places.clone() {
            if const { P::CHIP.port.bursts } {
                if place >= sent {
                    sent = place + self.send_burst(place..places.end, &is_due)?;
                }
                if place < sent {
                    continue;
                }
            }
            let slot = P::CHIP.written_at(place);
            if is_due(slot) && !self.shadow.is_locked(slot) {
                self.send_wanted(slot)?;
            }
        }
        Ok(())
    }

    /// Sends the first of those as a burst if they make one, and returns how many.
    fn send_burst(
        &mut self,
        places: Range<usize>,
        is_due: impl Fn(usize) -> bool,
    ) -> Result<usize, Error<T::Error>> {
        let slots = places.map(|place| P::CHIP.written_at(place));
        let is_open = |slot: &usize| is_due(*slot) && !self.shadow.is_locked(*slot);
        let count = P::CHIP.burst_count(slots.clone().take_while(is_open), T::BURST_STEP);
        let slots = slots.take(count);
        let Some(last) = slots.clone().next_back() else {
            return Ok(0);
        };
        for slot in slots.clone() {
            self.shadow.known.set(slot, false);
        }
        // A register that can power the chip down is the last of its burst.
        self.shadow.doubt_power(last..last + 1);
        self.turn_to(last).map_err(Error::Transport)?;

        let burst = P::CHIP.burst(self.shadow.wanted.as_ref(), slots.clone());
        let known = self.shadow.before_frame(T::CONTAINS_FAULTS);
        let sent = self.transport.send_burst(&burst);
        sent.map_err(Error::Transport)?;
        self.shadow.known = known;
        for slot in slots {
            self.shadow.known.set(slot, true);
        }
        if const { P::CHIP.wakes_slowly() } {
            self.wake();
        }
        Ok(count)
    }

    /// Sends a register's wanted value again, with some self-clearing bits set.
    fn strobe(&mut self, slot: usize, bits: u32) -> Result<(), Error<T::Error>> {
        let value = self.shadow.wanted(slot) | bits;
        let was_known = self.shadow.known.has(slot);
        self.shadow.known.set(slot, false);
        self.send_to(slot, value)?;
        self.shadow.known.set(slot, was_known);
        Ok(())
    }

    /// A write with everything that it can bring: rules, locks, broadcasts and resets.
    pub fn write(&mut self, slot: usize, value: u32) -> Result<(), Error<T::Error>> {
        let frame = P::CHIP.port.frame.write(P::CHIP.address(slot), value);
        self.shadow.check_writable(slot)?;
        if P::CHIP.is_reset_by(slot, value) {
            self.turn_to(slot).map_err(Error::Transport)?;
            self.shadow.known = Slots::NONE;
            self.send(frame).map_err(Error::Transport)?;
            self.shadow.record_reset(slot, value);
        } else {
            self.shadow.want_write(slot, value)?;
            self.turn_to(slot).map_err(Error::Transport)?;
            self.send(frame).map_err(Error::Transport)?;
            self.shadow.record_page(slot, value);
            self.shadow.record_write(slot);
        }
        if const { P::CHIP.wakes_slowly() } {
            self.wake();
        }
        Ok(())
    }

    /// Sets self-clearing bits, and leaves the rest of their register as it is.
    pub fn trigger(&mut self, slot: usize, bits: u32) -> Result<(), Error<T::Error>> {
        let rest = if P::CHIP.is_reset_by(slot, bits) {
            P::CHIP.get(P::INIT.as_ref(), slot)
        } else {
            self.shadow.value(slot)?
        };
        self.write(slot, rest | bits)
    }

    /// Gives shared pins to the pixel bus.
    pub fn stream(&mut self) -> Result<Streaming<'_, P, T, Blocking>, Error<T::Error>>
    where
        T: Shares<P>,
    {
        self.transport.hand_over().map_err(Error::Transport)?;
        Ok(Streaming::new(&mut self.transport))
    }
}

impl<P: Part, T: Transport<P>, R: Register<Part = P>, A> Handle<'_, T, Blocking, R, A> {
    /// Sends a value, whatever the chip held before.
    ///
    /// # Errors
    /// If the value would break a rule, in which case nothing is sent, or if the HAL fails.
    #[inline(always)]
    pub fn write(self, value: R) -> Result<(), Error<T::Error>>
    where
        A: Writable,
    {
        if const { A::STORED && P::CHIP.is_plain(R::SLOTS.start, R::SLOTS.end) } {
            let stored = self.driver.store(self.slot, value.raw());
            stored.map_err(Error::Transport)
        } else {
            self.driver.write(self.slot, value.raw())
        }
    }

    /// Changes the shadow's value and sends the result. The chip is not read.
    ///
    /// # Errors
    /// As [`Self::write`], and [`Error::Unknown`] if the shadow does not know the value.
    pub fn modify(self, change: impl FnOnce(R) -> R) -> Result<(), Error<T::Error>>
    where
        A: Stored,
    {
        self.driver.shadow.check_writable(self.slot)?;
        let value = R::from_raw(self.driver.shadow.value(self.slot)?);
        self.write(change(value))
    }
}
