//! The checks of one part in their order, and the model that they add up to.

use std::mem;

use afe_runtime::describe::Chip;
use bumpalo::Bump;

use super::checker::{Checker, names_of};
use super::{
    bursts, chain, channels, clocks, coupling, frame, joined, locks, magnitude, order, output,
    pitfalls, pixel, port, power, quantities, registers, rules, sequences, startup,
};
use crate::diagnostic::Diagnostic;
use crate::model::{Named, Part, Register};
use crate::names;
use crate::syntax::{Parsed, text_of};

/// `None` if there is a fault, which is then in `diagnostics`.
pub fn part<'a>(
    arena: &'a Bump,
    parsed: Parsed,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Part<'a>> {
    Checker::run(arena, parsed.complete, diagnostics, |cx| check(cx, parsed))
}

fn check<'a>(cx: &mut Checker<'a>, parsed: Parsed) -> Option<Part<'a>> {
    let description = &parsed.description;
    let serial = &description.serial;

    // What has a name is checked before what refers to it.
    channels::declare(cx, description);
    let clocks = clocks::declare(cx, description);
    let adc_bits = output::adc_bits(cx, description);
    let frame = frame::format(cx, &serial.frame);
    let (slots, paging) = registers::declare(cx, description, frame.as_ref());
    joined::declare(cx, description);

    let port = port::port(cx, serial, frame);
    let startup = startup::steps(cx, serial, &slots);
    let locks = locks::locks(cx, description);
    let output = output::modes(cx, description, adc_bits, port.as_ref());
    let pixel_side = cx.optional(&description.timing, |cx, given| {
        pixel::pixel_side(cx, given, &output, &clocks)
    });
    let mut rules = output.rules;
    rules.extend(rules::rules(cx, description, &output.named));
    let power_down = power::states(cx, description);
    let (sequence_names, sequences) = sequences::sequences(cx, description);
    let quantities = quantities::quantities(cx, description);
    let chain = cx.optional(&description.chain, |cx, given| {
        chain::chain(cx, given, &quantities)
    });
    let coupling = cx.optional(&description.coupling, |cx, given| {
        coupling::coupling(cx, given, output.clock)
    });
    if !cx.complete || cx.has_errors() {
        return None;
    }

    let channel_names: Vec<_> = names_of(&cx.channels).map(|name| cx.text(name)).collect();
    let joined = cx.registers.joined.iter();
    let joined: Vec<_> = joined.flat_map(|value| value.fields.clone()).collect();
    let plain_rules: Vec<_> = rules.iter().map(|rule| rule.value).collect();
    let chip = cx.arena.alloc(Chip {
        name: cx.text(&parsed.name),
        channels: cx.slice(&channel_names),
        adc_bits: adc_bits?,
        clocks: cx.slice(&clocks),
        port: port?,
        slots: cx.slice(&slots),
        paging,
        stored: stored_slots(&cx.registers.list),
        cell: cell_bytes(&cx.registers.list),
        write_order: &[],
        joined: cx.slice(&joined),
        startup: cx.slice(&startup.steps),
        power_down: cx.slice(&power_down),
        locks: cx.slice(&locks),
        rules: cx.slice(&plain_rules),
        modes: cx.slice(&output.descriptors),
        sequences: cx.slice(&sequences),
        quantities: cx.slice(&quantities.descriptors),
        chain: chain?,
    });

    // These need the chip as a whole.
    chip.slots = bursts::slots(cx, serial, chip)?;
    chip.write_order = order::write_order(cx, description, chip, &startup.order);
    rules::check_can_be_met(cx, chip, &rules);
    if let Some(given) = &description.chain {
        magnitude::check(cx, given, chip);
    }
    pitfalls::warn(cx, serial, &chip.port);

    Some(Part {
        named: Named {
            name: parsed.name.value.clone(),
            ident: names::type_name(&parsed.name),
            doc: text_of(&description.doc),
        },
        family: text_of(&description.family),
        datasheet: text_of(&description.datasheet),
        chip,
        frame: serial.frame.text.clone(),
        shared_pins: port::shared_pins(serial),
        registers: mem::take(&mut cx.registers),
        channels: mem::take(&mut cx.channels),
        clocks: mem::take(&mut cx.clocks),
        modes: output.named,
        sequences: sequence_names,
        quantities: quantities.named,
        bus_clock: output.clock,
        pixel_side: pixel_side?,
        coupling: coupling?,
        assumptions: parsed.assumptions,
    })
}

/// How many slots the shadow has a copy of.
fn stored_slots(registers: &[Register]) -> usize {
    let stored = registers.iter().filter(|register| register.is_stored());
    stored.map(|register| register.elements.count()).sum()
}

/// The bytes that the shadow gives each slot: enough for the widest.
fn cell_bytes(registers: &[Register]) -> usize {
    let stored = registers.iter().filter(|register| register.is_stored());
    let widest = stored.map(|register| register.width).max();
    widest.map_or(1, |bits| usize::from(bits).div_ceil(8))
}
