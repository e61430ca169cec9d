//! The pixel side of a part, with a diagram.

use afe_runtime::describe::pixel::{Bus, Sample, Waves};

use super::markdown::Page;
use super::waves::{self, cases};
use crate::emit::diagram;
use crate::emit::prose::inline;
use crate::model::Part;
use crate::timing::{self, Hookup, Pairing, Rates, words};

/// The name of the diagram's file, beside the page.
pub const DIAGRAM: &str = "timing.svg";

/// The ticks that are tried for the diagram, in MHz. The first is a Raspberry Pi Pico's.
const TICKS: [u32; 3] = [125, 240, 1_000];

/// The first mode at its top rate, with the settings that `init` and that mode give.
pub fn diagram(part: &Part<'_>) -> Option<String> {
    part.pixel_side.as_ref()?;
    let image = part.initial_in(0);
    let pairing = Pairing::new(Hookup::alone(part, 0, &image)).ok()?;
    TICKS.into_iter().find_map(|megahertz| {
        let rates = Rates::fastest(megahertz * 1_000_000);
        let solution = timing::solve(&pairing, rates).ok()?;
        Some(diagram::svg(&pairing, &solution))
    })
}

pub fn typical(is_typical: bool) -> &'static str {
    if is_typical { " (typical)" } else { "" }
}

fn sample(waves: &Waves<'_>, sample: Sample) -> String {
    let mut text = inline(&words::instant(waves, sample.at));
    if sample.setup > 0 || sample.hold > 0 {
        let setup = words::time(sample.setup);
        let hold = words::time(sample.hold);
        text += &format!(", good from {setup} before to {hold} after");
    }
    text += typical(sample.is_typical);
    if let Some(event) = sample.clamps_from {
        text += &format!(", clamped from {}", inline(&words::event(waves, event)));
    }
    text
}

fn bus(waves: &Waves<'_>, bus: Bus) -> String {
    let changes = inline(&words::event(waves, bus.changes));
    let good = bus
        .valid_after
        .map_or("an unknown time".to_owned(), words::time);
    let mut text = format!("changes on {changes}, and is good after {good}");
    text += typical(bus.is_typical);
    if bus.hold > 0 {
        text += &format!("; the old word holds for {}", words::time(bus.hold));
    }
    format!(
        "{text}; the latency counts from {}",
        inline(&words::event(waves, bus.origin))
    )
}

pub fn pixel_side(page: &mut Page, part: &Part<'_>, has_diagram: bool) {
    let Some(side) = &part.pixel_side else {
        return;
    };
    let timing = side.timing;
    let own = &timing.waves;
    page.text("## Pixel timing");
    if has_diagram {
        page.text("One waveform that keeps every limit. `afe timing` finds that for your board.");
        page.text(&format!("![The signals of one pixel]({DIAGRAM})"));
    }
    waves::signals(page, Some(part), own, &side.signals);
    let samples = |given| cases(Some(part), given, |one| sample(own, one));
    let lead_in = match timing.lead_in {
        0 => String::new(),
        cycles => format!("{cycles} cycles of the clock alone"),
    };
    let facts = [
        ("Reference sample", samples(timing.reference)),
        ("Video sample", samples(timing.video)),
        ("Bus", cases(Some(part), timing.bus, |one| bus(own, one))),
        ("Lead-in", lead_in),
        ("Caution", cases(Some(part), &side.cautions, inline)),
    ];
    let known = facts.into_iter().filter(|(_, text)| !text.is_empty());
    page.table(
        ["What", "When"],
        known.map(|(what, text)| [what.to_owned(), text]),
    );
    waves::limits(page, Some(part), own);
}
