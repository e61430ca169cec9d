//! `cargo xtask ci`: every check but the tests that need only Rust.

use std::process::Command;
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::cross::{self, ARM64, M0};
use crate::shell::{self, cargo, run};
use crate::{api, firmware, frozen, generate, install, layers};

const DENY: [&str; 3] = ["--", "-D", "warnings"];

fn format() -> Result<()> {
    for workspace in [".", "examples", "fuzz"] {
        run(cargo("fmt --all --check").current_dir(workspace))?;
    }
    Ok(())
}

/// Cargo in a workspace of its own, building into the same folder as this one.
fn cargo_in(workspace: &str, arguments: &str) -> Command {
    let mut command = cargo(arguments);
    command.current_dir(workspace);
    command.env("CARGO_TARGET_DIR", shell::target_folder());
    command
}

fn host_lints() -> Result<()> {
    run(&mut cargo("check --quiet --locked --workspace"))?;
    run(cargo("clippy --quiet --locked --workspace --all-targets --all-features").args(DENY))?;
    let mut doc = cargo("doc --quiet --locked --workspace --no-deps --all-features");
    run(doc.env("RUSTDOCFLAGS", "-D warnings"))?;
    let mut fuzz = cargo_in("fuzz", "clippy --quiet --locked");
    // Nothing is linked, so libFuzzer need not be compiled.
    fuzz.env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a");
    run(fuzz.args(DENY))?;
    let mut examples = cargo_in("examples", "clippy --quiet --locked");
    run(examples
        .args(["--package=demo", "--package=linux"])
        .args(DENY))
}

fn firmware_lints() -> Result<()> {
    let mut firmware = cross::cargo("clippy", M0)?;
    firmware.args(["--release", "--package=qemu", "--package=scanner"]);
    firmware.args(["--bins", "--lib", "--examples"]);
    run(firmware.args(DENY).current_dir("examples"))
}

fn neon_lints() -> Result<()> {
    let mut neon = cross::cargo("clippy", ARM64)?;
    // In the profile of its tests, so that the standard library is built once.
    neon.args(["--package=afe-runtime", "--features=std", "--profile=test"]);
    run(neon.args(DENY))
}

/// Scans a test chart with a modelled part, into `target/demo.png`.
pub fn demo() -> Result<()> {
    let mut demo = cargo_in("examples", "run --quiet --locked --package demo");
    run(demo.arg(shell::target_folder().join("demo.png")))
}

/// Each feature builds alone.
fn features() -> Result<()> {
    let generated = generate::crates()?;
    let driver = generated.first().context("there is no part")?;
    let packages: [(&str, &[&str]); 3] = [
        (
            "afe-runtime",
            &["", "async", "defmt", "sim", "source", "std"],
        ),
        ("afe-codegen", &["", "package", "schema"]),
        (driver, &["", "async", "defmt", "sim", "std"]),
    ];
    for (package, features) in packages {
        for feature in features {
            let mut clippy = cargo("clippy --quiet --locked --package");
            clippy.arg(package).arg(format!("--features={feature}"));
            run(clippy.args(DENY))?;
        }
    }
    Ok(())
}

fn peers() -> Result<()> {
    run(&mut cargo(
        "test --quiet --locked --workspace --test suite --test boards --test c \
         -- --ignored --skip firmware::",
    ))
}

fn neon() -> Result<()> {
    let mut test = cross::cargo("test", ARM64)?;
    test.env(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER",
        "aarch64-linux-gnu-gcc",
    );
    test.env(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    );
    run(test.args(["--package=afe-runtime", "--features=std", "--test=kernels"]))
}

/// A check and its name.
type Step = (&'static str, fn() -> Result<()>);

const ON_THIS_PROCESSOR: &[Step] = &[
    ("formatting", format),
    ("generated files", || generate::run(true)),
    ("the order of imports", layers::check),
    ("the files of releases", frozen::check),
    ("public items", || api::run(true)),
    ("other tools' readings", peers),
    ("lints and docs", host_lints),
    ("each feature alone", features),
    ("the demo", demo),
];
const FIRMWARE: &[Step] = &[
    ("firmware", firmware::run),
    ("lints of firmware", firmware_lints),
];
const ON_OTHER_MACHINES: &[Step] = &[
    ("installation", install::check),
    ("lints of NEON", neon_lints),
    ("NEON", neon),
];

fn run_steps(steps: &[Step]) -> Result<()> {
    for (name, check) in steps {
        let start = Instant::now();
        check().with_context(|| format!("the check of {name} failed"))?;
        println!("ok: {name} ({} s)", start.elapsed().as_secs());
    }
    Ok(())
}

/// The three lists run side by side, since much of each keeps only one core busy. They mostly
/// build into folders of their own, and Cargo waits where they share one.
pub fn run_all() -> Result<()> {
    let lists = [ON_THIS_PROCESSOR, FIRMWARE, ON_OTHER_MACHINES];
    let outcomes = thread::scope(|scope| {
        let threads = lists.map(|steps| scope.spawn(|| run_steps(steps)));
        threads.map(|thread| thread.join())
    });
    let mut failures: Vec<String> = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(Ok(())) => {}
            Ok(Err(error)) => failures.push(format!("{error:#}")),
            Err(_) => failures.push("a check panicked".to_owned()),
        }
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}
