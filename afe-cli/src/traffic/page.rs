//! The page of registers that a chip is on, as far as its frames show.

use afe_runtime::describe::Chip;

#[derive(Clone, Copy)]
pub struct Page {
    pub number: u8,
    /// Whether a frame has selected it, or has reset the chip.
    pub is_seen: bool,
}

impl Page {
    /// Before any frame.
    pub fn first(chip: &Chip<'_>) -> Self {
        Self {
            number: chip.first_page(),
            is_seen: false,
        }
    }

    /// Takes a write.
    pub fn follow(&mut self, chip: &Chip<'_>, slot: usize, value: u32) {
        let after_reset = chip.is_reset_by(slot, value).then(|| chip.first_page());
        if let Some(number) = chip.page_after(None, slot, value).or(after_reset) {
            self.number = number;
            self.is_seen = true;
        }
    }
}
