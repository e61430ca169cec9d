//! What all modes share, and that a sample fits the decoder's `u16`.

use crate::check::amounts;
use crate::check::checker::Checker;
use crate::syntax::{Description, Opt, span_of};

/// The pixel bus.
pub struct Bus<'s> {
    /// The number of pins, for modes that do not give their own.
    pub pins: &'s Opt<u64>,
    /// The bits in a sample; `None` if they had a fault.
    pub adc_bits: Option<u8>,
    /// The index of the clock that times the words.
    pub clock: Option<usize>,
    /// The bits of a register, if reads come back on the bus.
    pub read_back_bits: Option<u8>,
}

/// The bits in a sample: 0 for a part that describes only its registers.
pub fn adc_bits(cx: &mut Checker<'_>, description: &Description) -> Option<u8> {
    let Some(bits) = &description.adc_bits else {
        let needed_by = span_of(&description.output).or(span_of(&description.chain));
        return match needed_by {
            Some(span) => cx.fail(span, "this needs `adc_bits`, the bits in a sample"),
            None => Some(0),
        };
    };
    if bits.value > 16 {
        let message = format!("samples of {bits} bits are out of scope: decoders give `u16`");
        let help = "give `adc_bits: 16`, and mark the lowest bits of each sample `x` in the words";
        return cx.fail_with_help(bits.span, message, help);
    }
    let bits = amounts::within(cx, bits, 1..=16, "`adc_bits`")?;
    Some(bits as u8)
}
