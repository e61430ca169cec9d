//! What the modelled chip puts on its pixel bus.

use super::random::Random;
use super::{Injected, Model, PixelPort, Violation};
use crate::decode::Word;
use crate::describe::ones;
use crate::part::{Mode, Part};
use crate::{asynch, blocking};

impl<P: Part> Model<P> {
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
        let (latency, powered) = self.with(|board| {
            let image = board.chip.image.as_ref();
            let (broken, latency) = (
                P::CHIP.broken_rule_in(image, Some(D::INDEX)),
                P::CHIP.latency(image, D::INDEX),
            );
            if let Some(rule) = broken {
                board.report(Violation::Rule {
                    message: rule.message,
                });
            }
            if board.is_bus_busy() {
                board.report(Violation::BusBusy);
            }
            (latency, board.require_power(None))
        });
        let layout = const { &P::CHIP.modes[D::INDEX].layout };
        let pixels = samples.chunks_exact(layout.starts.len().max(1));
        let words = pixels.flat_map(move |pixel| {
            let every_bit = [u16::MAX; crate::describe::Layout::MAX_CHANNELS];
            (0..layout.words.into())
                .map(move |index| (layout.word(pixel, index), layout.word(&every_bit, index)))
        });
        let mut junk = Random(2);
        let words = core::iter::repeat_n((0, 0), latency.unwrap_or(0)).chain(words);
        words.map(move |(word, used)| {
            let word = if powered { word } else { 0 };
            Word::narrow(word | junk.next() as u16 & !used & ones(layout.pins) as u16)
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
            for (index, word) in words.iter_mut().enumerate() {
                let pieces = const { P::CHIP.modes[D::INDEX].read_back }
                    .iter()
                    .filter(|piece| usize::from(piece.word) == index);
                // Pins that carry nothing are high, so that a reader which uses them is found out.
                *word =
                    Word::narrow(pieces.fold(u16::MAX, |word, piece| word & !piece.place(!value)));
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
