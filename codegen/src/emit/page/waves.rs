//! The signals, marks and limits of a part or a sensor.

use afe_runtime::describe::pixel::{
    Case, Count, Force, Limit, Measure, Region, Role, Shape, Steady, Waves,
};

use super::markdown::Page;
use super::phrase::{about, conditions};
use crate::emit::prose::inline;
use crate::model::{Named, Part};
use crate::timing::words;

/// When a case counts. `part` is `None` for a sensor, whose cases always do.
pub fn when<T>(part: Option<&Part<'_>>, case: &Case<'_, T>) -> String {
    let Some(part) = part else {
        return String::new();
    };
    let modes = part.modes.iter().enumerate();
    let modes = modes.filter(|(index, _)| case.modes >> index & 1 != 0);
    let mut phrases: Vec<String> = modes
        .map(|(_, one)| format!("`{}`", one.named.name))
        .collect();
    phrases.extend((!case.when.is_empty()).then(|| conditions(part, case.when)));
    phrases.join(", ")
}

/// Some cases in one cell. Only the first that holds counts.
pub fn cases<T: Copy>(
    part: Option<&Part<'_>>,
    cases: &[Case<'_, T>],
    phrase: impl Fn(T) -> String,
) -> String {
    let line = |(index, case): (usize, &Case<'_, T>)| {
        let text = phrase(case.value);
        match when(part, case) {
            condition if !condition.is_empty() => format!("With {condition}: {text}"),
            _ if index > 0 => format!("Otherwise: {text}"),
            _ => text,
        }
    };
    let lines: Vec<String> = cases.iter().enumerate().map(line).collect();
    lines.join("<br>")
}

fn shape(waves: &Waves<'_>, shape: Shape) -> String {
    let name = |signal: u8| waves.signals[usize::from(signal)].name;
    let (idle, active) = if shape.idle.is_high() {
        ("high", "low")
    } else {
        ("low", "high")
    };
    let text = match shape.role {
        Role::Pixel(1) => format!("{active} once in each pixel"),
        Role::Pixel(cycles) => format!("{cycles} cycles in each pixel"),
        Role::TwoPixels => "one cycle in two pixels".to_owned(),
        Role::Clock => "the clock of the bus".to_owned(),
        Role::Line => format!("{active} once in each line"),
        Role::Shutter => format!("{active} once in each exposure"),
        Role::During(Region::Black) => format!("{active} on the black elements"),
        Role::During(Region::Active) => format!("{active} on the active elements"),
        Role::During(Region::Readout) => format!("{active} until the active elements are read"),
        Role::Lamp(color) => format!("{active} for {} light", color.name()),
        Role::Same(signal) => format!("the same as `{}`", name(signal)),
        Role::Opposite(signal) => format!("the opposite of `{}`", name(signal)),
        Role::Tied => format!("tied {idle}"),
    };
    if shape.pauses {
        format!("{text}, and {idle} while a line starts")
    } else {
        text
    }
}

fn limit_row(
    part: Option<&Part<'_>>,
    waves: &Waves<'_>,
    case: &Case<'_, Limit<'_>>,
) -> [String; 5] {
    let limit = &case.value;
    let length = |length: Option<_>| {
        length
            .map(|one| words::length(waves, one))
            .unwrap_or_default()
    };
    let steady = match limit.measure {
        Measure::Between {
            from,
            steady: Steady::From,
            ..
        } => from.signal(),
        Measure::Between {
            to,
            steady: Steady::To,
            ..
        } => to.signal(),
        _ => None,
    };
    let mut on = inline(&words::measure(waves, limit.measure));
    if let Some(signal) = steady {
        on += &format!(
            ", with {} steady",
            inline(waves.signals[usize::from(signal)].name)
        );
    }
    let force = match limit.force {
        Force::Required => "",
        Force::Typical => "typical",
        Force::Advice => "advice",
    };
    let mut notes = vec![force.to_owned(), when(part, case)];
    notes.retain(|note| !note.is_empty());
    [
        format!("`{}`", limit.name),
        on,
        length(limit.min),
        length(limit.max),
        notes.join("; "),
    ]
}

/// `named` runs beside the signals.
pub fn signals(page: &mut Page, part: Option<&Part<'_>>, waves: &Waves<'_>, named: &[Named]) {
    let signals = waves.signals.iter().zip(named).map(|(signal, named)| {
        let pulses = cases(part, signal.cases, |one| shape(waves, one));
        [format!("`{}`", signal.name), pulses, about(named)]
    });
    page.table(["Signal", "Is", "Meaning"], signals);

    let count = |count: Count| {
        let mut text = inline(&words::count(waves, count));
        if let Some(part) = part.filter(|_| count.plus.width > 0) {
            text += &format!(", plus `{}`", part.field_path(count.plus));
        }
        if count.each_pixel {
            text += ", and so in each pixel";
        }
        text
    };
    let marks = waves.marks.iter();
    let marks = marks.map(|mark| [format!("`{}`", mark.name), cases(part, mark.cases, count)]);
    page.table(["Mark", "Is"], marks);
}

pub fn limits(page: &mut Page, part: Option<&Part<'_>>, waves: &Waves<'_>) {
    let rows = waves.limits.iter().map(|case| limit_row(part, waves, case));
    page.table(["Limit", "On", "Least", "Most", "Note"], rows);
}
