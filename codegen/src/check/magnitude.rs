//! The chain's figures stay within what the calibration solver's 64-bit integers can hold.

use afe_runtime::describe::{Chip, Quantity, Source, Stage, Unit};
use afe_runtime::units::Decibels;

use super::checker::Checker;
use crate::limits::{CHAIN_GAIN, CHAIN_OFFSET};
use crate::syntax;

const MICRO: f64 = 1e6;

/// The lowest and highest amount of a source, in millionths of a volt or of a plain ratio.
pub fn range(quantities: &[Quantity<'_>], source: Source) -> (i64, i64) {
    let quantity = match source {
        Source::One => return (1_000_000, 1_000_000),
        Source::Quantity(index) => quantities[usize::from(index)],
        Source::Term(index, term) => {
            let whole = quantities[usize::from(index)];
            Quantity {
                terms: std::slice::from_ref(&whole.terms[usize::from(term)]),
                switch: None,
                ..whole
            }
        }
    };
    let to_linear = |amount: i64| match quantity.unit {
        Unit::Decibels => Decibels::from_micro(amount).to_ratio().micro(),
        _ => amount,
    };
    let (low, high) = quantity.range();
    (to_linear(low), to_linear(high))
}

/// The size of a stage's amount at each extreme of its settings and its spreads.
fn sizes(chip: &Chip<'_>, stage: Stage) -> Vec<f64> {
    let (low, high) = range(chip.quantities, stage.source());
    let spread = stage.spread();
    let mut sizes = Vec::new();
    for nominal in [low, high] {
        for limit in [spread.min, spread.max] {
            let amount = stage.amount(nominal, limit) as f64 / MICRO;
            sizes.push(amount.abs());
        }
    }
    sizes
}

/// The most that the stages so far can do to a signal.
struct WorstCase {
    /// What one volt of input can come to.
    gain: f64,
    /// What the offsets can come to.
    offset: f64,
    /// That of both, for a message.
    unit: &'static str,
}

impl WorstCase {
    fn amplify(&mut self, factor: f64) {
        self.gain *= factor;
        self.offset *= factor;
    }

    fn pass_through(&mut self, chip: &Chip<'_>, stage: Stage) {
        let sizes = sizes(chip, stage);
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        match stage {
            Stage::Add(..) => self.offset += largest,
            Stage::Multiply(..) | Stage::Stretch { .. } => self.amplify(largest),
            Stage::Convert(..) => {
                let above_zero = sizes.into_iter().filter(|size| *size > 0.0);
                let smallest_full_scale = above_zero.fold(largest, f64::min).max(1.0 / MICRO);
                self.amplify(1.0 / smallest_full_scale);
                self.unit = "full scales";
            }
        }
    }

    /// Which limit is passed, if one is.
    fn excess(&self) -> Option<String> {
        let Self { gain, offset, unit } = *self;
        if gain > CHAIN_GAIN {
            Some(format!(
                "one volt of input can give {gain:.0} {unit} here, past the limit of {CHAIN_GAIN}"
            ))
        } else if offset > CHAIN_OFFSET {
            Some(format!(
                "the offsets can come to {offset:.0} {unit} here, past the limit of {CHAIN_OFFSET}"
            ))
        } else {
            None
        }
    }
}

/// Reports the first stage after which the signal can be past a limit.
pub fn check(cx: &mut Checker<'_>, given: &syntax::Chain, chip: &Chip<'_>) {
    let stages = chip.chain.iter().flat_map(|chain| chain.stages);
    let stage_spans = given.stages.iter().map(|stage| stage.span);
    let spans = stage_spans.chain([given.full_scale.span]);
    let mut worst = WorstCase {
        gain: 1.0,
        offset: 0.0,
        unit: "V",
    };
    for (stage, span) in stages.zip(spans) {
        worst.pass_through(chip, *stage);
        if let Some(excess) = worst.excess() {
            cx.error(span, format!("{excess}; check the figures and their units"));
            return;
        }
    }
}
