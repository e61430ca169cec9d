//! Instructions a sample on Cortex-M, from QEMU's log of each one that it carries out.

use std::fs;

use anyhow::{Result, ensure};

use super::Row;
use crate::cross::{self, M0, M4};
use crate::shell;

/// As in examples/qemu/src/bin/count.rs.
const SAMPLES: f64 = 1_536.0;

pub fn rows() -> Result<Vec<Row>> {
    let (mut rows, log) = (Vec::new(), cross::folder().join("instructions.log"));
    let help = shell::output(&mut shell::command("qemu-system-arm", "--help"))?;
    let one_by_one = if help.contains("one-insn-per-tb") {
        "-accel tcg,one-insn-per-tb=on"
    } else {
        "-singlestep"
    };
    for (core, target, limit) in [("M4", M4, "<= 3"), ("M0", M0, "<= 7")] {
        let mut qemu = cross::qemu(target, &cross::qemu_programs(target)?.join("count"));
        shell::run(
            qemu.args(one_by_one.split(' '))
                .args(["-d", "exec,nochain", "-D"])
                .arg(&log),
        )?;
        let log = fs::read_to_string(&log)?;
        let lines: Vec<&str> = log.lines().collect();
        for (case, target) in [("interleaved", limit), ("planar", limit), ("plain", "")] {
            // From the function's first instruction to its last, so that what it calls counts too.
            let own = |line: &&str| line.contains(&format!("count_{case}"));
            let (first, last) = (lines.iter().position(own), lines.iter().rposition(own));
            ensure!(first < last, "count_{case} is not in QEMU's log");
            let count = last.unwrap_or(0) + 1 - first.unwrap_or(0);
            let work = format!("8+8 on Cortex-{core}, {case}: instructions a sample");
            rows.push(Row::new(work, count as f64 / SAMPLES, target));
        }
    }
    Ok(rows)
}
