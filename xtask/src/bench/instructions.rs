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
    for (core, target, limit) in [("M4", M4, "<= 3"), ("M0", M0, "<= 7")] {
        let log = run_logged(target, options)?;
        let lines: Vec<&str> = log.lines().collect();
        for (case, limit) in [("interleaved", limit), ("planar", limit), ("plain", "")] {
            let count = count(&lines, case)?;
            let work = format!("8+8 on Cortex-{core}, {case}: instructions a sample");
            rows.push(Row::new(work, count as f64 / SAMPLES, limit));
        }
    }
    Ok(rows)
}
