//! One channel's signal chain, as a function of its gain and offset.
#![allow(missing_docs)]

use crate::describe::quantity::Steps;
use crate::describe::{Chip, Quantity, Transfer};

/// Codes for a gain and an offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setting {
    pub gain: Steps,
    pub offset: Steps,
}

/// A typical chip. Settings are tried out in `image`, which holds all other registers.
#[derive(Debug)]
pub struct Channel<'a> {
    chip: &'a Chip<'a>,
    image: &'a mut [u8],
    index: usize,
    pub(super) gain: &'a Quantity<'a>,
    pub(super) offset: &'a Quantity<'a>,
}

impl<'a> Channel<'a> {
    /// `None` if the part has no chain.
    pub fn new(chip: &'a Chip<'a>, image: &'a mut [u8], index: usize) -> Option<Self> {
        let chain = chip.chain.as_ref()?;
        let (gain, offset) = (
            chip.quantities.get(usize::from(chain.gain))?,
            chip.quantities.get(usize::from(chain.offset))?,
        );
        Some(Self {
            chip,
            image,
            index,
            gain,
            offset,
        })
    }

    /// The setting that the image holds.
    pub fn setting(&self) -> Setting {
        let steps = |quantity: &Quantity<'_>| {
            let mut steps = Steps::default();
            for (step, term) in steps.iter_mut().zip(quantity.terms) {
                let number = term
                    .field(self.index)
                    .map(|field| self.chip.get_field(self.image, field));
                *step = number.and_then(|number| term.step(number)).unwrap_or(0);
            }
            steps
        };
        Setting {
            gain: steps(self.gain),
            offset: steps(self.offset),
        }
    }

    pub fn set(&mut self, setting: Setting) {
        self.gain
            .write(self.chip, self.image, self.index, &setting.gain);
        self.offset
            .write(self.chip, self.image, self.index, &setting.offset);
    }

    pub(super) fn transfer(&mut self, setting: Setting) -> Transfer {
        self.set(setting);
        self.chip
            .typical_transfer(self.image, self.index)
            .unwrap_or(Transfer { slope: 0, zero: 0 })
    }

    pub(super) fn max_code(&self) -> u16 {
        self.chip.max_code()
    }

    /// The whole range, in fractions of a code.
    pub(super) fn full_scale(&self) -> i64 {
        i64::from(self.max_code()) * Transfer::SCALE
    }
}

/// Every combination of a quantity's coarse terms.
pub(super) fn ranges<'a>(quantity: &'a Quantity<'a>) -> impl Iterator<Item = Steps> {
    core::iter::successors(Some(Steps::default()), |&(mut steps)| {
        quantity.next_coarse(&mut steps).then_some(steps)
    })
}

pub(super) fn same_range(quantity: &Quantity<'_>, a: Steps, b: Steps) -> bool {
    quantity.with_fine(a, 0) == quantity.with_fine(b, 0)
}

/// The fine steps of one range, counted in the order in which some output rises.
pub(super) struct Ladder<'a> {
    quantity: &'a Quantity<'a>,
    range: Steps,
    rises: bool,
}

impl<'a> Ladder<'a> {
    pub fn new(
        quantity: &'a Quantity<'a>,
        range: Steps,
        output: &mut dyn FnMut(Steps) -> i64,
    ) -> Self {
        let rises = output(quantity.with_fine(range, quantity.last_fine()))
            >= output(quantity.with_fine(range, 0));
        Self {
            quantity,
            range,
            rises,
        }
    }

    pub fn top(&self) -> i64 {
        self.quantity.last_fine()
    }

    pub fn rung(&self, rung: i64) -> Steps {
        let rung = rung.min(self.top()).max(0);
        self.quantity.with_fine(
            self.range,
            if self.rises { rung } else { self.top() - rung },
        )
    }

    /// The lowest rung whose output is at least `wanted`; one past the top if there is none.
    pub fn reach(&self, wanted: i64, output: &mut dyn FnMut(Steps) -> i64) -> i64 {
        let (mut low, mut high) = (0, self.top() + 1);
        while low < high {
            let middle = (low + high) / 2;
            if output(self.rung(middle)) >= wanted {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        low
    }
}
