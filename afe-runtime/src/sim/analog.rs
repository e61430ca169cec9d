//! The modelled chip's signal chain: from volts to codes.

use super::random::Random;
use crate::describe::chain::{Chain, Transfer};
use crate::describe::chip::Chip;
use crate::units::{MICRO, Voltage, divide};

/// The most channels that a description may have.
pub const CHANNELS: usize = 16;

/// What sets one chip apart from another with the same registers.
#[derive(Debug)]
pub struct Analog {
    /// This chip's figure at each stage; `None` for a typical chip.
    figures: Option<[i32; Chain::MAX_STAGES]>,
    /// `None` for a chip with no noise.
    random: Option<Random>,
    /// The RMS of the noise at the input, in microvolts.
    input_noise: i64,
    /// What the black-level loop has added to each channel's offset, short of a whole step.
    remainders: [i64; CHANNELS],
}

/// One channel, with the registers as they are.
#[derive(Clone, Copy)]
pub struct Path {
    pub channel: usize,
    transfer: Transfer,
    /// The RMS of the chip's own noise.
    own_noise: i64,
}

/// The chip's own noise in fractions of a code: on a straight line between the datasheet's figures.
fn own_noise(chip: &Chip<'_>, image: &[u8], channel: usize) -> Option<i64> {
    let chain = chip.chain.as_ref()?;
    let (low, high) = chain.noise?;
    let gain = chip.calibrated(chain.gain);
    let (least, most) = gain.range();
    let above = gain.read(chip, image, channel)? - least;
    let rise = i64::from(high) - i64::from(low);
    let milli = i64::from(low) + divide(rise * above, most - least);
    Some(milli * Transfer::SCALE / 1_000)
}

impl Analog {
    pub const TYPICAL: Self = Self {
        figures: None,
        random: None,
        input_noise: 0,
        remainders: [0; CHANNELS],
    };

    /// Draws each figure of the chain from between its limits, and switches the noise on.
    pub fn seed(&mut self, chip: &Chip<'_>, seed: u64) {
        let mut random = Random(seed);
        let mut figures = [0; Chain::MAX_STAGES];
        let stages = chip.chain.iter().flat_map(|chain| chain.stages);
        for (figure, stage) in figures.iter_mut().zip(stages) {
            *figure = random.between(stage.spread().min, stage.spread().max);
        }
        self.figures = Some(figures);
        self.random = Some(random);
    }

    pub fn set_input_noise(&mut self, rms: Voltage) {
        self.input_noise = rms.micro();
        self.random.get_or_insert(Random(0));
    }

    pub fn transfer(&self, chip: &Chip<'_>, image: &[u8], channel: usize) -> Option<Transfer> {
        chip.transfer(image, channel, |stage, spread| {
            let figure = self.figures.as_ref().and_then(|figures| figures.get(stage));
            figure.copied().unwrap_or(spread.typical)
        })
    }

    pub fn path(&self, chip: &Chip<'_>, image: &[u8], channel: usize) -> Option<Path> {
        Some(Path {
            channel,
            transfer: self.transfer(chip, image, channel)?,
            own_noise: own_noise(chip, image, channel).unwrap_or(0),
        })
    }

    fn noise(&mut self, rms: i64) -> i64 {
        match &mut self.random {
            Some(random) if rms != 0 => random.noise(rms),
            _ => 0,
        }
    }

    pub fn convert(&mut self, chip: &Chip<'_>, path: Path, input: Voltage) -> u16 {
        let input = input.micro().saturating_add(self.noise(self.input_noise));
        let clean = path.transfer.output(input);
        let output = clean.saturating_add(self.noise(path.own_noise));
        (output / Transfer::SCALE).clamp(0, chip.max_code().into()) as u16
    }

    /// One correction of the black-level loop, for a channel whose black pixels give `mean`.
    pub fn correct<I>(
        &mut self,
        chip: &Chip<'_>,
        image: &mut I,
        channel: usize,
        mean: i64,
    ) -> Option<()>
    where
        I: Copy + AsRef<[u8]> + AsMut<[u8]>,
    {
        let chain = chip.chain.as_ref()?;
        let black = chain.black_loop.as_ref()?;
        let index = usize::from(chain.offset?);
        let offset = chip.quantities.get(index)?;
        let (least, most) = offset.range();
        let zero_at = |amount: i64| {
            let mut trial = *image;
            chip.set_quantity(trial.as_mut(), index, channel, amount)
                .ok()?;
            Some(self.transfer(chip, trial.as_ref(), channel)?.zero)
        };
        let reach = zero_at(most)? - zero_at(least)?;

        let target = i64::from(chip.get_bits(image.as_ref(), black.target)) * Transfer::SCALE;
        let share = chip.source(image.as_ref(), channel, black.share)?;
        let taken = divide((target - mean).saturating_mul(share), MICRO);
        let moved = divide(taken.saturating_mul(most - least), reach);

        let remainder = self.remainders.get_mut(channel)?;
        let before = offset.read(chip, image.as_ref(), channel)? + *remainder;
        let wanted = (before + moved).clamp(least, most);
        let set = chip.set_quantity(image.as_mut(), index, channel, wanted);
        *remainder = wanted - set.ok()?;
        Some(())
    }
}
