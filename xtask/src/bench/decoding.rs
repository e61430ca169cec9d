//! The ratios between the times of benches/decoding.rs and benches/peers.py.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{Row, parse};
use crate::shell::{self, cargo, command};

/// Nanoseconds, by group and case.
type Times = BTreeMap<(String, String), f64>;

fn json(path: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

/// Other work on the machine only ever adds time, so the median would be the noisier figure.
fn lower_quartile(sample: &Value) -> Option<f64> {
    let pairs = sample["times"]
        .as_array()?
        .iter()
        .zip(sample["iters"].as_array()?);
    let mut times = pairs
        .map(|(time, count)| Some(time.as_f64()? / count.as_f64()?))
        .collect::<Option<Vec<f64>>>()?;
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 4).copied()
}

fn measure() -> Result<Times> {
    let (home, mut times) = (tempfile::tempdir()?, Times::new());
    let mut bench = cargo("bench --quiet --package afe-benches --bench decoding -- --quiet");
    // Criterion would warn of each case that overruns its time, as the large ones must.
    let output = bench.env("CRITERION_HOME", home.path()).output()?;
    ensure!(
        output.status.success(),
        "{bench:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    for group in fs::read_dir(home.path())? {
        for case in fs::read_dir(group?.path())? {
            let folder = case?.path().join("new");
            let names = json(&folder.join("benchmark.json"))?;
            let name = |key: &str| names[key].as_str().unwrap_or_default().to_owned();
            let time = lower_quartile(&json(&folder.join("sample.json"))?)
                .context("criterion gave no samples")?;
            times.insert((name("group_id"), name("function_id")), time);
        }
    }
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    for row in parse(&shell::output(&mut command(python, "benches/peers.py"))?)? {
        let (group, case) = row
            .work
            .split_once('/')
            .context("peers.py printed no group")?;
        times.insert((group.to_owned(), case.to_owned()), row.result);
    }
    Ok(times)
}

/// The slowest and the median layout of one kernel, against memcpy.
fn layouts(times: &Times, size: &str, kernel: &str, target: &str) -> Vec<Row> {
    let cases = times
        .iter()
        .filter(|((group, case), _)| group.ends_with(size) && case.starts_with(kernel));
    let mut ratios: Vec<(f64, String)> = cases
        .filter_map(|((group, case), time)| {
            let name = format!(
                "{}{}",
                group.strip_suffix(size)?.trim(),
                case.strip_prefix(kernel)?
            );
            Some((
                times.get(&(group.clone(), "memcpy".to_owned()))? / time,
                name,
            ))
        })
        .collect();
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some((slowest, name)) = ratios.first() else {
        return Vec::new();
    };
    vec![
        Row::new(
            format!("{size}, {kernel}: slowest layout ({name}), x memcpy"),
            *slowest,
            target,
        ),
        Row::new(
            format!("{size}, {kernel}: median layout, x memcpy"),
            ratios[ratios.len() / 2].0,
            "",
        ),
    ]
}

pub fn rows() -> Result<Vec<Row>> {
    let (times, mut rows) = (measure()?, Vec::new());
    for (kernel, target) in [("AVX-512 VBMI", ">= 0.7"), ("AVX2", ">= 0.5"), ("NEON", "")] {
        rows.extend(layouts(&times, "60 KB", kernel, target));
        rows.extend(layouts(&times, "192 MB", kernel, ">= 0.9"));
    }
    let pairs = [
        (
            "8+8 colour to planes, x the plain loop",
            "colour",
            "plain",
            ["", ""],
        ),
        (
            "8+8 colour to planes, x NumPy",
            "colour",
            "NumPy",
            [">= 5", ""],
        ),
        (
            "8+8 colour to planes, x OpenCV",
            "colour",
            "OpenCV",
            [">= 1.5", ">= 1"],
        ),
        (
            "8+8 colour to planes, x fearless_simd",
            "colour",
            "portable",
            ["", ""],
        ),
        (
            "8+8 mono, x libyuv",
            "mono",
            "libyuv",
            [">= 0.95", ">= 0.95"],
        ),
        (
            "a layout loaded at run time, x its const twin",
            "loaded",
            "colour",
            [">= 0.9", ">= 0.9"],
        ),
        (
            "decode and correct, x NumPy",
            "corrected",
            "NumPy corrected",
            [">= 3", ">= 3"],
        ),
    ];
    for (index, size) in ["60 KB", "192 MB"].into_iter().enumerate() {
        let time = |case: &str| {
            times
                .get(&(format!("peers {size}"), case.to_owned()))
                .with_context(|| format!("no time for {case}"))
        };
        for (work, ours, theirs, targets) in pairs {
            rows.push(Row::new(
                format!("{size}: {work}"),
                time(theirs)? / time(ours)?,
                targets[index],
            ));
        }
    }
    Ok(rows)
}
