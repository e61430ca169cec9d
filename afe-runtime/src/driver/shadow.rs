//! The driver's copy of the registers. No I/O happens here.
//!
//! The shadow holds the value that each register is *wanted* to have, and whether the chip is
//! *known* to hold it. A register stops being known before its frame starts and becomes known only
//! when the frame is done, so neither an error nor a dropped future can leave the shadow wrong.

use core::ops::Range;

use crate::describe::power::PowerDown;
use crate::describe::time::Time;
use crate::error::{BrokenRule, Error};
use crate::part::{Bytes, Part};

/// A set of stored slots. In the shadow, the flags after theirs say which ways of powering down
/// the chip is known to have woken from. With pages, its last byte is the known page plus one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// The alignment lets a Cortex-M0 move the usual two bytes at once.
#[repr(align(2))]
pub struct Slots<P: Part>(P::Flags);

impl<P: Part> Slots<P> {
    pub const NONE: Self = Self(P::Flags::ZERO);

    #[inline(always)]
    pub fn has(&self, slot: usize) -> bool {
        let byte = self.0.as_ref().get(slot / 8);
        byte.is_some_and(|byte| byte >> (slot % 8) & 1 != 0)
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, member: bool) {
        if let Ok(bytes) = <&mut [u8; 2]>::try_from(self.0.as_mut()) {
            let all = u16::from_le_bytes(*bytes);
            let bit = 1u32.wrapping_shl(slot as u32) as u16;
            let all = if member { all | bit } else { all & !bit };
            *bytes = all.to_le_bytes();
        } else if let Some(byte) = self.0.as_mut().get_mut(slot / 8) {
            let bit = 1 << (slot % 8);
            *byte = if member { *byte | bit } else { *byte & !bit };
        }
    }
}

/// What the chip is to hold, and which of that it is known to.
#[derive(Debug)]
pub struct Shadow<P: Part> {
    pub wanted: P::Image,
    pub known: Slots<P>,
}

impl<P: Part> Shadow<P> {
    pub const NEW: Self = Self {
        wanted: P::INIT,
        known: Slots::NONE,
    };

    /// What the chip is to hold in `slot`.
    #[inline(always)]
    pub fn wanted(&self, slot: usize) -> u32 {
        P::CHIP.get(self.wanted.as_ref(), slot)
    }

    /// Whether the chip owns `slot` under the wanted settings.
    #[inline(always)]
    pub fn is_locked(&self, slot: usize) -> bool {
        P::CHIP.lock_on(self.wanted.as_ref(), slot).is_some()
    }

    /// What the chip holds in `slot`.
    pub fn value<E>(&self, slot: usize) -> Result<u32, Error<E>> {
        if self.known.has(slot) {
            Ok(self.wanted(slot))
        } else {
            Err(Error::Unknown {
                address: P::CHIP.address(slot),
            })
        }
    }

    /// Whether a frame to `slot` is sure to be stored: the chip must be known to be out of
    /// read-back mode, and known not to own the slot.
    pub fn check_writable<E>(&self, slot: usize) -> Result<(), Error<E>> {
        if let Some(flag) = P::CHIP.port.read_back_flag()
            && usize::from(flag.slot) != slot
        {
            self.value(flag.slot.into())?;
        }
        let locks = P::CHIP.locks.iter();
        for lock in locks.filter(|lock| lock.slots().contains(&slot)) {
            for test in lock.when {
                self.value(test.bits.slot.into())?;
            }
            if P::CHIP.holds(self.wanted.as_ref(), lock.when) {
                return Err(BrokenRule(lock.message).into());
            }
        }
        Ok(())
    }

    /// Makes `next` the wanted image, unless it breaks a rule.
    pub fn want_checked<E>(&mut self, next: P::Image) -> Result<(), Error<E>> {
        if let Some(rule) = P::CHIP.broken_rule(next.as_ref()) {
            return Err(BrokenRule(rule.message).into());
        }
        self.want(next);
        Ok(())
    }

    /// Makes `next` the wanted image. What changes, and what the chip now owns, is not known.
    pub fn want(&mut self, mut next: P::Image) {
        for slot in 0..P::CHIP.stored {
            let locked = P::CHIP.lock_on(next.as_ref(), slot).is_some();
            if locked {
                P::CHIP.set(next.as_mut(), slot, P::CHIP.get(P::INIT.as_ref(), slot));
            }
            if locked || P::CHIP.get(next.as_ref(), slot) != self.wanted(slot) {
                self.known.set(slot, false);
            }
        }
        self.wanted = next;
    }

    /// Prepares a change to the bits that `touched` gives for each slot, and returns the slots
    /// to send. The other bits of those slots must be known.
    pub fn edit<E>(
        &mut self,
        next: P::Image,
        touched: impl Fn(usize) -> u32,
    ) -> Result<Slots<P>, Error<E>> {
        let mut slots = Slots::NONE;
        for (index, slot) in P::CHIP.slots.iter().enumerate().take(P::CHIP.stored) {
            let mask = touched(index);
            if mask != 0 {
                self.check_writable(index)?;
                if slot.fields & slot.stable() & !mask != 0 {
                    self.value(index)?;
                }
                slots.set(index, true);
            }
        }
        self.want_checked(next)?;
        Ok(slots)
    }

    /// Makes what a write to `slot` leaves the wanted image, unless a rule or a lock forbids it.
    /// What the write reaches is not known until [`Self::record_write`].
    pub fn want_write<E>(&mut self, slot: usize, value: u32) -> Result<(), Error<E>> {
        for target in P::CHIP.targets(slot) {
            self.check_writable(target)?;
        }
        let mut next = self.wanted;
        P::CHIP.perform(next.as_mut(), slot, value);
        self.want_checked(next)?;
        for target in P::CHIP.targets(slot) {
            self.known.set(target, false);
        }
        self.doubt_power(P::CHIP.targets(slot));
        Ok(())
    }

    /// Records that a write to `slot` has been sent.
    pub fn record_write(&mut self, slot: usize) {
        for target in P::CHIP.targets(slot) {
            self.known.set(target, true);
        }
    }

    /// Records that a write of `value` to `slot` has reset the chip.
    pub fn record_reset(&mut self, slot: usize, value: u32) {
        P::CHIP.perform(self.wanted.as_mut(), slot, value);
        for (index, slot) in P::CHIP.slots.iter().enumerate().take(P::CHIP.stored) {
            let sure = slot.reset_unknown & slot.used() == 0 && !self.is_locked(index);
            self.known.set(index, sure);
        }
    }

    /// Records what a read found, and returns whether it is what was wanted.
    pub fn record_read(&mut self, slot: usize, found: u32) -> bool {
        let stable = P::CHIP.slots.get(slot).map_or(0, |slot| slot.stable());
        let same = (found ^ self.wanted(slot)) & stable == 0;
        if slot < P::CHIP.stored {
            // A register that the chip may own can change at any time after the read.
            let is_known = same && self.check_writable::<()>(slot).is_ok();
            self.known.set(slot, is_known);
        }
        self.doubt_power(0..0);
        same
    }

    /// Those of `slots`, or of all, that the chip is not known to hold; and the rest of each joined
    /// value, which must go out with any piece of it.
    pub fn due(&self, slots: Option<Slots<P>>) -> Slots<P> {
        let mut unknown = Slots::<P>::NONE;
        for slot in 0..P::CHIP.stored {
            let is_asked = slots.is_none_or(|slots| slots.has(slot));
            unknown.set(slot, is_asked && !self.known.has(slot));
        }
        let mut due = unknown;
        for slot in P::CHIP.partners(|slot| unknown.has(slot)) {
            if self.known.has(slot) {
                due.set(slot, true);
            }
        }
        due
    }

    /// Before a frame: forgets what a cut one could spoil, and returns what to remember
    /// if all goes well.
    #[inline(always)]
    pub fn before_frame(&mut self, contains_faults: bool) -> Slots<P> {
        let known = self.known;
        if !contains_faults {
            self.known = Slots::NONE;
        }
        self.set_page(None);
        known
    }

    /// The page that the chip is known to be on.
    #[inline(always)]
    pub fn page(&self) -> Option<u8> {
        self.known.0.as_ref().last()?.checked_sub(1)
    }

    #[inline(always)]
    pub fn set_page(&mut self, page: Option<u8>) {
        if const { P::CHIP.paging.is_some() }
            && let Some(last) = self.known.0.as_mut().last_mut()
        {
            *last = page.map_or(0, |page| page.wrapping_add(1));
        }
    }

    /// Whether a slot lies on another page than the chip is known to be on.
    #[inline(always)]
    pub fn needs_turn(&self, slot: usize) -> bool {
        let is_paged = const { P::CHIP.paging.is_some() };
        is_paged
            && P::CHIP
                .page_of(slot)
                .is_some_and(|page| self.page() != Some(page))
    }

    /// Records what a write that has been sent does to the page.
    #[inline(always)]
    pub fn record_page(&mut self, slot: usize, value: u32) {
        if const { P::CHIP.paging.is_some() } {
            self.set_page(P::CHIP.page_after(self.page(), slot, value));
        }
    }

    /// Whether the chip is out of a power-down state, if the slots in `sent` hold what is wanted.
    fn is_up(&self, state: &PowerDown<'_>, sent: &Range<usize>) -> bool {
        state.when.iter().any(|test| {
            let slot = usize::from(test.bits.slot);
            let is_sure = self.known.has(slot) || sent.contains(&slot);
            is_sure && !test.admits(P::CHIP.get_bits(self.wanted.as_ref(), test.bits))
        })
    }

    /// Before a frame to the slots `sent`: forgets each waking that the frame may undo.
    #[inline(always)]
    pub fn doubt_power(&mut self, sent: Range<usize>) {
        if const { P::CHIP.wakes_slowly() } {
            for (index, state) in P::CHIP.power_down.iter().enumerate() {
                if !self.is_up(state, &sent) {
                    self.known.set(P::CHIP.stored + index, false);
                }
            }
        }
    }

    /// A power-down state that the chip has left with no wait so far: its flag, and the wait.
    pub fn waking(&self) -> Option<(usize, Time)> {
        (P::CHIP.stored..)
            .zip(P::CHIP.power_down)
            .find(|(flag, state)| !self.known.has(*flag) && self.is_up(state, &(0..0)))
            .map(|(flag, state)| (flag, state.wake))
    }
}
