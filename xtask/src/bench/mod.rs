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
    Timing,
    Calibration,
    Generation,
}

impl Section {
    fn measure(self) -> Result<Vec<Row>> {
        match self {
            Self::Decoding => decoding::rows(),
            Self::Instructions => instructions::rows(),
            Self::Commands => program("commands"),
            Self::Timing => program("timing"),
            Self::Calibration => program("calibration"),
            Self::Generation => program("generation"),
        }
    }
}

struct Row {
    work: String,
    result: f64,
    /// The same from median times, where the result is from the best.
    by_medians: Option<f64>,
    /// `>=` or `<=` and a number, or nothing.
    target: String,
}

impl Row {
    fn new(work: impl Into<String>, result: f64, target: &str) -> Self {
        Self {
            work: work.into(),
            result,
            by_medians: None,
            target: target.to_owned(),
        }
    }

    /// The target's number, if it has this sign.
    fn limit(&self, sign: &str) -> Option<f64> {
        self.target.strip_prefix(sign)?.trim().parse().ok()
    }

    fn missed(&self) -> bool {
        let too_low = self.limit(">=").is_some_and(|least| self.result < least);
        let too_high = self.limit("<=").is_some_and(|most| self.result > most);
        too_low || too_high
    }

    fn decimals(&self) -> usize {
        if self.result < 20.0 {
            if self.target == ">= 0.99" { 3 } else { 2 }
        } else {
            0
        }
    }
}

/// The rows that a program prints, with tabs between the work, the result and any target.
fn parse(text: &str) -> Result<Vec<Row>> {
    let row = |line: &str| {
        let mut cells = line.split('\t');
        let work = cells.next()?;
        let result = cells.next()?.parse().ok()?;
        let target = cells.next().unwrap_or_default();
        Some(Row::new(work, result, target))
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
    bench.env("AFE", shell::target_folder().join("release/afe"));
    parse(&shell::output(&mut bench)?)
}

/// Its name, with its family and model, since a virtual machine may give only the brand.
fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let value = |key: &str| {
        let mut pairs = info.lines().filter_map(|line| line.split_once(':'));
        let (_, value) = pairs.find(|(own, _)| own.trim() == key)?;
        Some(value.trim())
    };
    match (value("model name"), value("cpu family"), value("model")) {
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model})")
        }
        (name, ..) => name.unwrap_or(std::env::consts::ARCH).to_owned(),
    }
}

pub fn run(sections: &[Section]) -> Result<()> {
    let sections = if sections.is_empty() {
        Section::value_variants()
    } else {
        sections
    };
    println!("On {}:\n", processor());
    println!("| Work | Result | By medians | Target |\n|---|---|---|---|");
    for section in sections {
        print_rows(&section.measure()?);
    }
    Ok(())
}

fn print_rows(rows: &[Row]) {
    for row in rows {
        let digits = row.decimals();
        let missed = if row.missed() { ", missed" } else { "" };
        let by_medians = row.by_medians.map(|usual| format!("{usual:.digits$}"));
        println!(
            "| {} | {:.digits$} | {} | {}{missed} |",
            row.work,
            row.result,
            by_medians.unwrap_or_default(),
            row.target
        );
    }
}
