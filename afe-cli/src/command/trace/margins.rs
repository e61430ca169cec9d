//! What `afe trace` prints of the pixel signals.

use std::io::{self, Write};

use afe_codegen::list;
use afe_codegen::timing::words;
use afe_runtime::describe::pixel::Force;
use serde_json::{Value, json};

use crate::clocking::{Finding, Findings};
use crate::command::json::nanoseconds;
use crate::command::table;

/// A finding's sentence, with how often it was so.
pub fn sentence(finding: &Finding) -> String {
    match finding.count {
        1 => finding.message.clone(),
        count => format!("{} (the worst of {count})", finding.message),
    }
}

pub fn json(finding: &Finding) -> Value {
    let mut object = json!({
        "limit": finding.limit,
        "chip": finding.chip,
        "on": finding.what,
        "typical": finding.force == Force::Typical,
    });
    let worst = finding.worst;
    if finding.is_time {
        object["worst_ns"] = nanoseconds(worst.actual);
        object["needed_ns"] = nanoseconds(worst.bound);
        object["margin_ns"] = nanoseconds(worst.margin);
    } else {
        object["worst"] = worst.actual.into();
        object["needed"] = worst.bound.into();
    }
    object
}

/// As [`json`], for a limit that is broken.
pub fn broken_json(finding: &Finding) -> Value {
    let mut object = json(finding);
    object["kind"] = "timing".into();
    object["message"] = finding.message.as_str().into();
    object["count"] = finding.count.into();
    object["time_ns"] = nanoseconds(finding.first.unwrap_or(0));
    object
}

fn timed(findings: &Findings) -> impl Iterator<Item = &Finding> {
    findings.all.iter().filter(|finding| finding.is_time)
}

/// Writes the keys other than `problems`, each after a comma.
pub fn write_json(out: &mut impl Write, findings: &Findings) -> io::Result<()> {
    let advice: Value = findings.advice().map(broken_json).collect();
    let margins: Value = timed(findings).map(json).collect();
    let unchecked = Value::from(findings.unchecked());
    write!(
        out,
        ", \"advice\": {advice},\n\"margins\": {margins},\n\"unchecked\": {unchecked}"
    )
}

pub fn print(out: &mut impl Write, findings: &Findings) -> io::Result<()> {
    for finding in findings.advice() {
        writeln!(out, "advice: {}", sentence(finding))?;
    }
    let row = |finding: &Finding| {
        let worst = finding.worst;
        let [needs, has, margin] = [worst.bound, worst.actual, worst.margin].map(words::time);
        let chip = finding.chip.to_uppercase();
        [
            chip,
            finding.limit.clone(),
            finding.what.clone(),
            needs,
            has,
            margin,
        ]
    };
    let heads = ["Chip", "Limit", "On", "Bound", "Worst", "Margin"];
    table::print_titled(out, "Margins", heads, timed(findings).map(row))
}

/// Says on standard error what the capture could not settle.
pub fn print_doubts(findings: &Findings) {
    let resolution = words::time(findings.resolution);
    for finding in findings.doubtful() {
        eprintln!(
            "warning: {}; that is within the capture's resolution of {resolution}",
            finding.message
        );
    }
    let unchecked = findings.unchecked();
    if !unchecked.is_empty() {
        eprintln!("note: the capture does not show {}", list(unchecked));
    }
}
