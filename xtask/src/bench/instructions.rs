//! Instructions a sample on Cortex-M, from QEMU's log of each one that it carries out.

use std::fs;

use anyhow::{Result, ensure};

use super::Row;
use crate::cross::{self, M0, M4};
use crate::shell;

/// As in examples/qemu/src/bin/count.rs.
const SAMPLES: f64 = 1_536.0;

/// The options that have QEMU translate, and so log, one instruction at a time.
fn one_by_one() -> Result<&'static str> {
    let help = shell::output(&mut shell::command("qemu-system-arm", "--help"))?;
    if help.contains("one-insn-per-tb") {
        Ok("-accel tcg,one-insn-per-tb=on")
    } else {
        Ok("-singlestep")
    }
}

/// Runs the counting program, and returns QEMU's log.
fn run_logged(target: &str, options: &str) -> Result<String> {
    let log = cross::folder().join("instructions.log");
    let program = cross::qemu_programs(target)?.join("count");
    let mut qemu = cross::qemu(target, &program);
    qemu.args(options.split(' '));
    qemu.args(["-d", "exec,nochain", "-D"]).arg(&log);
    shell::run(&mut qemu)?;
    Ok(fs::read_to_string(&log)?)
}

/// From the function's first instruction to its last, so that what it calls counts too.
fn count(log: &[&str], case: &str) -> Result<usize> {
    let function = format!("count_{case}");
    let first = log.iter().position(|line| line.contains(&function));
    let last = log.iter().rposition(|line| line.contains(&function));
    ensure!(first < last, "count_{case} is not in QEMU's log");
    Ok(last.unwrap_or(0) + 1 - first.unwrap_or(0))
}

pub fn rows() -> Result<Vec<Row>> {
    let options = one_by_one()?;
    let mut rows = Vec::new();
    let cores = [("M4", M4, "<= 3", "<= 3.5"), ("M0", M0, "<= 7", "<= 7")];
    for (core, target, interleaved_limit, planar_limit) in cores {
        let log = run_logged(target, options)?;
        let lines: Vec<&str> = log.lines().collect();
        let each_sample = |case: &str| count(&lines, case).map(|count| count as f64 / SAMPLES);
        let limits = [
            ("interleaved", interleaved_limit),
            ("planar", planar_limit),
            ("plain", ""),
        ];
        for (case, limit) in limits {
            let work = format!("8+8 on Cortex-{core}, {case}: instructions a sample");
            rows.push(Row::new(work, each_sample(case)?, limit));
        }
        for (case, name, channels) in [
            ("corrected", "mono", 1.0),
            ("colour", "colour to planes", 3.0),
        ] {
            let instructions = each_sample(case)?;
            let work = format!("8+8 {name} on Cortex-{core}, decoded and corrected");
            rows.push(Row::new(
                format!("{work}: instructions a sample"),
                instructions,
                "",
            ));
            let rate = 100.0 / (instructions * channels);
            rows.push(Row::new(
                format!("{work}: most million pixels a second at 100 MHz"),
                rate,
                "",
            ));
        }
    }
    Ok(rows)
}
