//! From syntax to the model. Each file guarantees one section of it, and goes on after a fault.

mod chain;
mod coupling;
mod fields;
mod frame;
mod magnitude;
mod order;
mod output;
mod port;
mod power;
mod quantities;
mod references;
mod registers;
mod rules;
mod sequences;

use afe_runtime::describe::{Chip, Clock, Time};

use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Assumption, Fault, Named, Part, Registers};
use crate::names::{self, Scope};
use crate::number::{Amount, Fraction};
use crate::syntax::{At, Description, entries};
use crate::{Arena, Severity, limits};

/// What the checks share.
struct Checker<'a, 'f> {
    arena: &'a Arena,
    found: &'f mut Vec<Diagnostic>,
    /// False once something has been left out for a fault. What refers to it is then not blamed.
    whole: bool,
    channels: Vec<Named>,
    clocks: Vec<Named>,
    registers: Registers<'a>,
    /// The methods of the driver and of its settings.
    methods: Scope,
}

impl<'a> Checker<'a, '_> {
    fn report<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.found.push(diagnostic);
        None
    }

    fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.report(Diagnostic::error(span, message))
    }

    fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.found
            .push(Diagnostic::warning(span, message).help(help));
    }

    /// Reports `message` unless `holds`.
    fn require(&mut self, holds: bool, span: Span, message: impl Into<String>) -> Option<()> {
        if holds {
            Some(())
        } else {
            self.error(span, message)
        }
    }

    /// Reports a name that was not found, unless an earlier fault may be why.
    fn found<T>(&mut self, span: Span, result: Result<T, Fault>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(_) if !self.whole => None,
            Err(fault) => self.report(Diagnostic::error(span, fault.message).help(fault.help)),
        }
    }

    fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    fn text(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    /// Checks every item, even after one has failed.
    fn all<I: IntoIterator, T>(
        &mut self,
        items: I,
        mut check: impl FnMut(&mut Self, I::Item) -> Option<T>,
    ) -> Option<Vec<T>> {
        let checked: Vec<_> = items.into_iter().map(|item| check(self, item)).collect();
        checked.into_iter().collect()
    }

    /// Checks every item, and leaves out those that fail.
    fn some<I: IntoIterator, T>(
        &mut self,
        items: I,
        mut check: impl FnMut(&mut Self, I::Item) -> Option<T>,
    ) -> Vec<T> {
        let checked: Vec<_> = items.into_iter().map(|item| check(self, item)).collect();
        self.whole &= checked.iter().all(Option::is_some);
        checked.into_iter().flatten().collect()
    }

    /// Checks a value that may be absent. The outer `None` is a fault.
    fn optional<S, T>(
        &mut self,
        value: &Option<S>,
        check: impl FnOnce(&mut Self, &S) -> Option<T>,
    ) -> Option<Option<T>> {
        value
            .as_ref()
            .map_or(Some(None), |value| check(self, value).map(Some))
    }

    /// The items, or none of them if there are more than `limit`.
    fn limited<'i, T>(
        &mut self,
        items: &'i [T],
        limit: usize,
        what: &str,
        span: impl Fn(&T) -> Span,
    ) -> &'i [T] {
        let Some(extra) = items.get(limit) else {
            return items;
        };
        self.error::<()>(
            span(extra),
            format!("this is past the limit of {limit} {what}"),
        );
        self.whole = false;
        &[]
    }

    fn within(
        &mut self,
        number: &At<u64>,
        range: std::ops::RangeInclusive<u64>,
        what: &str,
    ) -> Option<u64> {
        let message = format!("{what} must be from {} to {}", range.start(), range.end());
        self.require(range.contains(number), number.span, message)
            .map(|()| number.value)
    }

    fn amount(&mut self, amount: &At<Amount>, unit: &str) -> Option<Fraction> {
        amount
            .expect_unit(unit)
            .map_or_else(|message| self.error(amount.span, message), Some)
    }

    fn plain_number(&mut self, amount: &At<Amount>) -> Option<Fraction> {
        let message = format!("this is a plain number, with no `{}` after it", amount.unit);
        self.require(amount.unit.is_empty(), amount.span, message)
            .map(|()| amount.number)
    }

    fn hertz(&mut self, rate: &At<Amount>) -> Option<u32> {
        let hz = u32::try_from(self.amount(rate, "Hz")?.floor())
            .ok()
            .filter(|hz| *hz >= Clock::SLOWEST_HZ);
        hz.or_else(|| self.error(rate.span, "a clock rate must be from 1 kHz to 4 GHz"))
    }

    fn named(
        &mut self,
        name: &At<String>,
        ident: fn(&str) -> String,
        doc: &Option<At<String>>,
    ) -> Option<Named> {
        if let Some(fault) = names::fault(name, false) {
            return self.report(fault);
        }
        Some(Named {
            name: name.value.clone(),
            ident: ident(name),
            doc: text(doc),
        })
    }

    /// As `named`, for a name that must differ from the others in `scope`.
    fn unique(
        &mut self,
        scope: &mut Scope,
        name: &At<String>,
        ident: fn(&str) -> String,
        doc: &Option<At<String>>,
    ) -> Option<Named> {
        let named = self.named(name, ident, doc)?;
        let key = names::key(name);
        let idents: &[&str] = if key == named.ident {
            &[&key]
        } else {
            &[&named.ident, &key]
        };
        scope.claim_all(idents, name, self.found).then_some(named)
    }

    fn clocks(&mut self, description: &Description) -> Vec<Clock<'a>> {
        let mut scope = Scope::default();
        let clocks = self.limited(
            entries(&description.clocks),
            limits::CLOCKS,
            "clocks",
            |(name, _)| name.span,
        );
        let clocks = self.some(clocks, |cx, (name, clock)| {
            let named = cx.unique(&mut scope, name, names::function, &clock.doc);
            let (min, max) = (
                cx.optional(&clock.min, Self::hertz),
                cx.optional(&clock.max, Self::hertz),
            );
            let (min, max) = (min?.unwrap_or(Clock::SLOWEST_HZ), max?.unwrap_or(u32::MAX));
            cx.require(
                min <= max,
                name.span,
                "this clock's `min` is above its `max`",
            )?;
            Some((named?, Clock::new(cx.text(name), min, max)))
        });
        let mut descriptors: Vec<Clock<'a>>;
        (self.clocks, descriptors) = clocks.into_iter().unzip();
        for (name, given) in entries(&description.clocks) {
            let own = descriptors
                .iter()
                .position(|clock| clock.name == name.value);
            if let (Some(own), Some(period)) = (own, &given.min_period) {
                descriptors[own].min_period = self.min_period(own, period).unwrap_or(Time::NONE);
            }
        }
        descriptors
    }

    fn min_period(&mut self, own: usize, period: &At<Amount>) -> Option<Time> {
        let time = port::time(self, period)?;
        let counts_another =
            matches!(time, Time::Cycles { clock, .. } if usize::from(clock) != own);
        let message = "count this in cycles of another clock; a limit in seconds is a `max` rate";
        self.require(counts_another, period.span, message)?;
        Some(time)
    }
}

fn text(value: &Option<At<String>>) -> Option<String> {
    value.as_ref().map(|text| text.value.clone())
}

fn is_set(flag: &Option<At<bool>>) -> bool {
    flag.as_ref().is_some_and(|flag| flag.value)
}

fn names_of(named: &[Named]) -> impl Iterator<Item = &str> + Clone {
    named.iter().map(|named| named.name.as_str())
}

/// `None` if there is a fault, which is then in `found`.
pub fn part<'a>(
    arena: &'a Arena,
    name: &At<String>,
    description: &Description,
    assumptions: Vec<Assumption>,
    whole: bool,
    found: &mut Vec<Diagnostic>,
) -> Option<Part<'a>> {
    let earlier = found.len();
    let (channels, clocks, registers, methods) = Default::default();
    let cx = &mut Checker {
        arena,
        found,
        whole,
        channels,
        clocks,
        registers,
        methods,
    };

    let mut scope = Scope::default();
    let channels = description
        .channels
        .as_ref()
        .map_or(&[][..], |channels| channels);
    let channels = cx.limited(channels, limits::CHANNELS, "channels", |channel| {
        channel.span
    });
    cx.channels = cx.some(channels, |cx, name| {
        cx.unique(&mut scope, name, names::variant, &None)
    });
    let clocks = cx.clocks(description);
    let adc_bits = output::adc_bits(cx, description);

    let frame = frame::format(cx, &description.serial.frame);
    let slots = registers::slots(cx, description, frame.as_ref());
    references::joined(cx, description);
    let port = port::port(cx, &description.serial, frame);
    let startup = port::startup(cx, &description.serial, &slots);
    let locks = rules::locks(cx, description);
    let mut output = output::modes(cx, description, adc_bits, port.as_ref());
    output
        .rules
        .extend(rules::rules(cx, description, &output.named));
    let power_down = power::states(cx, description);
    let (sequence_names, sequences) = sequences::sequences(cx, description);
    let (quantity_names, quantities) = quantities::quantities(cx, description);
    let chain = cx.optional(&description.chain, |cx, chain| {
        chain::chain(cx, chain, &quantity_names, &quantities)
    });
    let coupling = cx.optional(&description.coupling, |cx, given| {
        coupling::coupling(cx, given, output.clock)
    });

    if !cx.whole
        || cx.found[earlier..]
            .iter()
            .any(|one| one.severity == Severity::Error)
    {
        return None;
    }
    let stored = cx
        .registers
        .list
        .iter()
        .filter(|register| register.is_stored());
    let channel_names: Vec<&str> = names_of(&cx.channels).map(|name| cx.text(name)).collect();
    let joined: Vec<_> = cx
        .registers
        .joined
        .iter()
        .map(|joined| joined.field)
        .collect();
    let chip = arena.alloc(Chip {
        name: cx.text(name),
        channels: cx.slice(&channel_names),
        adc_bits: adc_bits?,
        clocks: cx.slice(&clocks),
        port: port?,
        slots: cx.slice(&slots),
        stored: stored
            .clone()
            .map(|register| register.elements.count())
            .sum(),
        cell: stored
            .map(|register| usize::from(register.width).div_ceil(8))
            .max()
            .unwrap_or(1),
        write_order: &[],
        joined: cx.slice(&joined),
        startup: cx.slice(&startup),
        power_down: cx.slice(&power_down),
        locks: cx.slice(&locks),
        rules: cx.slice(
            &output
                .rules
                .iter()
                .map(|rule| rule.value)
                .collect::<Vec<_>>(),
        ),
        modes: cx.slice(&output.modes),
        sequences: cx.slice(&sequences),
        quantities: cx.slice(&quantities),
        chain: chain?,
    });
    chip.write_order = order::write_order(cx, description, chip);
    rules::can_be_met(cx, chip, &output.rules);
    if let Some(given) = &description.chain {
        magnitude::check(cx, given, chip);
    }
    port::warn_of_pitfalls(cx, &description.serial, &chip.port);
    Some(Part {
        named: Named {
            name: name.value.clone(),
            ident: names::type_name(name),
            doc: text(&description.doc),
        },
        family: text(&description.family),
        datasheet: text(&description.datasheet),
        chip,
        frame: description.serial.frame.text.clone(),
        shared_pins: port::shared_pins(&description.serial),
        registers: std::mem::take(&mut cx.registers),
        channels: std::mem::take(&mut cx.channels),
        clocks: std::mem::take(&mut cx.clocks),
        modes: output.named,
        sequences: sequence_names,
        quantities: quantity_names,
        bus_clock: output.clock,
        coupling: coupling?,
        assumptions,
    })
}
