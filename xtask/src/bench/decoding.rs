//! The ratios between the times of benches/decoding.rs and benches/peers.py.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{Row, parse};
use crate::shell::{self, cargo, command};

/// The nanoseconds of each sample, by group and case.
type Samples = BTreeMap<(String, String), Vec<f64>>;

/// One figure for the samples of each case.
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

const COMPARISONS: [Comparison; 9] = [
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
        targets: [">= 1", ""],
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
        targets: [">= 3", ">= 4"],
    },
    Comparison {
        work: "decode and correct, x the same in two passes",
        ours: "corrected",
        theirs: "two passes",
        targets: ["", ""],
    },
    Comparison {
        work: "8+8 colour to planes, x the same tuned for other makers",
        ours: "loaded",
        theirs: "retuned",
        targets: ["", ""],
    },
];

/// Each kernel, with its target against memcpy for the built-in layouts at each of [`SIZES`].
const KERNELS: [(&str, [&str; 2]); 3] = [
    ("AVX-512 VBMI", [">= 0.85", ">= 0.95"]),
    ("AVX2", [">= 0.6", ">= 0.9"]),
    ("NEON", ["", ">= 0.9"]),
];

fn json(path: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

fn times_of(sample: &Value) -> Option<Vec<f64>> {
    let totals = sample["times"].as_array()?;
    let counts = sample["iters"].as_array()?;
    let each = totals.iter().zip(counts);
    each.map(|(total, count)| Some(total.as_f64()? / count.as_f64()?))
        .collect()
}

/// The time of each case that this share of its samples is quicker than.
fn quantile(samples: &Samples, share: f64) -> Times {
    let mut times = Times::new();
    for (name, own) in samples {
        let mut sorted = own.clone();
        sorted.sort_by(f64::total_cmp);
        if let Some(time) = sorted.get((share * sorted.len() as f64) as usize) {
            times.insert(name.clone(), *time);
        }
    }
    times
}

fn measure_rust() -> Result<Samples> {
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

fn read_criterion(home: &Path) -> Result<Samples> {
    let mut samples = Samples::new();
    for group in fs::read_dir(home)? {
        for case in fs::read_dir(group?.path())? {
            let folder = case?.path().join("new");
            let names = json(&folder.join("benchmark.json"))?;
            let name = |key: &str| names[key].as_str().unwrap_or_default();
            let (case, _round) = name("function_id")
                .rsplit_once(" #")
                .context("a case has no round")?;
            let sample = json(&folder.join("sample.json"))?;
            let times = times_of(&sample).context("criterion gave no samples")?;
            let key = (name("group_id").to_owned(), case.to_owned());
            samples.entry(key).or_default().extend(times);
        }
    }
    Ok(samples)
}

fn measure_python() -> Result<Samples> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let mut peers = command(python, "benches/peers.py");
    // NumPy would ask for huge pages, which the other cases' buffers do not have.
    let printed = shell::output(peers.env("NUMPY_MADVISE_HUGEPAGE", "0"))?;
    let mut samples = Samples::new();
    for row in parse(&printed)? {
        let (group, case) = row
            .work
            .split_once('/')
            .context("peers.py printed no group")?;
        let key = (group.to_owned(), case.to_owned());
        samples.entry(key).or_default().push(row.result);
    }
    Ok(samples)
}

/// The speed of one layout, against memcpy.
struct Speed {
    layout: String,
    ratio: f64,
}

/// The layouts of one kind in one kernel, slowest first.
fn speeds(times: &Times, kind: &str, size: &str, kernel: &str) -> Vec<Speed> {
    let mut speeds = Vec::new();
    for ((group, case), time) in times {
        if let Some((own_kind, layout)) = group.split_once(": ")
            && own_kind == kind
            && let Some(layout) = layout.strip_suffix(size)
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

/// The slowest and the median layout of each kind in each kernel, against memcpy.
fn layout_rows(times: &Times, size_index: usize) -> Vec<Row> {
    let size = SIZES[size_index];
    let mut rows = Vec::new();
    for (kernel, targets) in KERNELS {
        for (kind, target) in [("built-in", targets[size_index]), ("random", "")] {
            let speeds = speeds(times, kind, size, kernel);
            let (Some(slowest), Some(median)) = (speeds.first(), speeds.get(speeds.len() / 2))
            else {
                continue;
            };
            let name = &slowest.layout;
            let work = format!("{size}, {kernel}: slowest {kind} layout ({name}), x memcpy");
            rows.push(Row::new(work, slowest.ratio, target));
            let work = format!("{size}, {kernel}: median {kind} layout, x memcpy");
            rows.push(Row::new(work, median.ratio, ""));
        }
    }
    rows
}

fn peer_time(times: &Times, size: &str, case: &str) -> Result<f64> {
    let time = times.get(&(format!("peers {size}"), case.to_owned()));
    time.copied().with_context(|| format!("no time for {case}"))
}

fn rows_of(times: &Times) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (index, size) in SIZES.into_iter().enumerate() {
        rows.extend(layout_rows(times, index));
        for comparison in COMPARISONS {
            let theirs = peer_time(times, size, comparison.theirs)?;
            let ours = peer_time(times, size, comparison.ours)?;
            let work = format!("{size}: {}", comparison.work);
            rows.push(Row::new(work, theirs / ours, comparison.targets[index]));
        }
    }
    Ok(rows)
}

/// Other work on the machine only ever adds time, so a result is from each case's best sample. The
/// same from their medians goes beside it.
pub fn rows() -> Result<Vec<Row>> {
    let mut samples = measure_rust()?;
    samples.extend(measure_python()?);
    let mut rows = rows_of(&quantile(&samples, 0.0))?;
    for (row, usual) in rows.iter_mut().zip(rows_of(&quantile(&samples, 0.5))?) {
        row.by_medians = Some(usual.result);
    }
    Ok(rows)
}
