//! The bus has at least one mode, and what each mode selects becomes rules.

use std::slice;

use afe_runtime::describe::{self, Answer, Port, Rule, Test};

use super::bus::Bus;
use super::recoding;
use super::{layout, timing};
use crate::check::checker::{Checker, names_of};
use crate::check::conditions;
use crate::diagnostic::At;
use crate::limits;
use crate::model::{self, Fault};
use crate::names::{self, Scope};
use crate::number::Fraction;
use crate::syntax::{self, Description, entries, items};

/// The checked `output` section.
#[derive(Default)]
pub struct Output<'a> {
    /// Runs beside `descriptors`.
    pub named: Vec<model::Mode>,
    pub descriptors: Vec<describe::Mode<'a>>,
    /// What each mode selects.
    pub rules: Vec<At<Rule<'a>>>,
    /// The index of the clock that times the bus.
    pub clock: Option<usize>,
}

/// The modes of the bus. `adc_bits` and `port` are `None` if they had a fault.
pub fn modes<'a>(
    cx: &mut Checker<'a>,
    description: &Description,
    adc_bits: Option<u8>,
    port: Option<&Port<'_>>,
) -> Output<'a> {
    // Without the port it is not known whether reads come back on the bus.
    cx.complete &= port.is_some();
    let read_back_bits = port.and_then(read_back_bits);
    let Some(given) = &description.output else {
        if read_back_bits.is_some()
            && let Some(read) = &description.serial.read
        {
            let message = "the part has no `output` for reads to come back on";
            cx.error(read.answer.span, message);
        }
        return Output::default();
    };
    let clock = bus_clock(cx, given);
    let bus = Bus {
        pins: &given.pins,
        adc_bits,
        clock,
        read_back_bits,
    };

    let modes = cx.limited(&given.modes.entries, limits::MODES, "modes");
    if cx.complete && modes.is_empty() {
        let message = "describe at least one mode, or leave `output` out";
        cx.error(given.modes.span, message);
    }
    let mut output = Output {
        clock,
        ..Output::default()
    };
    let mut scope = Scope::default();
    cx.keep_valid(modes, |cx, (name, given)| {
        add_mode(cx, name, given, &bus, &mut scope, &mut output)
    });
    output
}

/// The bits of a register, if reads come back on the bus.
fn read_back_bits(port: &Port<'_>) -> Option<u8> {
    let on_bus = matches!(port.answer(), Some(Answer::PixelBus(_)));
    on_bus.then(|| port.frame.data_width())
}

fn bus_clock(cx: &mut Checker<'_>, given: &syntax::Output) -> Option<usize> {
    let name = given.clock.as_ref()?;
    cx.found(name.span, Fault::find("clock", name, names_of(&cx.clocks)))
}

/// Adds a mode and its rules to `output`, unless it has a fault.
fn add_mode<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
    scope: &mut Scope,
    output: &mut Output<'a>,
) -> Option<()> {
    let named = cx.unique(scope, name, names::type_name, &given.doc);
    let checked = descriptor(cx, name, given, bus);
    let select = conditions::optional_tests(cx, &given.select);
    let named = named?;
    let (descriptor, words_per_cycle) = checked?;

    let first_rule = output.rules.len();
    let index = output.descriptors.len();
    output
        .rules
        .extend(select_rules(cx, name, given, select?, index));
    let read_back = items(&given.read_back).iter();
    output.named.push(model::Mode {
        named,
        words: words_for_people(given),
        coding: recoding::for_people(given),
        words_per_cycle,
        read_back: read_back.map(|word| word.text.clone()).collect(),
        select: first_rule..output.rules.len(),
    });
    output.descriptors.push(descriptor);
    Some(())
}

/// The descriptor of a mode, and its words in one cycle of the clock.
fn descriptor<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
) -> Option<(describe::Mode<'a>, Fraction)> {
    let pixel = layout::pixel(cx, name, given, bus);
    let per_cycle = timing::words_per_cycle(cx, given)?;
    let latency = timing::latency(cx, given, bus, per_cycle);
    let delay = cx.optional(&given.delay, |cx, delay| {
        timing::delay(cx, given, delay, bus, per_cycle)
    });
    let max_clock = cx.optional(&given.max_clock, |cx, rate| {
        timing::max_clock(cx, rate, bus)
    });
    let pixel = pixel?;
    let read_back = layout::read_back(cx, name, given, bus, pixel.layout.pins)?;
    let delay = delay?;
    let delays = delay.as_ref().map_or(&[][..], |delay| delay.table);
    let is_all_in_table = given.latency.is_none() && !delays.is_empty();
    let mode = describe::Mode {
        name: cx.text(name),
        layout: pixel.layout,
        channels: pixel.channels,
        has_segments: syntax::is_set(&given.segments),
        latency: latency?.or(is_all_in_table.then_some(0)),
        delay: delay.map(|delay| (delay.bits, delay.step)),
        delays,
        max_clock: max_clock?,
        read_back,
    };
    Some((mode, per_cycle))
}

/// A rule for each of the `tests` that the mode at `index` selects.
fn select_rules<'a>(
    cx: &Checker<'a>,
    name: &str,
    given: &syntax::Mode,
    tests: &'a [Test<'a>],
    index: usize,
) -> Vec<At<Rule<'a>>> {
    let mut rules = Vec::new();
    for (test, (path, values)) in tests.iter().zip(entries(&given.select)) {
        let values: Vec<&str> = values.items.iter().map(|value| value.as_str()).collect();
        let message = format!("mode {name} needs {path} to be {}", values.join(" or "));
        let rule = Rule {
            modes: 1 << index,
            when: &[],
            require: slice::from_ref(test),
            message: cx.text(&message),
        };
        rules.push(At::new(rule, path.span));
    }
    rules
}

/// Each word of a pixel, after the name of its channel if it has one.
fn words_for_people(given: &syntax::Mode) -> Vec<String> {
    let lanes = given.lanes.as_ref().map_or(1, |lanes| lanes.value as usize);
    let side_by_side = |channels: &[At<String>]| {
        let names: Vec<&str> = channels.iter().map(|name| name.as_str()).collect();
        format!("{} ", names.join(" and "))
    };
    let prefixes = match &given.order {
        Some(order) => order.chunks(lanes).map(side_by_side).collect(),
        None => vec![String::new()],
    };
    let mut words = Vec::new();
    for prefix in prefixes {
        for word in given.words.iter() {
            words.push(format!("{prefix}{}", word.text));
        }
    }
    for _ in 0..layout::idle_words(given) {
        words.push("idle".to_owned());
    }
    words
}
