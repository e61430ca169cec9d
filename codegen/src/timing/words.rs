//! Times, rates, events and limits, for people.

use afe_runtime::describe::pixel::{Count, Event, Instant, Length, Measure, Waves};

/// A number with at most so many decimals, and no zeros at its end.
fn trimmed(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.to_owned()
}

/// Picoseconds in a unit that suits them.
pub fn time(picos: impl Into<i128>) -> String {
    let nanos = picos.into() as f64 / 1e3;
    match nanos.abs() {
        ..1e4 => format!("{} ns", trimmed(nanos, 2)),
        ..1e6 => format!("{} us", trimmed(nanos / 1e3, 3)),
        ..1e9 => format!("{} ms", trimmed(nanos / 1e6, 3)),
        _ => format!("{} s", trimmed(nanos / 1e9, 3)),
    }
}

pub fn ticks(count: i64) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} tick{plural}")
}

/// A rate to six figures. It is rounded up, so that asking for it gives no longer a period.
pub fn rate(hz: f64) -> String {
    let (scaled, unit) = match hz {
        ..1e3 => (hz, "Hz"),
        ..1e6 => (hz / 1e3, "kHz"),
        ..1e9 => (hz / 1e6, "MHz"),
        _ => (hz / 1e9, "GHz"),
    };
    let decimals = 5 - scaled.max(1.0).log10() as i32;
    let scale = 10f64.powi(decimals);
    let rounded = (scaled * scale - 1e-6).ceil() / scale;
    format!("{} {unit}", trimmed(rounded, decimals as usize))
}

/// A rate to its last figure.
pub fn exact_rate(hz: u32) -> String {
    match hz {
        ..1_000 => format!("{hz} Hz"),
        1_000..1_000_000 => format!("{} kHz", trimmed(f64::from(hz) / 1e3, 3)),
        _ => format!("{} MHz", trimmed(f64::from(hz) / 1e6, 6)),
    }
}

fn signal<'a>(waves: &Waves<'a>, index: u8) -> &'a str {
    waves.signals[usize::from(index)].name
}

/// As a description writes it.
pub fn event(waves: &Waves<'_>, event: Event) -> String {
    match event {
        Event::Rise(index) => format!("{} rise", signal(waves, index)),
        Event::Fall(index) => format!("{} fall", signal(waves, index)),
        Event::Edge(index) => format!("{} edge", signal(waves, index)),
        Event::Mark(index) => waves.marks[usize::from(index)].name.to_owned(),
    }
}

/// As a description writes it.
pub fn instant(waves: &Waves<'_>, instant: Instant) -> String {
    let event = event(waves, instant.event);
    match instant.delay {
        0 => event,
        1.. => format!("{event} + {}", time(instant.delay)),
        _ => format!("{event} - {}", time(-instant.delay)),
    }
}

/// As a description writes it, without the field that adds to it.
pub fn count(waves: &Waves<'_>, count: Count) -> String {
    let suffix = match (count.nth % 100, count.nth % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    let edge = event(waves, count.edge);
    let after = event(waves, count.after);
    format!("{}{suffix} {edge} after {after}", count.nth)
}

pub fn length(waves: &Waves<'_>, length: Length) -> String {
    match length {
        Length::Picos(picos) => time(picos),
        Length::Periods { thousandths, of } => {
            let periods = trimmed(f64::from(thousandths) / 1e3, 3);
            format!("{periods} {}", signal(waves, of))
        }
    }
}

/// What a limit is on.
pub fn measure(waves: &Waves<'_>, measure: Measure) -> String {
    let named = |one: Event| event(waves, one);
    match measure {
        Measure::Between { from, to, .. } => format!("{} to {}", named(from), named(to)),
        Measure::Width(index, level) if level.is_high() => format!("{} high", signal(waves, index)),
        Measure::Width(index, _) => format!("{} low", signal(waves, index)),
        Measure::Period(index) => format!("{} period", signal(waves, index)),
        Measure::Around { from, to, inside } => {
            let stretch = format!("{} and {}", named(from), named(to));
            format!("{} between {stretch}", named(inside))
        }
    }
}

/// What is measured between a sample and one end of its window.
pub fn sample(name: &str, at_closing: bool) -> String {
    let what = match name {
        "clamp" => "the clamp".to_owned(),
        level => format!("the {level} sample"),
    };
    if at_closing {
        format!("{what} to the level's end")
    } else {
        format!("the level's start to {what}")
    }
}
