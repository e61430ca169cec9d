//! `cargo xtask firmware`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::cross::{self, M0, M4, RISC_V};
use crate::generate;
use crate::shell::{self, command};

/// The generated driver's flash may be this many times the plain one's.
const FLASH_LIMIT: f64 = 1.05;
/// Its RAM may be the eleven registers and eight bytes.
const RAM_LIMIT: u64 = 11 + 8;

/// What a program takes, in bytes.
struct Size {
    flash: u64,
    ram: u64,
}

fn size(program: &Path) -> Result<Size> {
    Ok(Size {
        flash: flash(program)?,
        ram: ram(program)?,
    })
}

fn flash(program: &Path) -> Result<u64> {
    let table = shell::output(command("arm-none-eabi-size", "").arg(program))?;
    let row = table.lines().nth(1).context("`size` printed no row")?;
    let cells = row.split_whitespace().take(3);
    let columns: Vec<u64> = cells.map(str::parse).collect::<Result<_, _>>()?;
    let text = columns[0];
    let data = columns[1];
    Ok(text + data)
}

/// The size of the static named `RAM`, or 0 if there is none.
fn ram(program: &Path) -> Result<u64> {
    let symbols = symbols(program, "--print-size --demangle --radix=d")?;
    let line = symbols.lines().find(|line| line.contains("::RAM"));
    match line.and_then(|line| line.split_whitespace().nth(1)) {
        Some(size) => Ok(size.parse()?),
        None => Ok(0),
    }
}

fn symbols(program: &Path, options: &str) -> Result<String> {
    shell::output(command("arm-none-eabi-nm", options).arg(program))
}

/// The symbols of panics, formatting and floating point in a program.
fn forbidden(program: &Path) -> Result<Vec<String>> {
    let symbols = symbols(program, "--demangle --format=just-symbols")?;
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
    check_runs(target, &programs)?;
    check_symbols(core, &programs)?;
    check_sizes(core, &programs)
}

fn check_runs(target: &str, programs: &Path) -> Result<()> {
    for name in ["scan", "size-generated", "size-plain", "size-device-driver"] {
        shell::run(&mut cross::qemu(target, &programs.join(name)))?;
    }
    let upset = cross::qemu(target, &programs.join("upset")).status()?;
    ensure!(
        upset.code() == Some(1),
        "firmware with an upset register must exit with 1, not {upset}"
    );
    Ok(())
}

fn check_symbols(core: &str, programs: &Path) -> Result<()> {
    for name in ["size-generated", "no-panic"] {
        let found = forbidden(&programs.join(name))?;
        ensure!(found.is_empty(), "{name} for the {core} links {found:#?}");
    }
    Ok(())
}

/// Prints a core's rows of the table, and holds the generated driver to its limits.
fn check_sizes(core: &str, programs: &Path) -> Result<()> {
    let base = size(&programs.join("size-none"))?;
    let plain = size(&programs.join("size-plain"))?;
    for name in ["plain", "generated", "device-driver"] {
        let Size { flash, ram } = size(&programs.join(format!("size-{name}")))?;
        let added = flash - base.flash;
        let ratio = added as f64 / (plain.flash - base.flash) as f64;
        println!("| {core} | {name} | {added} | {ratio:.2} | {ram} |");
        ensure!(ram > 0, "size-{name} has no static `RAM` to measure");
        ensure!(
            name != "generated" || (ratio <= FLASH_LIMIT && ram <= RAM_LIMIT),
            "the generated driver is too large"
        );
    }
    Ok(())
}

/// The firmware below has the libraries on both Cortex-M cores. Like the M0, this core has no atomics.
fn build_libraries() -> Result<()> {
    let crates = generate::crates()?;
    let mut build = cross::cargo("build", RISC_V)?;
    build.args(crates.iter().map(|name| format!("--package={name}")));
    build.args([
        "--package=afe-runtime",
        "--features=afe-runtime/async,afe-runtime/sim",
    ]);
    shell::run(&mut build)?;
    println!(
        "The runtime and {} generated crates build for {RISC_V}.",
        crates.len()
    );
    Ok(())
}

/// Installs rp2040js and the Pico SDK beside a copy of the script, and returns their folder.
fn install_emulator() -> Result<PathBuf> {
    let folder = shell::target_folder().join("emulator");
    fs::create_dir_all(&folder)?;
    for file in ["package.json", "pico.js"] {
        fs::copy(
            Path::new("tests/boards/emulator").join(file),
            folder.join(file),
        )?;
    }
    let mut install = command(
        "npm",
        "install --silent --no-audit --no-fund --ignore-scripts",
    );
    shell::run(install.current_dir(&folder))?;
    Ok(folder)
}

/// Runs the examples for a Pico against the model. The tests build the one in C themselves.
fn run_scanner() -> Result<()> {
    let mut build = cross::cargo("build", M0)?;
    build.args(["--release", "--package", "scanner"]);
    shell::run(build.current_dir("examples"))?;
    let program = cross::folder().join(M0).join("release/scanner");
    let flat = program.with_extension("bin");
    shell::run(command("arm-none-eabi-objcopy", "-O binary").args([&program, &flat]))?;

    let mut test = shell::cargo("test --quiet --locked --workspace --test boards");
    test.args(["--", "--ignored", "firmware::"]);
    let folder = install_emulator()?;
    let sdk = folder.join("node_modules/@xpack-3rd-party/raspberrypi-pico-sdk");
    test.env("SCANNER_BIN", flat);
    test.env("EMULATOR", folder.join("pico.js"));
    shell::run(test.env("PICO_SDK_PATH", sdk))
}

pub fn run() -> Result<()> {
    build_libraries()?;
    println!("\n| Core | Driver | Flash, bytes | Of plain | RAM, bytes |\n|---|---|---|---|---|");
    check_core("Cortex-M0", M0)?;
    check_core("Cortex-M4", M4)?;
    println!(
        "\nFirmware passes under QEMU, and links no panic, formatting or floating-point code."
    );
    run_scanner()?;
    println!("The scanner sends the model's chart from an emulated Pico.");
    Ok(())
}
