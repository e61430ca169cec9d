//! One pixel, drawn with characters.

use super::columns::{Columns, word_read_at};
use crate::timing::Solution;

/// The most characters across the waveform.
const WIDTH: usize = 96;

/// The numbers of the ticks, as many as fit.
fn ruler(columns: &Columns<'_>, width: usize) -> String {
    let digits = (columns.schedule.pattern_ticks - 1).to_string().len();
    let stride = [1, 2, 5]
        .into_iter()
        .find(|one| one * width > digits)
        .unwrap_or(10);
    let labels = columns.starts.iter().step_by(stride);
    labels
        .map(|tick| format!("{tick:<0$}", stride * width))
        .collect()
}

fn wave(levels: &[bool], width: usize) -> String {
    let mut text = String::new();
    let mut before = levels[levels.len() - 1];
    for &high in levels {
        let level = if high { '‾' } else { '_' };
        text.push(match (before, high) {
            (false, true) => '/',
            (true, false) => '\\',
            _ => level,
        });
        text.extend(std::iter::repeat_n(level, width - 1));
        before = high;
    }
    text
}

/// The ticks of a wire's first rise and first fall, and its period if it has several pulses.
fn edges(columns: &Columns<'_>, levels: &[bool]) -> String {
    let count = levels.len();
    let ticks_to = |high: bool| {
        let is_edge =
            move |one: &usize| levels[*one] == high && levels[(one + count - 1) % count] != high;
        (0..count)
            .filter(is_edge)
            .map(|column| columns.starts[column])
    };
    let rise = ticks_to(true).next().unwrap_or(0);
    let fall = ticks_to(false).next().unwrap_or(0);
    match ticks_to(true).nth(1) {
        Some(next) => format!("rise {rise}, fall {fall}, every {}", next - rise),
        None => format!("rise {rise}, fall {fall}"),
    }
}

/// A row with a character in the columns of some ticks.
fn marks(columns: &Columns<'_>, width: usize, ticks: impl Iterator<Item = (i64, char)>) -> String {
    let mut cells = vec![' '; columns.starts.len() * width];
    for (tick, mark) in ticks {
        let own = &mut cells[columns.of(tick) * width..][..width];
        let free = own.iter().position(|cell| *cell == ' ');
        own[free.unwrap_or(0)] = mark;
    }
    cells.into_iter().collect()
}

/// The levels that the chips are to see, tick by tick, with the samples and the reads.
pub fn drawing(solution: &Solution) -> String {
    let columns = Columns::new(solution);
    let width = (WIDTH / columns.starts.len()).clamp(1, 4);
    let mut rows = Vec::new();
    if columns.is_to_scale() {
        rows.push(("tick", ruler(&columns, width), String::new()));
    } else {
        rows.push(("", "not to scale".to_owned(), String::new()));
    }
    for wire in columns.wires() {
        let levels = columns.levels(wire);
        let name = columns.schedule.wires[wire].name.as_str();
        rows.push((name, wave(&levels, width), edges(&columns, &levels)));
    }
    let samples = marks(&columns, width, columns.samples.iter().copied());
    let key = match solution.landmarks.reference {
        Some(_) => "R is the reference level, V the video",
        None => "V is the video level",
    };
    rows.push(("sample", samples, key.to_owned()));
    if !columns.pattern.reads.is_empty() {
        let digit = |tick: &i64| {
            let word = word_read_at(solution, *tick).unwrap_or(0);
            (*tick, char::from_digit(word as u32, 36).unwrap_or('+'))
        };
        let reads = marks(&columns, width, columns.pattern.reads.iter().map(digit));
        rows.push(("read", reads, "the word of a pixel, from 0".to_owned()));
    }
    let name_width = rows.iter().map(|(name, ..)| name.len()).max().unwrap_or(0);
    let line = |(name, wave, note): &(&str, String, String)| {
        format!("{name:<name_width$}  {wave}  {note}")
            .trim_end()
            .to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
