//! The signal chain from input volts to ADC codes. Amounts are in millionths of their unit.

use super::bits::{Bits, Test};
use crate::units::{MICRO, divide};

/// A figure that differs from one chip to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spread {
    /// The lowest that a chip may have.
    pub min: i32,
    /// What the datasheet calls typical.
    pub typical: i32,
    /// The highest that a chip may have.
    pub max: i32,
}

impl Spread {
    /// From the datasheet's three columns.
    pub const fn new(min: i32, typical: i32, max: i32) -> Self {
        Self { min, typical, max }
    }

    /// The figure that lies as far towards these limits as `figure` does towards those of `other`.
    fn as_far_as(self, other: Self, figure: i32) -> i32 {
        let typical = (other.typical, self.typical);
        let limit = if figure < other.typical {
            (other.min, self.min)
        } else {
            (other.max, self.max)
        };
        on_line(typical, limit, figure.into()) as i32
    }
}

/// Where a stage's amount comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// One volt, or a gain of one: the stage's spread is its whole amount.
    One,
    /// One of the part's quantities.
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

/// One step from the input to the ADC. Unless it says otherwise, its amount
/// is the source times the spread.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    /// Adds a voltage.
    Add(Source, Spread),
    /// Multiplies by a gain.
    Multiply(Source, Spread),
    /// Multiplies by a gain whose real amount is given at both ends of its range, and is on a
    /// straight line between them. A chip lies as far towards its limits at one end as at the
    /// other.
    Stretch {
        /// The gain by its law.
        source: Source,
        /// The end with the least gain.
        lowest: End,
        /// The end with the most gain.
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
                let low = lowest.real.as_far_as(highest.real, figure);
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
pub(super) fn scale(amount: i64, by: i64) -> i64 {
    divide(amount.saturating_mul(by), MICRO)
}

/// A loop in the chip that moves the offset until black pixels give a set code.
#[derive(Clone, Copy, Debug)]
pub struct BlackLoop<'a> {
    /// It runs while all of these hold.
    pub when: &'a [Test<'a>],
    /// The field that holds the code which it aims for.
    pub target: Bits,
    /// How many pixels are averaged for each correction.
    pub pixels: u16,
    /// The quantity that gives the share of the error which each correction takes away.
    pub share: Source,
}

impl BlackLoop<'static> {
    /// A loop that takes away the whole error at each pixel.
    pub const BASE: Self = Self {
        when: &[],
        target: Bits::NONE,
        pixels: 1,
        share: Source::One,
    };
}

/// What happens to a signal on its way to a code.
#[derive(Clone, Copy, Debug)]
pub struct Chain<'a> {
    /// Its stages, from the input on.
    pub stages: &'a [Stage],
    /// The quantity that calibration sets as the gain, if there is one.
    pub gain: Option<u8>,
    /// The quantity that calibration sets as the offset, if there is one.
    pub offset: Option<u8>,
    /// Noise at the lowest and the highest gain, in thousandths of a code RMS.
    pub noise: Option<(u32, u32)>,
    /// The chip's own control of the offset, if it has any.
    pub black_loop: Option<BlackLoop<'a>>,
}

impl Chain<'static> {
    /// The most stages that it may have.
    pub const MAX_STAGES: usize = 16;
    /// A chain with no stages.
    pub const BASE: Self = Self {
        stages: &[],
        gain: None,
        offset: None,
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

    /// The output for this input.
    pub const fn output(self, microvolts: i64) -> i64 {
        let rise = divide(self.slope.saturating_mul(microvolts), MICRO);
        self.zero.saturating_add(rise)
    }

    /// The input in microvolts that gives this output.
    pub const fn input(self, output: i64) -> i64 {
        let rise = output.saturating_sub(self.zero);
        divide(rise.saturating_mul(MICRO), self.slope)
    }
}
