//! `cargo xtask ci`: every check but the tests that need only Rust.

use std::time::Instant;

use anyhow::{Context, Result};

use crate::cross::{self, ARM64, M0};
use crate::shell::{cargo, run};
use crate::{api, firmware, frozen, generate, install};

const DENY: [&str; 3] = ["--", "-D", "warnings"];

fn format() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    ["examples", "fuzz"]
        .iter()
        .try_for_each(|folder| run(cargo("fmt --all --check").current_dir(folder)))
}

fn lints() -> Result<()> {
    run(&mut cargo("check --quiet --locked --workspace"))?;
    run(cargo("clippy --quiet --locked --workspace --all-targets --all-features").args(DENY))?;
    run(
        cargo("doc --quiet --locked --workspace --no-deps --all-features")
            .env("RUSTDOCFLAGS", "-D warnings"),
    )?;
    let outside = |folder: &str, packages: &str| {
        let mut clippy = cargo(&format!("clippy --quiet --locked {packages}"));
        run(clippy
            .args(DENY)
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", crate::shell::target_folder()))
    };
    outside("fuzz", "")?;
    outside("examples", "--package demo --package linux")?;
    run(cross::cargo("clippy", M0)?
        .args(["--release", "--package=qemu", "--package=rp2040"])
        .args(DENY)
        .current_dir("examples"))?;
    run(cross::cargo("clippy", ARM64)?
        .args(["--package=afe-runtime", "--features=std"])
        .args(DENY))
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
            run(cargo(&format!(
                "clippy --quiet --locked --package {package} --features={feature}"
            ))
            .args(DENY))?;
        }
    }
    Ok(())
}

fn peers() -> Result<()> {
    run(&mut cargo(
        "test --quiet --locked --workspace --test suite -- --ignored",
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

pub fn run_all() -> Result<()> {
    let step = |name: &str, check: fn() -> Result<()>| {
        let start = Instant::now();
        check().with_context(|| format!("the check of {name} failed"))?;
        println!("ok: {name} ({} s)", start.elapsed().as_secs());
        anyhow::Ok(())
    };
    step("formatting", format)?;
    step("generated files", || generate::run(true))?;
    step("the files of releases", frozen::check)?;
    step("public items", || api::run(true))?;
    step("other tools' readings", peers)?;
    step("lints and docs", lints)?;
    step("each feature alone", features)?;
    step("the demo", crate::demo)?;
    step("NEON", neon)?;
    step("firmware", firmware::run)?;
    step("installation", install::check)
}
