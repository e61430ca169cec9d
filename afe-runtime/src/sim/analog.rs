//! The modelled chip's signal chain: from volts to codes.

use super::Model;
use super::random::Random;
use super::wiring::Board;
use crate::describe::{Chain, Transfer};
use crate::part::{Mode, Part};
use crate::units::{MICRO, Voltage, divide};

#[derive(Debug)]
pub struct Analog {
    /// This chip's figure at each stage; `None` for a typical chip.
    figures: Option<[i32; Chain::MAX_STAGES]>,
    /// `None` for a chip with no noise.
    random: Option<Random>,
    input_noise: i64,
    /// What the black-level loop has added to each channel's offset, short of a whole step.
    remainders: [i64; 16],
}

impl Analog {
    pub const TYPICAL: Self = Self {
        figures: None,
        random: None,
        input_noise: 0,
        remainders: [0; 16],
    };
}

/// One channel, with the registers as they are.
#[derive(Clone, Copy)]
struct Path {
    index: usize,
    transfer: Transfer,
    /// The RMS of the chip's own noise.
    own_noise: i64,
}

impl<P: Part> Board<P> {
    fn transfer(&self, image: &[u8], channel: usize) -> Option<Transfer> {
        P::CHIP.transfer(image, channel, |stage, spread| {
            let figure = self
                .analog
                .figures
                .as_ref()
                .and_then(|figures| figures.get(stage));
            figure.copied().unwrap_or(spread.typical)
        })
    }

    /// The chip's own noise, in fractions of a code: on a straight line between the datasheet's two figures.
    fn own_noise(&self, channel: usize) -> Option<i64> {
        let chain = P::CHIP.chain.as_ref()?;
        let ((low, high), gain) = (
            chain.noise?,
            P::CHIP.quantities.get(usize::from(chain.gain))?,
        );
        let (least, most) = gain.range();
        let above = gain.read(P::CHIP, self.chip.image.as_ref(), channel)? - least;
        let milli =
            i64::from(low) + divide((i64::from(high) - i64::from(low)) * above, most - least);
        Some(milli * Transfer::SCALE / 1_000)
    }

    fn channel(&self, index: usize) -> Option<Path> {
        let transfer = self.transfer(self.chip.image.as_ref(), index)?;
        Some(Path {
            index,
            transfer,
            own_noise: self.own_noise(index).unwrap_or(0),
        })
    }

    fn convert(
        &mut self,
        Path {
            index,
            transfer,
            own_noise,
        }: Path,
        input: Voltage,
    ) -> u16 {
        if !self.require_power(Some(index)) {
            return 0;
        }
        let Analog {
            random,
            input_noise,
            ..
        } = &mut self.analog;
        let mut noise = |rms: i64| {
            random
                .as_mut()
                .filter(|_| rms != 0)
                .map_or(0, |random| random.noise(rms))
        };
        let output = transfer
            .output(input.micro().saturating_add(noise(*input_noise)))
            .saturating_add(noise(own_noise));
        (output / Transfer::SCALE).clamp(0, P::CHIP.max_code().into()) as u16
    }

    /// One correction of the black-level loop, for a channel whose black pixels give `mean`.
    fn correct(&mut self, channel: usize, mean: i64) -> Option<()> {
        let chain = P::CHIP.chain.as_ref()?;
        let (black, offset) = (
            chain.black_loop.as_ref()?,
            P::CHIP.quantities.get(usize::from(chain.offset))?,
        );
        let (image, (least, most)) = (self.chip.image, offset.range());
        let zero_at = |amount| {
            let mut image = image;
            P::CHIP
                .set_quantity(image.as_mut(), chain.offset.into(), channel, amount)
                .ok()?;
            Some(self.transfer(image.as_ref(), channel)?.zero)
        };
        let reach = zero_at(most)? - zero_at(least)?;
        let error =
            i64::from(P::CHIP.get_bits(image.as_ref(), black.target)) * Transfer::SCALE - mean;
        let share = P::CHIP.source(image.as_ref(), channel, black.share)?;
        let remainder = self.analog.remainders.get_mut(channel)?;
        let moved = divide(
            divide(error.saturating_mul(share), MICRO).saturating_mul(most - least),
            reach,
        );
        let wanted = (offset.read(P::CHIP, image.as_ref(), channel)? + *remainder + moved)
            .clamp(least, most);
        *remainder = wanted
            - P::CHIP
                .set_quantity(
                    self.chip.image.as_mut(),
                    chain.offset.into(),
                    channel,
                    wanted,
                )
                .ok()?;
        Some(())
    }
}

fn index_of<P: Part>(channel: P::Channel) -> usize {
    P::CHANNELS
        .iter()
        .position(|one| *one == channel)
        .unwrap_or(0)
}

impl<P: Part> Model<P> {
    /// Makes this one chip of many: each figure of its chain is drawn evenly from between its
    /// limits, and conversions have the datasheet's noise, where it gives any. The same seed gives
    /// the same chip.
    #[must_use]
    pub fn seeded(mut self, seed: u64) -> Self {
        let analog = &mut self.0.get_mut().analog;
        let mut random = Random(seed);
        let stages = P::CHIP.chain.iter().flat_map(|chain| chain.stages);
        for (figure, stage) in analog
            .figures
            .insert(Default::default())
            .iter_mut()
            .zip(stages)
        {
            *figure = random.between(stage.spread().min, stage.spread().max);
        }
        analog.random = Some(random);
        self
    }

    /// Adds this much RMS noise to every input, as a sensor would.
    #[must_use]
    pub fn with_input_noise(mut self, rms: Voltage) -> Self {
        let analog = &mut self.0.get_mut().analog;
        analog.input_noise = rms.micro();
        analog.random.get_or_insert(Random(0));
        self
    }

    /// This chip's chain with any settings, for a search that is to be compared with calibration.
    #[doc(hidden)]
    pub fn transfer(&self, image: &[u8], channel: usize) -> Option<Transfer> {
        self.with(|board| board.transfer(image, channel))
    }

    /// The code that a signal gives on a channel, with the registers as they are. `None` if the
    /// description has no signal chain, or a field of it holds a reserved code.
    ///
    /// A channel that is powered down, or has not had time to wake, gives 0 and a [`Violation`](super::Violation).
    pub fn convert(&self, channel: P::Channel, signal: Voltage) -> Option<u16> {
        self.with(|board| Some(board.convert(board.channel(index_of::<P>(channel))?, signal)))
    }

    /// Converts the next line in the mode `D` into `samples`. `signal` gives the input for a channel
    /// and a pixel's number. Where a pixel is one sample, the colour sequence picks its channel.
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
        let (line, pattern, lines) = self.with(|board| {
            let line = board.chip.lines.expose();
            let lines: [_; 16] = core::array::from_fn(|channel| {
                P::CHANNELS
                    .get(channel)
                    .and_then(|_| board.channel(channel))
            });
            (
                line,
                P::CHIP.pattern(board.chip.image.as_ref(), P::CHANNELS),
                lines,
            )
        });
        for (pixel, samples) in samples.chunks_mut(own.len().max(1)).enumerate() {
            for (place, sample) in samples.iter_mut().enumerate() {
                let channel = match own.get(place) {
                    Some(index) => *P::CHANNELS.get(usize::from(*index))?,
                    None if P::CHIP.sequences.is_empty() => *P::CHANNELS.first()?,
                    None => pattern.as_ref()?.channel(line, pixel),
                };
                let (line, signal) = (
                    (*lines.get(index_of::<P>(channel))?)?,
                    signal(channel, pixel),
                );
                *sample = self.with(|board| board.convert(line, signal));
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
            let runs =
                P::CHIP.holds(board.chip.image.as_ref(), settings.when) && board.is_powered(None);
            let corrections = pixels
                .checked_div(settings.pixels.into())
                .filter(|_| runs)
                .unwrap_or(0);
            for channel in (0..corrections).flat_map(|_| 0..P::CHANNELS.len()) {
                let Some(line) = board.channel(channel) else {
                    continue;
                };
                let sum: i64 = (0..settings.pixels)
                    .map(|_| i64::from(board.convert(line, black)))
                    .sum();
                board.correct(
                    channel,
                    divide(sum * Transfer::SCALE, settings.pixels.into()),
                );
            }
        });
    }
}
