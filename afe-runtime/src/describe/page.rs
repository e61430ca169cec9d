//! Pages of registers: which slot a frame reaches, and which page it leaves.

use super::bits::Bits;
use super::chip::Chip;
use crate::coding::ones;

impl Chip<'_> {
    /// The highest number that a page may have.
    pub const LAST_PAGE: u8 = u8::MAX - 1;

    /// The page that must be selected to reach a slot; `None` if any will do.
    #[inline(always)]
    pub fn page_of(&self, slot: usize) -> Option<u8> {
        self.slots.get(slot)?.page
    }

    /// The slot and the value that select a page.
    #[inline(always)]
    pub fn selection(&self, page: u8) -> Option<(usize, u32)> {
        let number = self.paging?.number;
        let slot = usize::from(number.slot);
        Some((slot, number.insert(self.slots.get(slot)?.init, page.into())))
    }

    /// The page after power-on or a reset, as far as that is known; else 0.
    pub fn first_page(&self) -> u8 {
        let after_reset = |number: Bits| {
            let slot = self.slots.get(usize::from(number.slot))?;
            Some(number.extract(slot.after_reset()) as u8)
        };
        let page = self.paging.and_then(|paging| after_reset(paging.number));
        page.unwrap_or(0)
    }

    /// What a driver knows of the page after a write, if it knew `page` before.
    #[inline(always)]
    pub fn page_after(&self, page: Option<u8>, slot: usize, value: u32) -> Option<u8> {
        let number = self.paging?.number;
        if slot == usize::from(number.slot) {
            return Some(number.extract(value) as u8);
        }
        page.filter(|_| !self.is_reset_by(slot, value))
    }

    /// The whole address that a frame's address stands for on a page.
    pub fn whole_address(&self, page: u8, address: u32) -> u32 {
        let Some(paging) = self.paging else {
            return address;
        };
        let address = address & ones(paging.shift);
        let slot = self.slot_at(address);
        if slot.is_some_and(|slot| self.page_of(slot).is_none()) {
            return address;
        }
        u32::from(page).wrapping_shl(paging.shift.into()) | address
    }
}
