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

/// The sizes of input: one that fits in the cache, and one that does not.
const SIZES: [&str; 2] = ["60 KB", "192 MB"];

/// Two cases of the `peers` groups that do the same work.
struct Comparison {
    work: &'static str,
    ours: &'static str,
    theirs: &'static str,
    /// One for each of [`SIZES`].
    targets: [&'static str; 2],
}

const COMPARISONS: [Comparison; 7] = [
    Comparison {
        work: "8+8 colour to planes, x the plain loop",
        ours: "colour",
        theirs: "plain",
        targets: ["", ""],
    },
    Comparison {
        work: "8+8 colour to planes, x NumPy",
        ours: "colour",
        theirs: "NumPy",
        targets: [">= 5", ""],
    },
    Comparison {
        work: "8+8 colour to planes, x OpenCV",
        ours: "colour",
        theirs: "OpenCV",
        targets: [">= 1.5", ">= 1"],
    },
    Comparison {
        work: "8+8 colour to planes, x fearless_simd",
        ours: "colour",
        theirs: "portable",
        targets: ["", ""],
    },
    Comparison {
        work: "8+8 mono, x libyuv",
        ours: "mono",
        theirs: "libyuv",
        targets: [">= 0.95", ">= 0.95"],
    },
    Comparison {
        work: "a layout loaded at run time, x its const twin",
        ours: "loaded",
        theirs: "colour",
        targets: [">= 0.9", ">= 0.9"],
    },
    Comparison {
        work: "decode and correct, x NumPy",
        ours: "corrected",
        theirs: "NumPy corrected",
        targets: [">= 3", ">= 3"],
    },
];

fn json(path: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

/// Other work on the machine only ever adds time, so the median would be the noisier figure.
fn lower_quartile(sample: &Value) -> Option<f64> {
    let totals = sample["times"].as_array()?;
    let counts = sample["iters"].as_array()?;
    let mut times = Vec::new();
    for (total, count) in totals.iter().zip(counts) {
        times.push(total.as_f64()? / count.as_f64()?);
    }
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 4).copied()
}

fn measure_rust() -> Result<Times> {
    let home = tempfile::tempdir()?;
    let mut bench = cargo("bench --quiet --package afe-benches --bench decoding -- --quiet");
    // Criterion would warn of each case that overruns its time, as the large ones must.
    let output = bench.env("CRITERION_HOME", home.path()).output()?;
    ensure!(
        output.status.success(),
        "{bench:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    read_criterion(home.path())
}

fn read_criterion(home: &Path) -> Result<Times> {
    let mut times = Times::new();
    for group in fs::read_dir(home)? {
        for case in fs::read_dir(group?.path())? {
            let folder = case?.path().join("new");
            let names = json(&folder.join("benchmark.json"))?;
            let name = |key: &str| names[key].as_str().unwrap_or_default().to_owned();
            let sample = json(&folder.join("sample.json"))?;
            let time = lower_quartile(&sample).context("criterion gave no samples")?;
            times.insert((name("group_id"), name("function_id")), time);
        }
    }
    Ok(times)
}

fn measure_python() -> Result<Times> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let printed = shell::output(&mut command(python, "benches/peers.py"))?;
    let mut times = Times::new();
    for row in parse(&printed)? {
        let (group, case) = row
            .work
            .split_once('/')
            .context("peers.py printed no group")?;
        times.insert((group.to_owned(), case.to_owned()), row.result);
    }
    Ok(times)
}

/// The speed of one layout, against memcpy.
struct Speed {
    layout: String,
    ratio: f64,
}

/// The layouts of one kernel, slowest first.
fn speeds(times: &Times, size: &str, kernel: &str) -> Vec<Speed> {
    let mut speeds = Vec::new();
    for ((group, case), time) in times {
        if let Some(layout) = group.strip_suffix(size)
            && let Some(variant) = case.strip_prefix(kernel)
            && let Some(memcpy) = times.get(&(group.clone(), "memcpy".to_owned()))
        {
            speeds.push(Speed {
                layout: format!("{}{variant}", layout.trim()),
                ratio: memcpy / time,
            });
        }
    }
    speeds.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    speeds
}

/// The slowest and the median layout of one kernel, against memcpy.
fn layouts(times: &Times, size: &str, kernel: &str, target: &str) -> Vec<Row> {
    let speeds = speeds(times, size, kernel);
    let Some(slowest) = speeds.first() else {
        return Vec::new();
    };
    let median = &speeds[speeds.len() / 2];
    let name = &slowest.layout;
    let slowest_work = format!("{size}, {kernel}: slowest layout ({name}), x memcpy");
    let median_work = format!("{size}, {kernel}: median layout, x memcpy");
    vec![
        Row::new(slowest_work, slowest.ratio, target),
        Row::new(median_work, median.ratio, ""),
    ]
}

fn peer_time(times: &Times, size: &str, case: &str) -> Result<f64> {
    let time = times.get(&(format!("peers {size}"), case.to_owned()));
    time.copied().with_context(|| format!("no time for {case}"))
}

pub fn rows() -> Result<Vec<Row>> {
    let mut times = measure_rust()?;
    times.extend(measure_python()?);

    let mut rows = Vec::new();
    let [small, large] = SIZES;
    for (kernel, target) in [("AVX-512 VBMI", ">= 0.7"), ("AVX2", ">= 0.5"), ("NEON", "")] {
        rows.extend(layouts(&times, small, kernel, target));
        rows.extend(layouts(&times, large, kernel, ">= 0.9"));
    }
    for (index, size) in SIZES.into_iter().enumerate() {
        for comparison in COMPARISONS {
            let theirs = peer_time(&times, size, comparison.theirs)?;
            let ours = peer_time(&times, size, comparison.ours)?;
            let work = format!("{size}: {}", comparison.work);
            rows.push(Row::new(work, theirs / ours, comparison.targets[index]));
        }
    }
    Ok(rows)
}
