//! What the modelled chip puts on its pixel bus.

use core::marker::PhantomData;

use super::board::Board;
use super::model::Model;
use super::random::Random;
use super::violation::{Injected, Violation};
use crate::coding::ones;
use crate::describe::mode::{Layout, Piece};
use crate::part::{Mode, Part};
use crate::transport::traits::{asynch, blocking};
use crate::word::Word;

/// The pixel bus, for reading registers back in the mode `D`.
#[derive(Debug)]
pub struct PixelPort<'a, P: Part, D>(&'a Model<P>, PhantomData<D>);

/// One word of the bus, before junk is added.
#[derive(Clone, Copy, Default)]
struct Carried {
    levels: u16,
    /// The pins that carry a bit of a sample.
    used: u16,
}

fn words_of<'a>(layout: &'a Layout<'a>, pixel: &'a [u16]) -> impl Iterator<Item = Carried> {
    (0..layout.words.into()).map(|index| Carried {
        levels: layout.word(pixel, index),
        used: layout.used_pins(index),
    })
}

/// Reports what is wrong with capturing in a mode now, and returns whether the chip converts.
pub(super) fn check_capture<P: Part>(board: &mut Board<P>, mode: usize) -> bool {
    if let Some(rule) = P::CHIP.broken_rule_in(board.chip.image.as_ref(), Some(mode)) {
        let message = rule.message;
        board.report(Violation::Rule { message });
    }
    if board.is_bus_busy() {
        board.report(Violation::BusBusy);
    }
    board.require_power(None)
}

/// Word `index` of a register that is read back. Pins that carry nothing are high, so that a reader
/// which uses them is found out.
fn read_back_word(pieces: &[Piece], value: u32, index: usize) -> u16 {
    let here = pieces
        .iter()
        .filter(|piece| usize::from(piece.word) == index);
    here.fold(u16::MAX, |word, piece| word & !piece.place(!value))
}

impl<P: Part> Model<P> {
    /// The pixel bus in the mode `D`, for reading registers back on it.
    pub fn pixel_port<D>(&self) -> PixelPort<'_, P, D> {
        PixelPort(self, PhantomData)
    }

    /// The words on the bus while `samples` are converted in the mode `D`: first as many as the
    /// latency, where that is known, and then each whole pixel.
    ///
    /// The words before the first pixel, idle words and unused pins hold junk. It is a
    /// [`Violation`] if the registers do not select this mode, or the chip is powered down; the
    /// samples are then lost too.
    pub fn bus<'a, D: Mode<P>>(
        &self,
        samples: &'a [u16],
    ) -> impl Iterator<Item = D::Word> + use<'a, P, D> {
        let powered = self.with(|board| check_capture(board, D::INDEX));
        let latency = self.with(|board| P::CHIP.latency(board.chip.image.as_ref(), D::INDEX));
        let layout = const { &P::CHIP.modes[D::INDEX].layout };
        let early = core::iter::repeat_n(Carried::default(), latency.unwrap_or(0));
        let pixels = samples.chunks_exact(layout.starts.len().max(1));
        let words = early.chain(pixels.flat_map(|pixel| words_of(layout, pixel)));
        let mut junk = Random(2);
        words.map(move |word| {
            let levels = if powered { word.levels } else { 0 };
            let unused = !word.used & ones(layout.pins) as u16;
            Word::narrow(levels | (junk.next() as u16 & unused))
        })
    }
}

impl<P: Part, D: Mode<P>> blocking::PixelBus<D::Word> for PixelPort<'_, P, D> {
    type Error = Injected;

    fn sample(&mut self, words: &mut [D::Word]) -> Result<(), Injected> {
        self.0.step(|board| {
            board.require(board.latched, "read_delay", P::CHIP.port.timing.read_delay);
            let asked = board.chip.asked.filter(|_| board.chip.is_reading_back());
            let value = asked.map_or(u32::MAX, |slot| board.chip.value(slot));
            let pieces = const { P::CHIP.modes[D::INDEX].read_back };
            for (index, word) in words.iter_mut().enumerate() {
                *word = Word::narrow(read_back_word(pieces, value, index));
            }
        })
    }
}

impl<P: Part, D: Mode<P>> asynch::PixelBus<D::Word> for PixelPort<'_, P, D> {
    type Error = Injected;

    async fn sample(&mut self, words: &mut [D::Word]) -> Result<(), Injected> {
        blocking::PixelBus::sample(self, words)
    }
}
