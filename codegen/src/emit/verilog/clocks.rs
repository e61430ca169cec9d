//! The part of the module that plays the score.

use std::collections::BTreeSet;

use super::ports::Names;
use super::text::{Width, indented};
use crate::emit::template::fill;
use crate::host::{Plan, Score};
use crate::timing::{Pattern, Segment};

/// All segments in the order of their numbers: standby, the lead-in, and each line.
struct Sequence {
    segments: Vec<Segment>,
    /// The number of each line's first.
    starts: Vec<usize>,
    width: Width,
}

impl Sequence {
    fn new(score: &Score) -> Self {
        let standby = Segment {
            repeats: 1,
            ..score.lead_in[0]
        };
        let mut segments = vec![standby];
        segments.extend(&score.lead_in);
        let mut starts = Vec::new();
        for line in &score.lines {
            starts.push(segments.len());
            segments.extend(line);
        }
        let width = Width::holding(segments.len() as u64 - 1);
        Self {
            segments,
            starts,
            width,
        }
    }

    fn number(&self, index: usize) -> String {
        self.width.number(index as u64)
    }

    /// The segment that comes when it is the turn of the one with this index.
    fn reaching(&self, index: usize) -> String {
        match self.segments.get(index) {
            None => format!("run ? {} : {}", self.number(self.starts[0]), self.number(0)),
            Some(segment) if segment.stretches => {
                format!(
                    "has_added ? {} : {}",
                    self.number(index),
                    self.reaching(index + 1)
                )
            }
            Some(_) => self.number(index),
        }
    }

    /// The case of each segment.
    fn cases(&self, pattern: Width) -> String {
        let case = |label: &str, segment: &Segment, next: &str| {
            let own = pattern.number(segment.pattern as u64);
            format!("{label}: begin pattern = {own}; next = {next}; end")
        };
        let mut lines = Vec::new();
        for (index, segment) in self.segments.iter().enumerate().skip(1) {
            if index == 1 {
                lines.push("// The lead-in".to_owned());
            }
            if self.starts.contains(&index) {
                lines.push("// A line".to_owned());
            }
            lines.push(case(
                &self.number(index),
                segment,
                &self.reaching(index + 1),
            ));
        }
        let next = format!(
            "programmed && run ? {} : {}",
            self.number(1),
            self.number(0)
        );
        lines.push(case("default", &self.segments[0], &next));
        indented(12, lines)
    }

    /// The cases of those that do not come just once.
    fn repeats(&self) -> String {
        let case = |(index, segment): (usize, &Segment)| {
            let count = match segment.repeats {
                _ if segment.stretches => "added".to_owned(),
                1 => return None,
                count => Width(32).number(count),
            };
            Some(format!("{}: repeats = {count};", self.number(index)))
        };
        indented(12, self.segments.iter().enumerate().filter_map(case))
    }
}

/// The cases for the ticks of one pattern.
fn steps(pattern: &Pattern, tick: Width, levels: Width) -> Vec<String> {
    let changes = pattern.steps.iter().map(|step| step.tick);
    let ticks: BTreeSet<i64> = changes.chain(pattern.reads.iter().copied()).collect();
    let case = |at: i64| {
        let step = pattern.steps.iter().find(|step| step.tick == at);
        let change = step.map(|step| format!("levels <= {};", levels.binary(step.levels.into())));
        let action = match (change, pattern.reads.contains(&at)) {
            (Some(change), true) => format!("begin {change} reading <= 1'b1; end"),
            (Some(change), false) => change,
            (None, _) => "reading <= 1'b1;".to_owned(),
        };
        format!("    {}: {action}", tick.number(at as u64))
    };
    ticks.into_iter().map(case).collect()
}

pub fn section(plan: &Plan<'_, '_>, names: &Names) -> String {
    let score = &plan.score;
    let sequence = Sequence::new(score);
    let tick = Width::holding(score.pattern_ticks as u64 - 1);
    let pattern = Width::holding(score.patterns.len() as u64 - 1);
    let levels = Width(score.outputs.len() as u32);

    let mut patterns = Vec::new();
    for (index, one) in (0..).zip(&score.patterns) {
        patterns.push(format!("{}: case (tick)", pattern.number(index)));
        patterns.extend(steps(one, tick, levels));
        patterns.extend(["    default: ;".to_owned(), "endcase".to_owned()]);
    }
    let is_at = |start: &usize| format!("segment == {}", sequence.number(*start));
    let starts: Vec<String> = sequence.starts.iter().map(is_at).collect();
    let added = match score.pattern_pixels {
        1 => "exposure",
        _ => "(exposure >> 1) + {31'd0, exposure[0]}",
    };
    let outputs: Vec<&str> = names.outputs.iter().rev().map(String::as_str).collect();
    let values = [
        ("pattern_ticks", score.pattern_ticks.to_string()),
        ("tick_range", tick.range()),
        ("tick_zero", tick.number(0)),
        ("last_tick", tick.number(score.pattern_ticks as u64 - 1)),
        ("segment_range", sequence.width.range()),
        ("segment_zero", sequence.number(0)),
        (
            "begins_line",
            format!("({}) && tick == {}", starts.join(" || "), tick.number(0)),
        ),
        ("added", added.to_owned()),
        ("pattern_range", pattern.range()),
        ("segments", sequence.cases(pattern)),
        ("repeats", sequence.repeats()),
        ("levels_range", levels.range()),
        (
            "first_levels",
            levels.binary(score.standby().steps[0].levels.into()),
        ),
        ("outputs", outputs.join(", ")),
        ("patterns", indented(12, patterns)),
    ];
    fill(include_str!("clocks.v"), &values)
}
