//! `cargo xtask bench`: one table of the ratios measured in this run.

mod decoding;
mod instructions;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::shell::{self, cargo};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Section {
    Decoding,
    Instructions,
    Commands,
    Calibration,
    Generation,
}

struct Row {
    work: String,
    result: f64,
    /// `>=` or `<=` and a number, or nothing.
    target: String,
}

impl Row {
    fn new(work: impl Into<String>, result: f64, target: &str) -> Self {
        Self {
            work: work.into(),
            result,
            target: target.to_owned(),
        }
    }

    fn missed(&self) -> bool {
        let limit = |sign: &str| {
            self.target
                .strip_prefix(sign)
                .and_then(|limit| limit.trim().parse::<f64>().ok())
        };
        limit(">=").is_some_and(|least| self.result < least)
            || limit("<=").is_some_and(|most| self.result > most)
    }
}

/// The rows that a program prints, with tabs between the work, the result and any target.
fn parse(text: &str) -> Result<Vec<Row>> {
    let row = |line: &str| {
        let mut cells = line.split('\t');
        Some(Row::new(
            cells.next()?,
            cells.next()?.parse().ok()?,
            cells.next().unwrap_or_default(),
        ))
    };
    text.lines()
        .map(|line| row(line).with_context(|| format!("`{line}` is not a row")))
        .collect()
}

/// The rows of a program in benches/, which may run `afe`.
fn program(name: &str) -> Result<Vec<Row>> {
    shell::run(&mut cargo("build --quiet --release --package afe-cli"))?;
    let mut bench = cargo(&format!(
        "bench --quiet --package afe-benches --bench {name}"
    ));
    parse(&shell::output(
        bench.env("AFE", shell::target_folder().join("release/afe")),
    )?)
}

fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    name.map_or(std::env::consts::ARCH, |(_, name)| name.trim())
        .to_owned()
}

pub fn run(sections: &[Section]) -> Result<()> {
    let mut rows = Vec::new();
    for section in if sections.is_empty() {
        Section::value_variants()
    } else {
        sections
    } {
        eprintln!("Measuring: {section:?}");
        rows.extend(match section {
            Section::Decoding => decoding::rows()?,
            Section::Instructions => instructions::rows()?,
            Section::Commands => program("commands")?,
            Section::Calibration => program("calibration")?,
            Section::Generation => program("generation")?,
        });
    }
    println!(
        "\nOn {}:\n\n| Work | Result | Target |\n|---|---|---|",
        processor()
    );
    for row in rows {
        let digits = if row.result < 20.0 {
            2 + usize::from(row.target == ">= 0.99")
        } else {
            0
        };
        let missed = if row.missed() { ", missed" } else { "" };
        println!(
            "| {} | {:.digits$} | {}{missed} |",
            row.work, row.result, row.target
        );
    }
    Ok(())
}
