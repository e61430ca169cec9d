//! Captures as simulators, analysers and oscilloscopes save them. Each is laid out here as its
//! maker's own files are, and has the two frames of `trace::TWO`.

mod analysers;
mod scopes;
mod simulators;
mod words;

use serde_json::Value;

use crate::rig::Run;
use crate::trace::{PLAIN, TWO, column, samples, trace};

/// The levels of CLK, MOSI and CS in each sample.
fn levels() -> impl Iterator<Item = (usize, [u8; 3])> {
    let all = samples(TWO).into_iter();
    all.map(|sample| [0, 1, 2].map(|bit| sample >> bit & 1))
        .enumerate()
}

fn table(head: &str, row: impl Fn(usize, [u8; 3]) -> String) -> String {
    let rows: String = levels()
        .map(|(at, levels)| row(at, levels) + "\r\n")
        .collect();
    format!("{head}\r\n{rows}")
}

/// The frames end in samples 28 and 94, which are `ns` apart. A time may be off by `slack`.
#[track_caller]
fn assert_frames(run: Run, ns: f64, slack: f64) -> Run {
    let run = run.ok();
    let traced: Value = serde_json::from_str(&run.out).unwrap();
    let reference = trace(PLAIN, crate::trace::csv(TWO, 1)).json();
    assert_eq!(
        column(&traced["frames"], "bits"),
        column(&reference["frames"], "bits")
    );
    assert_eq!(traced["problems"], serde_json::json!([]));
    let times = column(&traced["frames"], "time_ns");
    let between = times[1].as_f64().unwrap() - times[0].as_f64().unwrap();
    assert!((between - 66.0 * ns).abs() <= slack, "{times:?}");
    run
}

#[track_caller]
fn assert_reads(flags: &str, capture: impl AsRef<[u8]>, ns: f64) -> Run {
    assert_frames(trace(&format!("{PLAIN} {flags}"), capture), ns, 1.0)
}
