//! The output modes and the colour sequences.

use afe_runtime::describe::{Line, Test};

use super::markdown::Page;
use super::phrase::{about, conditions, field_list, megahertz, name};
use crate::emit::prose::{self, inline};
use crate::model::Part;

fn on_the_bus(part: &Part<'_>, index: usize) -> String {
    let mode = &part.modes[index];
    let mut text = format!("{} {}", about(&mode.named), prose::mode(part, index));
    if !mode.read_back.is_empty() {
        let words = mode.read_back.join("`, `");
        text += &format!(" A register is read back as `{words}`.");
    }
    if let Some((_, hz)) = part.chip.modes[index].max_clock {
        text += &format!(" The clock runs at {} at most.", megahertz(hz));
    }
    text.trim().to_owned()
}

fn mode_settings(part: &Part<'_>, index: usize) -> String {
    let rules = part.chip.rules.iter().filter(|rule| rule.selects(index));
    let required: Vec<Test<'_>> = rules.flat_map(|rule| rule.require).copied().collect();
    conditions(part, &required)
}

pub fn modes(page: &mut Page, part: &Part<'_>) {
    let rows = part.modes.iter().enumerate().map(|(index, mode)| {
        [
            name(&mode.named),
            on_the_bus(part, index),
            mode_settings(part, index),
        ]
    });
    page.section("Output modes", ["Mode", "On the bus", "Settings"], rows);
}

fn channels(part: &Part<'_>, line: &Line<'_>) -> String {
    match line {
        Line::Fixed(indexes) => {
            let channel = |index: &u8| inline(part.chip.channels[usize::from(*index)]);
            let channels: Vec<String> = indexes.iter().map(channel).collect();
            channels.join(", ")
        }
        Line::Programmed { pixels, .. } => field_list(part, pixels),
    }
}

pub fn sequences(page: &mut Page, part: &Part<'_>) {
    let sequences = part.chip.sequences.iter().zip(&part.sequences);
    let rows = sequences.map(|(sequence, name)| {
        let lines = sequence.lines.iter().map(|line| channels(part, line));
        let lines: Vec<String> = lines.collect();
        let when = conditions(part, sequence.when);
        [format!("`{name}`"), when, lines.join("<br>")]
    });
    let head = ["Sequence", "When", "Channels of each line"];
    page.section("Colour sequences", head, rows);
}
