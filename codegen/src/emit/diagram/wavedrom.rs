//! Two pixels as WaveDrom's JSON. No name holds a character that JSON would have to escape.

use super::columns::{Columns, word_read_at};
use crate::timing::{Solution, words};

/// What names an end of an arrow. WaveDrom shows small letters, but not these.
const NODES: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

struct Lane {
    name: String,
    wire: Option<usize>,
    wave: String,
    data: Vec<String>,
    nodes: Vec<char>,
}

fn wave(levels: &[bool]) -> String {
    let mut before = None;
    let symbol = |high: &bool| match (before.replace(*high), high) {
        (Some(before), _) if before == *high => '.',
        (_, true) => 'h',
        (_, false) => 'l',
    };
    levels.iter().map(symbol).collect()
}

/// A lane with a label in the columns of some ticks, in each of two patterns.
fn labelled(columns: &Columns<'_>, name: &str, labels: &[(i64, String)]) -> Lane {
    let mut wave = String::new();
    let mut data = Vec::new();
    for column in (0..columns.starts.len())
        .cycle()
        .take(2 * columns.starts.len())
    {
        let here = labels
            .iter()
            .filter(|(tick, _)| columns.of(*tick) == column);
        let label: String = here.map(|(_, label)| label.as_str()).collect();
        let is_idle = wave.trim_end_matches('.').ends_with('z');
        wave.push(match (label.is_empty(), is_idle) {
            (true, true) => '.',
            (true, false) => 'z',
            (false, _) => '=',
        });
        data.extend((!label.is_empty()).then_some(label));
    }
    Lane {
        name: name.to_owned(),
        wire: None,
        wave,
        data,
        nodes: Vec::new(),
    }
}

fn lanes(solution: &Solution, columns: &Columns<'_>) -> Vec<Lane> {
    let mut lanes = Vec::new();
    for wire in columns.wires() {
        lanes.push(Lane {
            name: solution.schedule.wires[wire].name.clone(),
            wire: Some(wire),
            wave: wave(&columns.levels(wire).repeat(2)),
            data: Vec::new(),
            nodes: vec!['.'; 2 * columns.starts.len()],
        });
    }
    let samples = columns.samples.iter();
    let samples: Vec<_> = samples
        .map(|(tick, letter)| (*tick, letter.to_string()))
        .collect();
    lanes.push(labelled(columns, "sample", &samples));
    let word = |tick: &i64| Some((*tick, word_read_at(solution, *tick)?.to_string()));
    let reads: Vec<_> = columns.pattern.reads.iter().filter_map(word).collect();
    if !reads.is_empty() {
        lanes.push(labelled(columns, "read", &reads));
    }
    lanes
}

/// An arrow for each limit between two signals, as long as there are names for their ends.
fn arrows(solution: &Solution, columns: &Columns<'_>, lanes: &mut [Lane]) -> Vec<String> {
    let schedule = &solution.schedule;
    let mut names = NODES.chars();
    let mut node = |wire: usize, tick: i64| {
        let lane = lanes.iter_mut().find(|lane| lane.wire == Some(wire))?;
        let pattern = tick.div_euclid(schedule.pattern_ticks) as usize;
        let place = lane
            .nodes
            .get_mut(pattern * columns.starts.len() + columns.of(tick))?;
        if *place == '.' {
            *place = names.next()?;
        }
        Some(*place)
    };
    let mut arrows = Vec::new();
    for margin in solution
        .margins
        .iter()
        .filter(|one| !one.is_of_line && !one.is_sample())
    {
        let (Some(from), Some(to)) = (margin.arrow.from, margin.arrow.to) else {
            continue;
        };
        let tick = |wire: usize, time: i128| {
            schedule.tick_at(time - i128::from(schedule.wires[wire].delay))
        };
        let first = tick(from, margin.arrow.start);
        let start = first.rem_euclid(schedule.pattern_ticks);
        let end = start + tick(to, margin.arrow.start + margin.actual) - first;
        if from != to
            && end >= start
            && let (Some(one), Some(other)) = (node(from, start), node(to, end))
        {
            arrows.push(format!("{one}~>{other} {}", margin.name));
        }
    }
    arrows
}

fn quoted(items: &[String]) -> String {
    let items: Vec<String> = items.iter().map(|item| format!("\"{item}\"")).collect();
    items.join(", ")
}

fn lane_json(lane: &Lane) -> String {
    let mut text = format!(
        "    {{ \"name\": \"{}\", \"wave\": \"{}\"",
        lane.name, lane.wave
    );
    if !lane.data.is_empty() {
        text += &format!(", \"data\": [{}]", quoted(&lane.data));
    }
    if lane.nodes.iter().any(|node| *node != '.') {
        text += &format!(", \"node\": \"{}\"", String::from_iter(&lane.nodes));
    }
    text + " }"
}

/// `title` must be plain: letters, digits and punctuation other than quotes.
pub fn wavedrom(solution: &Solution, title: &str) -> String {
    let columns = Columns::new(solution);
    let mut lanes = lanes(solution, &columns);
    let edges = quoted(&arrows(solution, &columns, &mut lanes));
    let signals: Vec<String> = lanes.iter().map(lane_json).collect();
    let signals = signals.join(",\n");
    let schedule = &solution.schedule;
    let (numbers, foot) = if columns.is_to_scale() {
        (
            ", \"tock\": 0",
            format!("Ticks of {}", words::time(schedule.picos(1))),
        )
    } else {
        (
            "",
            format!("Not to scale: a pixel is {} ticks", schedule.pixel_ticks),
        )
    };
    format!(
        "{{\n  \"signal\": [\n{signals}\n  ],\n  \"edge\": [{edges}],\n  \
         \"head\": {{ \"text\": \"{title}\"{numbers} }},\n  \
         \"foot\": {{ \"text\": \"{foot}\" }}\n}}\n"
    )
}
