//! The signal chain from input volts to ADC codes. Amounts are in millionths of their unit.

use super::{Bits, Chip, Test, Unit};
use crate::units::{Decibels, MICRO, divide};

/// A figure that differs from one chip to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spread {
    pub min: i32,
    pub typical: i32,
    pub max: i32,
}

impl Spread {
    pub const fn new(min: i32, typical: i32, max: i32) -> Self {
        Self { min, typical, max }
    }
}

/// Where a stage's amount comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// One volt, or a gain of one: the stage's spread is its whole amount.
    One,
    Quantity(u8),
    /// A quantity, and one of its terms.
    Term(u8, u8),
}

/// One end of a gain's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    /// The gain by its law.
    pub nominal: i32,
    /// The gain of a real chip.
    pub real: Spread,
}

/// Unless it says otherwise, its amount is the source times the spread.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Add(Source, Spread),
    Multiply(Source, Spread),
    /// Multiplies by a gain whose real amount is given at both ends of its range, and is on a
    /// straight line between them. A chip lies as far towards its limits at one end as at the other.
    Stretch {
        source: Source,
        lowest: End,
        highest: End,
    },
    /// Divides by the ADC's full scale. This is the last stage.
    Convert(Source, Spread),
}

impl Stage {
    /// Where its amount comes from.
    pub const fn source(self) -> Source {
        match self {
            Self::Add(source, _)
            | Self::Multiply(source, _)
            | Self::Stretch { source, .. }
            | Self::Convert(source, _) => source,
        }
    }

    /// Its figure that differs from chip to chip.
    pub const fn spread(self) -> Spread {
        match self {
            Self::Add(_, spread) | Self::Multiply(_, spread) | Self::Convert(_, spread) => spread,
            Self::Stretch { highest, .. } => highest.real,
        }
    }

    /// Its amount, from that of its source, for a chip with this `figure` out of its spread.
    pub fn amount(self, nominal: i64, figure: i32) -> i64 {
        match self {
            // A gain stage that is set to exactly one is switched out, and has no error.
            Self::Multiply(source, _) if nominal == MICRO && source != Source::One => nominal,
            Self::Add(..) | Self::Multiply(..) | Self::Convert(..) => scale(nominal, figure.into()),
            Self::Stretch {
                lowest, highest, ..
            } => {
                let (from, to) = (highest.real, lowest.real);
                let limits = if figure < from.typical {
                    (from.min, to.min)
                } else {
                    (from.max, to.max)
                };
                let low = on_line((from.typical, to.typical), limits, figure.into()) as i32;
                on_line((lowest.nominal, low), (highest.nominal, figure), nominal)
            }
        }
    }
}

/// The height at `x` of the straight line through two points.
fn on_line((x0, y0): (i32, i32), (x1, y1): (i32, i32), x: i64) -> i64 {
    let rise = i64::from(y1) - i64::from(y0);
    let run = i64::from(x1) - i64::from(x0);
    i64::from(y0) + divide(rise.saturating_mul(x - i64::from(x0)), run)
}

/// The product of two amounts.
fn scale(amount: i64, by: i64) -> i64 {
    divide(amount.saturating_mul(by), MICRO)
}

/// A loop in the chip that moves the offset until black pixels give a set code.
#[derive(Clone, Copy, Debug)]
pub struct BlackLoop<'a> {
    pub when: &'a [Test<'a>],
    pub target: Bits,
    /// How many pixels are averaged for each correction.
    pub pixels: u16,
    /// The quantity that gives the share of the error which each correction takes away.
    pub share: Source,
}

impl BlackLoop<'static> {
    pub const BASE: Self = Self {
        when: &[],
        target: Bits::NONE,
        pixels: 1,
        share: Source::One,
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Chain<'a> {
    pub stages: &'a [Stage],
    /// The quantities that calibration sets.
    pub gain: u8,
    pub offset: u8,
    /// Noise at the lowest and the highest gain, in thousandths of a code RMS.
    pub noise: Option<(u32, u32)>,
    pub black_loop: Option<BlackLoop<'a>>,
}

impl Chain<'static> {
    pub const MAX_STAGES: usize = 16;
    pub const BASE: Self = Self {
        stages: &[],
        gain: 0,
        offset: 0,
        noise: None,
        black_loop: None,
    };
}

/// The straight line from input to output, before clipping. Codes are in 256ths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// Codes for each volt.
    pub slope: i64,
    /// The code at no input.
    pub zero: i64,
}

impl Transfer {
    /// Fractions in a code.
    pub const SCALE: i64 = 256;

    pub const fn output(self, microvolts: i64) -> i64 {
        self.zero
            .saturating_add(divide(self.slope.saturating_mul(microvolts), MICRO))
    }

    /// The input in microvolts that gives this output.
    pub const fn input(self, output: i64) -> i64 {
        divide(
            output.saturating_sub(self.zero).saturating_mul(MICRO),
            self.slope,
        )
    }
}

impl Chip<'_> {
    pub const fn max_code(&self) -> u16 {
        super::ones(self.adc_bits) as u16
    }

    /// The bits of `slot` that hold a channel's gain or offset, which calibration sets.
    pub fn analog_mask(&self, channel: usize, slot: usize) -> u32 {
        let Some(chain) = &self.chain else {
            return 0;
        };
        let mask_of = |index: u8| {
            let quantity = self.quantities.get(usize::from(index));
            quantity.map_or(0, |quantity| quantity.mask_in(channel, slot))
        };
        mask_of(chain.gain) | mask_of(chain.offset)
    }

    /// A source's amount in volts or as a plain ratio.
    pub fn source(&self, image: &[u8], channel: usize, source: Source) -> Option<i64> {
        let (index, term) = match source {
            Source::One => return Some(MICRO),
            Source::Quantity(index) => (index, None),
            Source::Term(index, term) => (index, Some(term)),
        };
        let quantity = self.quantities.get(usize::from(index))?;
        let amount = match term {
            Some(term) => quantity
                .terms
                .get(usize::from(term))?
                .read(self, image, channel)?,
            None => quantity.read(self, image, channel)?,
        };
        Some(match quantity.unit {
            Unit::Decibels => Decibels::from_micro(amount).to_ratio().micro(),
            _ => amount,
        })
    }

    /// The chain with these settings, for a chip whose figure at each stage `pick` gives.
    pub fn transfer(
        &self,
        image: &[u8],
        channel: usize,
        pick: impl Fn(usize, Spread) -> i32,
    ) -> Option<Transfer> {
        let mut gain = MICRO;
        let mut offset = 0i64;
        for (index, stage) in self.chain.as_ref()?.stages.iter().enumerate() {
            let nominal = self.source(image, channel, stage.source())?;
            let amount = stage.amount(nominal, pick(index, stage.spread()));
            match stage {
                Stage::Add(..) => offset = offset.saturating_add(amount),
                Stage::Multiply(..) | Stage::Stretch { .. } => {
                    gain = scale(gain, amount);
                    offset = scale(offset, amount);
                }
                Stage::Convert(..) => {
                    let codes = (i64::from(self.max_code()) + 1) * Transfer::SCALE;
                    let convert = |value: i64| divide(value.saturating_mul(codes), amount);
                    return Some(Transfer {
                        slope: convert(gain),
                        zero: convert(offset),
                    });
                }
            }
        }
        None
    }

    pub fn typical_transfer(&self, image: &[u8], channel: usize) -> Option<Transfer> {
        self.transfer(image, channel, |_, spread| spread.typical)
    }
}
