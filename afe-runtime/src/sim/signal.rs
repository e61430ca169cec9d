//! Putting signals on the modelled chip's inputs.

use super::analog::{CHANNELS, Path};
use super::board::Board;
use super::model::Model;
use crate::describe::chain::Transfer;
use crate::part::{Mode, Part};
use crate::units::{Voltage, divide};

fn index_of<P: Part>(channel: P::Channel) -> usize {
    let index = P::CHANNELS.iter().position(|one| *one == channel);
    index.unwrap_or(0)
}

impl<P: Part> Board<P> {
    pub(super) fn path(&self, channel: usize) -> Option<Path> {
        P::CHANNELS.get(channel)?;
        self.analog.path(P::CHIP, self.chip.image.as_ref(), channel)
    }

    pub(super) fn convert(&mut self, path: Path, input: Voltage) -> u16 {
        if !self.require_power(Some(path.channel)) {
            return 0;
        }
        self.analog.convert(P::CHIP, path, input)
    }

    /// Averages so many black pixels of a channel, and corrects its offset once.
    fn clamp_once(&mut self, channel: usize, black: Voltage, pixels: u16) {
        let Some(path) = self.path(channel) else {
            return;
        };
        let codes = (0..pixels).map(|_| i64::from(self.convert(path, black)));
        let mean = divide(codes.sum::<i64>() * Transfer::SCALE, pixels.into());
        let image = &mut self.chip.image;
        self.analog.correct(P::CHIP, image, channel, mean);
    }
}

impl<P: Part> Model<P> {
    /// Makes this one chip of many: each figure of its chain is drawn evenly from between its
    /// limits, and conversions have the datasheet's noise, where it gives any. The same seed gives
    /// the same chip.
    #[must_use]
    pub fn seeded(mut self, seed: u64) -> Self {
        self.0.get_mut().analog.seed(P::CHIP, seed);
        self
    }

    /// Adds this much RMS noise to every input, as a sensor would.
    #[must_use]
    pub fn with_input_noise(mut self, rms: Voltage) -> Self {
        self.0.get_mut().analog.set_input_noise(rms);
        self
    }

    /// This chip's chain with any settings, for a search that is to be compared with calibration.
    #[doc(hidden)]
    pub fn transfer(&self, image: &[u8], channel: usize) -> Option<Transfer> {
        self.with(|board| board.analog.transfer(P::CHIP, image, channel))
    }

    /// The code that a signal gives on a channel, with the registers as they are. `None` if the
    /// description has no signal chain, or a field of it holds a reserved code.
    ///
    /// A channel that is powered down, or has not had time to wake, gives 0 and a
    /// [`Violation`](super::Violation).
    pub fn convert(&self, channel: P::Channel, signal: Voltage) -> Option<u16> {
        self.with(|board| {
            let path = board.path(index_of::<P>(channel))?;
            Some(board.convert(path, signal))
        })
    }

    /// Converts the next line in the mode `D` into `samples`. `signal` gives the input for a
    /// channel and a pixel's number. Where a pixel is one sample, the colour sequence picks its
    /// channel.
    ///
    /// Each call moves on by one line of that sequence. But where the gate pin starts lines, the
    /// sequence follows the pin from the first time that it does.
    ///
    /// Returns `None`, as [`Self::convert`] does, or if the registers select no sequence.
    pub fn expose<D: Mode<P>>(
        &self,
        samples: &mut [u16],
        mut signal: impl FnMut(P::Channel, usize) -> Voltage,
    ) -> Option<()> {
        let own = const { P::CHIP.modes[D::INDEX].channels };
        let line = self.with(|board| board.chip.lines.expose());
        let pattern = self.with(|board| P::CHIP.pattern(board.chip.image.as_ref(), P::CHANNELS));
        let paths: [Option<Path>; CHANNELS] =
            self.with(|board| core::array::from_fn(|channel| board.path(channel)));
        for (pixel, samples) in samples.chunks_mut(own.len().max(1)).enumerate() {
            for (place, sample) in samples.iter_mut().enumerate() {
                let channel = match own.get(place) {
                    Some(index) => *P::CHANNELS.get(usize::from(*index))?,
                    None if P::CHIP.sequences.is_empty() => *P::CHANNELS.first()?,
                    None => pattern.as_ref()?.channel(line, pixel),
                };
                let path = (*paths.get(index_of::<P>(channel))?)?;
                let input = signal(channel, pixel);
                *sample = self.with(|board| board.convert(path, input));
            }
        }
        Some(())
    }

    /// Runs the chip's black-level loop, if it has one that is on, over so many black pixels of
    /// each channel. The loop is ideal: a correction takes away exactly its share of the error.
    pub fn clamp_black(&self, black: Voltage, pixels: usize) {
        let Some(settings) = P::CHIP.chain.and_then(|chain| chain.black_loop) else {
            return;
        };
        self.with(|board| {
            let is_on = P::CHIP.holds(board.chip.image.as_ref(), settings.when);
            if !is_on || !board.is_powered(None) {
                return;
            }
            let corrections = pixels.checked_div(settings.pixels.into()).unwrap_or(0);
            for _ in 0..corrections {
                for channel in 0..P::CHANNELS.len() {
                    board.clamp_once(channel, black, settings.pixels);
                }
            }
        });
    }
}
