//! The time and the memory that another program takes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

pub fn afe() -> String {
    std::env::var("AFE").expect("`cargo xtask bench` sets AFE")
}

/// Runs a program once under GNU time. `arguments` are split at spaces.
pub fn once(folder: &Path, program: &str, arguments: &str) -> Cost {
    let mut command = Command::new("/usr/bin/time");
    command
        .args(["-f", "%M", program])
        .args(arguments.split_whitespace())
        .current_dir(folder);
    let start = Instant::now();
    let output = command
        .env_remove("CARGO_TARGET_DIR")
        .stdout(Stdio::null())
        .output()
        .expect("cannot run GNU time");
    let seconds = start.elapsed().as_secs_f64();

    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program} {arguments}: {messages}");
    let kibibytes: f64 = messages.lines().last().unwrap().parse().unwrap();
    Cost {
        seconds,
        megabytes: kibibytes * 1024.0 / 1e6,
    }
}

/// The run with the median time of five.
pub fn median(mut run: impl FnMut() -> Cost) -> Cost {
    let mut costs: Vec<Cost> = (0..5).map(|_| run()).collect();
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    costs.swap_remove(2)
}
