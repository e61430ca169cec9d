//! `cargo xtask firmware`.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::cross::{self, M0, M4, RISC_V};
use crate::generate;
use crate::shell::{self, command};

/// The generated driver's flash may be this many times the plain one's.
const FLASH_LIMIT: f64 = 1.05;
/// Its RAM may be the eleven registers and eight bytes.
const RAM_LIMIT: u64 = 11 + 8;

/// The flash and the RAM of a program, in bytes.
fn size(program: &Path) -> Result<(u64, u64)> {
    let table = shell::output(command("arm-none-eabi-size", "").arg(program))?;
    let row = table
        .lines()
        .nth(1)
        .context("`size` printed no row")?
        .split_whitespace();
    let columns = row
        .take(3)
        .map(str::parse)
        .collect::<Result<Vec<u64>, _>>()?;
    let symbols = shell::output(
        command("arm-none-eabi-nm", "--print-size --demangle --radix=d").arg(program),
    )?;
    let ram = symbols
        .lines()
        .find(|line| line.contains("::RAM"))
        .and_then(|line| line.split_whitespace().nth(1));
    Ok((columns[0] + columns[1], ram.map_or(Ok(0), str::parse)?))
}

/// The symbols of panics, formatting and floating point in a program.
fn forbidden(program: &Path) -> Result<Vec<String>> {
    let symbols = shell::output(
        command("arm-none-eabi-nm", "--demangle --format=just-symbols").arg(program),
    )?;
    let marks = [
        "panick",
        "panic_",
        "begin_unwind",
        "_fail",
        "core::fmt",
        "::float::",
        "__aeabi_f",
        "__aeabi_d",
    ];
    let marked = |symbol: &&str| marks.iter().any(|mark| symbol.contains(mark));
    Ok(symbols.lines().filter(marked).map(str::to_owned).collect())
}

fn check_core(core: &str, target: &str) -> Result<()> {
    let programs = cross::qemu_programs(target)?;
    for name in ["scan", "size-generated", "size-plain", "size-device-driver"] {
        shell::run(&mut cross::qemu(target, &programs.join(name)))?;
    }
    let upset = cross::qemu(target, &programs.join("upset")).status()?;
    ensure!(
        upset.code() == Some(1),
        "firmware with an upset register must exit with 1, not {upset}"
    );
    for name in ["size-generated", "no-panic"] {
        let found = forbidden(&programs.join(name))?;
        ensure!(found.is_empty(), "{name} for the {core} links {found:#?}");
    }
    let (base, _) = size(&programs.join("size-none"))?;
    let (plain, _) = size(&programs.join("size-plain"))?;
    for name in ["plain", "generated", "device-driver"] {
        let (flash, ram) = size(&programs.join(format!("size-{name}")))?;
        let ratio = (flash - base) as f64 / (plain - base) as f64;
        println!(
            "| {core} | {name} | {} | {ratio:.2} | {ram} |",
            flash - base
        );
        ensure!(
            name != "generated" || (ratio <= FLASH_LIMIT && ram <= RAM_LIMIT),
            "the generated driver is too large"
        );
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let packages: Vec<String> = generate::crates()?
        .iter()
        .map(|name| format!("--package={name}"))
        .collect();
    for target in [M0, M4, RISC_V] {
        let features = [
            "--package=afe-runtime",
            "--features=afe-runtime/async,afe-runtime/sim",
        ];
        shell::run(
            cross::cargo("build", target)?
                .args(&packages)
                .args(features),
        )?;
        println!(
            "The runtime and {} generated crates build for {target}.",
            packages.len()
        );
    }
    println!("\n| Core | Driver | Flash, bytes | Of plain | RAM, bytes |\n|---|---|---|---|---|");
    check_core("Cortex-M0", M0)?;
    check_core("Cortex-M4", M4)?;
    println!(
        "\nFirmware passes under QEMU, and links no panic, formatting or floating-point code."
    );
    shell::run(
        cross::cargo("build", M0)?
            .args(["--release", "--package", "rp2040"])
            .current_dir("examples"),
    )?;
    shell::run(
        shell::cargo("build --quiet --locked --package linux")
            .current_dir("examples")
            .env("CARGO_TARGET_DIR", cross::folder()),
    )?;
    println!("The examples for Linux and the RP2040 build.");
    Ok(())
}
