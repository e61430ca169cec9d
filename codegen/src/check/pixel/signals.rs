//! Each signal does one thing, and each mark counts a clock's edges from something earlier.

use afe_runtime::Color;
use afe_runtime::describe::pixel::{
    Bits, Case, Count, Level, Mark, Region, Role, Shape, Signal, Waves,
};

use super::events::{Names, cases};
use crate::check::checker::Checker;
use crate::check::{amounts, references};
use crate::diagnostic::At;
use crate::limits;
use crate::model::Named;
use crate::names::{self, Scope};
use crate::number::{Amount, Fraction};
use crate::syntax::{self, Each, Either, Many, Map, Opt, entries, is_set, span_of};

pub fn level(level: syntax::Level) -> Level {
    match level {
        syntax::Level::Low => Level::Low,
        syntax::Level::High => Level::High,
    }
}

/// These names go into waveform files and other languages as they are.
pub fn plain_name(cx: &mut Checker<'_>, scope: &mut Scope, name: &At<String>) -> Option<Named> {
    let is_plain = |char: char| char.is_ascii_alphanumeric() || char == '_';
    if !name.starts_with(|char: char| char.is_ascii_alphabetic()) || !name.chars().all(is_plain) {
        let message = "this name must be a letter, and then letters, digits and `_`";
        return cx.fail_with_help(name.span, message, "write `P` for a datasheet's phi");
    }
    cx.unique(scope, name, names::key, &None)
}

/// Adds the signals to `names`, and returns what is said of each. `clock` is that of the bus.
pub fn declare_signals<'a>(
    cx: &mut Checker<'a>,
    names: &mut Names<'a, '_>,
    given: &Map<Many<syntax::Signal>>,
    clock: Option<&str>,
) -> Vec<Named> {
    let given = cx.limited(&given.entries, Waves::MAX_SIGNALS, "signals");
    let mut scope = Scope::default();
    cx.keep_valid(given, |cx, (name, given)| {
        let named = plain_name(cx, &mut scope, name);
        let cases = cases(cx, given, |cx, given| {
            let shape = shape(cx, names, given, clock);
            names.case(cx, &given.modes, &given.when, shape)
        });
        let mut named = named?;
        names.signals.push(Signal {
            name: cx.text(name),
            cases: cases?,
        });
        let mut docs = given.items.iter().flat_map(|case| &case.doc);
        named.doc = docs.next().map(|doc| doc.value.clone());
        Some(named)
    })
}

fn shape(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &syntax::Signal,
    clock: Option<&str>,
) -> Option<Shape> {
    check_keys_suit(cx, names, given)?;
    let role = role(cx, names, given, clock)?;
    if let Some(pauses) = given.pauses.as_ref().filter(|pauses| pauses.value) {
        let has_own_pixels = matches!(role, Role::Pixel(_) | Role::TwoPixels);
        let message = "only a signal with pulses of its own in each pixel can pause";
        cx.require(has_own_pixels, pauses.span, message)?;
    }
    if let Some(shutter) = given.shutter.as_ref().filter(|shutter| shutter.value) {
        cx.require(
            role == Role::Shutter,
            shutter.span,
            "this needs `each: line`",
        )?;
    }
    let idle = given.tied.as_ref().or(given.idle.as_ref());
    Some(Shape {
        role,
        idle: idle.map_or(Level::Low, |idle| level(idle.value)),
        pauses: is_set(&given.pauses),
    })
}

/// Refuses two keys that each say what the signal does, and one that is for the other kind of chip.
fn check_keys_suit(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &syntax::Signal,
) -> Option<()> {
    let of_parts = [span_of(&given.clock), span_of(&given.during)];
    let of_sensors = [
        span_of(&given.lights),
        span_of(&given.pauses),
        span_of(&given.shutter),
    ];
    let (foreign, owner) = match names.modes {
        Some(_) => (&of_sensors[..], "a sensor"),
        None => (&of_parts[..], "a part"),
    };
    if let Some(span) = foreign.iter().flatten().next() {
        return cx.fail(*span, format!("only the signal of {owner} can have this"));
    }
    let follows = [
        span_of(&given.same),
        span_of(&given.opposite),
        span_of(&given.tied),
    ];
    if let Some(span) = span_of(&given.idle).filter(|_| follows.iter().any(Option::is_some)) {
        return cx.fail(
            span,
            "this signal has no pulses of its own, and so no `idle`",
        );
    }
    let pulses = [
        span_of(&given.cycles),
        span_of(&given.each),
        span_of(&given.lights),
    ];
    let roles = [&of_parts[..], &pulses, &follows].concat();
    match roles.into_iter().flatten().nth(1) {
        Some(span) => {
            let help = "give one of `clock`, `cycles`, `each`, `during`, `lights`, `same`, \
                        `opposite` and `tied`";
            cx.fail_with_help(span, "another key says already what this signal does", help)
        }
        None => Some(()),
    }
}

fn role(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &syntax::Signal,
    bus_clock: Option<&str>,
) -> Option<Role> {
    if let Some(clock) = &given.clock {
        if bus_clock.map(names::key) != Some(names::key(clock)) {
            let help = "name that clock as `output.clock`, or give `cycles`";
            return cx.fail_if_complete(clock.span, "this is not the clock of the bus", help);
        }
        return Some(Role::Clock);
    }
    if let Some(cycles) = &given.cycles {
        return cycles_role(cx, cycles);
    }
    if let Some(other) = &given.same {
        return names.earlier_signal(cx, other).map(Role::Same);
    }
    if let Some(other) = &given.opposite {
        return names.earlier_signal(cx, other).map(Role::Opposite);
    }
    if let Some(region) = &given.during {
        return Some(Role::During(match region.value {
            syntax::Region::Black => Region::Black,
            syntax::Region::Active => Region::Active,
            syntax::Region::Readout => Region::Readout,
        }));
    }
    if let Some(color) = &given.lights {
        return Some(Role::Lamp(match color.value {
            syntax::Color::Red => Color::Red,
            syntax::Color::Green => Color::Green,
            syntax::Color::Blue => Color::Blue,
        }));
    }
    Some(match given.each.as_ref().map(|each| each.value) {
        Some(Each::Line) if is_set(&given.shutter) => Role::Shutter,
        Some(Each::Line) => Role::Line,
        _ if given.tied.is_some() => Role::Tied,
        _ => Role::Pixel(1),
    })
}

fn cycles_role(cx: &mut Checker<'_>, cycles: &At<Amount>) -> Option<Role> {
    match amounts::plain_number(cx, cycles)? {
        Fraction { top: 1, bottom: 2 } => Some(Role::TwoPixels),
        Fraction { top, bottom: 1 } if (1..=limits::CYCLES).contains(&top) => {
            Some(Role::Pixel(top as u8))
        }
        _ => {
            let most = limits::CYCLES;
            let message = format!("this must be `1/2`, or a whole number from 1 to {most}");
            cx.fail(cycles.span, message)
        }
    }
}

/// Adds the marks to `names`.
pub fn declare_marks<'a>(
    cx: &mut Checker<'a>,
    names: &mut Names<'a, '_>,
    given: &Opt<Map<Many<Either<String, syntax::Mark>>>>,
) {
    let given = cx.limited(entries(given), Waves::MAX_MARKS, "marks");
    let mut scope = Scope::default();
    cx.keep_valid(given, |cx, (name, given)| {
        let named = plain_name(cx, &mut scope, name);
        let cases = cases(cx, given, |cx, given| match &given.value {
            Either::Short(text) => {
                count(cx, names, &At::new(text.clone(), given.span)).map(Case::always)
            }
            Either::Long(mark) => {
                let count = long_count(cx, names, mark);
                names.case(cx, &mark.modes, &mark.when, count)
            }
        });
        named?;
        names.marks.push(Mark {
            name: cx.text(name),
            cases: cases?,
        });
        Some(())
    });
}

fn long_count(cx: &mut Checker<'_>, names: &Names<'_, '_>, given: &syntax::Mark) -> Option<Count> {
    let count = count(cx, names, &given.is);
    let plus = cx.optional_or(&given.plus, Bits::NONE, |cx, path| {
        let bits = references::setting_bits(cx, path)?;
        cx.require(
            bits.width <= 8,
            path.span,
            "this field has more than 8 bits",
        )?;
        Some(bits)
    });
    Some(Count {
        plus: plus?,
        each_pixel: given
            .each
            .as_ref()
            .is_some_and(|each| each.value == Each::Pixel),
        ..count?
    })
}

/// `2nd MCLK rise after VSMP rise`.
fn count(cx: &mut Checker<'_>, names: &Names<'_, '_>, text: &At<String>) -> Option<Count> {
    let pieces = text.split_once(" after ").and_then(|(counted, after)| {
        let (ordinal, edge) = counted.split_once(' ')?;
        let digits = ordinal.trim_end_matches(|char: char| char.is_ascii_lowercase());
        Some((digits.parse::<u64>().ok()?, edge, after))
    });
    let Some((nth, edge, after)) = pieces else {
        let help = "write it as `2nd MCLK rise after VSMP rise`";
        return cx.fail_with_help(text.span, format!("`{text}` is not a count of edges"), help);
    };
    let here = |piece: &str| At::new(piece.to_owned(), text.span);
    let nth = At::new(nth, text.span);
    let nth = amounts::within(cx, &nth, 1..=limits::MARK_COUNT, "the count")?;
    let edge = names.single_event(cx, &here(edge))?;
    let is_fast = edge.signal().is_some_and(|one| !names.role(one).is_slow());
    let message = "count the edges of a signal that pulses in each pixel";
    cx.require(is_fast, text.span, message)?;
    Some(Count {
        nth: nth as u16,
        plus: Bits::NONE,
        edge,
        after: names.single_event(cx, &here(after))?,
        each_pixel: false,
    })
}
