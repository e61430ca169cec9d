//! The steps of a mode's `coding` come to one recoding.

use afe_runtime::describe::{Recoding, ones};

use crate::check::checker::Checker;
use crate::syntax;

/// For samples of so many bits.
pub fn recoding(cx: &mut Checker<'_>, mode: &syntax::Mode, bits: u8) -> Option<Recoding> {
    let all_bits = ones(bits) as u16;
    let top_bit = 1 << (bits - 1);
    let mut recoding = Recoding::NONE;
    let mut seen = Vec::new();
    for step in mode.coding.iter().flat_map(|steps| &steps.items) {
        cx.require(
            !seen.contains(&step.value),
            step.span,
            "this step is given twice",
        )?;
        seen.push(step.value);
        // To turn over bits of what the steps so far give is to turn over these of the sample.
        let so_far = Recoding {
            flip: 0,
            ..recoding
        };
        match step.value {
            syntax::Recoding::Gray => recoding.is_gray = true,
            syntax::Recoding::Inverted => recoding.flip ^= so_far.decode(all_bits),
            syntax::Recoding::TwosComplement => recoding.flip ^= so_far.decode(top_bit),
        }
    }
    Some(recoding)
}

/// Each step, as the end of a sentence about the samples.
pub fn for_people(mode: &syntax::Mode) -> Vec<&'static str> {
    let steps = mode.coding.iter().flat_map(|steps| &steps.items);
    let phrase = |step: syntax::Recoding| match step {
        syntax::Recoding::Gray => "in Gray code",
        syntax::Recoding::Inverted => "inverted",
        syntax::Recoding::TwosComplement => "in two's complement",
    };
    steps.map(|step| phrase(step.value)).collect()
}
