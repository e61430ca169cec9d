//! The chain's figures stay within what the calibration solver's 64-bit integers can hold.

use afe_runtime::describe::{Chip, Quantity, Source, Stage, Unit};
use afe_runtime::units::Decibels;

use super::Checker;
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
                ..whole
            }
        }
    };
    let plain = |amount: i64| match quantity.unit {
        Unit::Decibels => Decibels::from_micro(amount).to_ratio().micro(),
        _ => amount,
    };
    let (low, high) = quantity.range();
    (plain(low), plain(high))
}

/// The size of a stage's amount at each extreme of its settings and its spreads.
fn sizes(chip: &Chip<'_>, stage: Stage) -> Vec<f64> {
    let (low, high) = range(chip.quantities, stage.source());
    let extremes = [low, high].into_iter().flat_map(|nominal| {
        [
            stage.amount(nominal, stage.spread().min),
            stage.amount(nominal, stage.spread().max),
        ]
    });
    extremes
        .map(|amount| (amount as f64 / MICRO).abs())
        .collect()
}

pub fn check(cx: &mut Checker<'_, '_>, given: &syntax::Chain, chip: &Chip<'_>) {
    let stages = chip.chain.iter().flat_map(|chain| chain.stages);
    let spans = given
        .stages
        .iter()
        .map(|stage| stage.span)
        .chain([given.full_scale.span]);
    let mut gain = 1.0;
    let mut offset = 0.0;
    for (stage, span) in stages.zip(spans) {
        let sizes = sizes(chip, *stage);
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let smallest = sizes
            .iter()
            .copied()
            .filter(|size| *size > 0.0)
            .fold(largest, f64::min);
        let (factor, volts) = match stage {
            Stage::Add(..) => (1.0, "V"),
            Stage::Multiply(..) | Stage::Stretch { .. } => (largest, "V"),
            Stage::Convert(..) => (1.0 / smallest.max(1.0 / MICRO), "full scales"),
        };
        gain *= factor;
        offset *= factor;
        if let Stage::Add(..) = stage {
            offset += largest;
        }
        let past = if gain > CHAIN_GAIN {
            format!(
                "one volt of input can give {gain:.0} {volts} here, past the limit of {CHAIN_GAIN}"
            )
        } else if offset > CHAIN_OFFSET {
            format!(
                "the offsets can come to {offset:.0} {volts} here, past the limit of {CHAIN_OFFSET}"
            )
        } else {
            continue;
        };
        cx.error::<()>(span, format!("{past}; check the figures and their units"));
        return;
    }
}
