//! Which registers are written together, and in what order.

use super::{Chip, at};

impl Chip<'_> {
    /// The stored slot that is written at this place in the order.
    #[inline(always)]
    pub const fn written_at(&self, place: usize) -> usize {
        match at(self.write_order, place) {
            Some(slot) => *slot as usize,
            None => place,
        }
    }

    /// Every stored slot, in the order in which they are written.
    pub fn slots_in_order(&self) -> impl Iterator<Item = usize> {
        (0..self.stored).map(|place| self.written_at(place))
    }

    /// The slots of each joined value that has a piece in a slot which is `due`. A chip may act on
    /// the whole value when its last piece is written, so these go out with it.
    pub fn partners(&self, due: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
        self.joined
            .iter()
            .filter(move |field| field.pieces.iter().any(|piece| due(piece.slot.into())))
            .flat_map(|field| field.pieces)
            .map(|piece| piece.slot.into())
    }
}
