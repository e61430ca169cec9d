//! What `init` writes is known, and is a value that the register takes.

use afe_runtime::describe::{Slot, ones};

use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::{At, Span};
use crate::model::{Register, Role};
use crate::syntax::{self, Reset, span_of};

/// `slot`, with its reset value and what `init` writes.
pub fn with_values<'a>(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &syntax::Register,
    register: &Register,
    mut slot: Slot<'a>,
) -> Option<Slot<'a>> {
    let reset = reset(cx, name, given, register.width)?;
    slot.reset = reset.value.value as u32;
    slot.reset_unknown = reset.unknown as u32 & ones(register.width);

    // A fault in what `init` writes is shown where that value comes from.
    let span = span_of(&given.init).unwrap_or(reset.span);
    slot.init = match &given.init {
        Some(init) => amounts::code(cx, init, register.width, "the register")?,
        None => init_from_reset(cx, name, register, &slot, span)?,
    };
    if slot.init & slot.fixed != fixed_ones(register) {
        return cx.fail(span, "this value changes a bit that is fixed");
    }
    if slot.init & kept_clear(register) != 0 {
        let message = "this value sets a self-clearing bit or the read-back flag";
        return cx.fail(span, message);
    }
    avoid_reserved_codes(cx, given, register, &mut slot, span)?;

    // The shadow holds only values that may be written, so any other reset counts as not known.
    let not_free = slot.fixed | kept_clear(register);
    slot.reset_unknown |= (slot.reset ^ slot.init) & not_free;
    Some(slot)
}

/// The reset value, which fits the register. One that is absent is unknown.
fn reset(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &syntax::Register,
    width: u8,
) -> Option<At<Reset>> {
    let Some(reset) = &given.reset else {
        return Some(At::new(Reset::UNKNOWN, name.span));
    };
    let Reset { value, unknown } = reset.value;
    let is_wholly_unknown = unknown == Reset::UNKNOWN.unknown;
    let highest = if is_wholly_unknown {
        value
    } else {
        value | unknown
    };
    amounts::code(cx, &At::new(highest, reset.span), width, "the register")?;
    Some(reset.clone())
}

/// The bits that are fixed at 1.
fn fixed_ones(register: &Register) -> u32 {
    let mut bits = 0;
    for field in &register.fields {
        if let Role::Fixed(code) = field.role {
            bits |= code << field.shift;
        }
    }
    bits
}

/// The bits that an ordinary write leaves at 0.
fn kept_clear(register: &Register) -> u32 {
    register.mask_of(Role::Trigger) | register.mask_of(Role::ReadBack)
}

/// The reset value, with the bits that are not free to choose put right.
fn init_from_reset(
    cx: &mut Checker<'_>,
    name: &str,
    register: &Register,
    slot: &Slot<'_>,
    span: Span,
) -> Option<u32> {
    let needed = register.mask_of(Role::Value) | register.mask_of(Role::Reserved);
    if register.is_stored() && slot.reset_unknown & needed != 0 {
        let message =
            format!("the reset value of `{name}` is not known, so `init` has nothing to write");
        let help = "give `reset` if the datasheet does, or else choose a safe value and give it \
                    as `init`";
        return cx.fail_with_help(span, message, help);
    }
    let free_bits = slot.reset & !slot.fixed & !kept_clear(register);
    Some(free_bits | fixed_ones(register))
}

/// Keeps reserved codes out of what `init` writes, and out of what is known after a reset.
fn avoid_reserved_codes(
    cx: &mut Checker<'_>,
    given: &syntax::Register,
    register: &Register,
    slot: &mut Slot<'_>,
    span: Span,
) -> Option<()> {
    for field in register.values().filter(|field| field.has_reserved_codes()) {
        let bits = field.bits(0);
        if field.is_reserved_code(bits.extract(slot.init)) {
            if register.is_stored() || given.init.is_some() {
                let message = format!("this value puts a reserved code in `{}`", field.named.name);
                let help = "give `init` a value with a code that has a name";
                return cx.fail_with_help(span, message, help);
            }
            slot.init = bits.insert(slot.init, field.variants()[0].codes[0]);
        }
        if field.is_reserved_code(bits.extract(slot.after_reset())) {
            slot.reset_unknown |= field.mask();
        }
    }
    Some(())
}
