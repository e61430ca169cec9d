//! Cargo for another processor: with rustup's target where that is installed, or else with Debian's
//! Rust, which builds the standard library from source.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{self, command};

pub const M0: &str = "thumbv6m-none-eabi";
pub const M4: &str = "thumbv7em-none-eabihf";
pub const RISC_V: &str = "riscv32imc-unknown-none-elf";
pub const ARM64: &str = "aarch64-unknown-linux-gnu";

pub fn folder() -> PathBuf {
    shell::target_folder().join("cross")
}

/// `subcommand` is `build`, `clippy` or `test`.
pub fn cargo(subcommand: &str, target: &str) -> Result<Command> {
    let mut cargo = if is_installed(target)? {
        shell::cargo(subcommand)
    } else {
        debian_cargo(subcommand, target)?
    };
    cargo
        .args(["--quiet", "--locked", "--target", target])
        .env("CARGO_TARGET_DIR", folder());
    Ok(cargo)
}

fn is_installed(target: &str) -> Result<bool> {
    let arguments = format!("--print target-libdir --target {target}");
    let library = shell::output(&mut command("rustc", &arguments))?;
    Ok(Path::new(library.trim()).is_dir())
}

fn debian_cargo(subcommand: &str, target: &str) -> Result<Command> {
    let help =
        format!("run `rustup target add {target}`, or install Debian's Rust as .ci/run does");
    ensure!(
        Path::new("/usr/lib/rustlib/src/rust/library").is_dir(),
        "no Rust for {target}: {help}"
    );
    let program = match subcommand {
        "clippy" => "/usr/bin/cargo-clippy",
        _ => "/usr/bin/cargo",
    };
    let build_std = match target {
        ARM64 => "-Zbuild-std",
        _ => "-Zbuild-std=core",
    };
    let mut cargo = command(program, subcommand);
    cargo.arg(build_std);
    cargo.envs([
        ("RUSTC_BOOTSTRAP", "1"),
        ("RUSTC", "/usr/bin/rustc"),
        ("CARGO", "/usr/bin/cargo"),
    ]);
    // rustup's proxy points this at its own compiler's libraries.
    cargo.env_remove("LD_LIBRARY_PATH");
    if target.starts_with("thumb") {
        let name = target.to_uppercase().replace('-', "_");
        cargo.env(format!("CARGO_TARGET_{name}_LINKER"), "arm-none-eabi-ld");
    }
    Ok(cargo)
}

/// Builds the programs of examples/qemu, and returns their folder.
pub fn qemu_programs(target: &str) -> Result<PathBuf> {
    let mut build = cargo("build", target)?;
    build.args(["--release", "--package", "qemu"]);
    shell::run(build.current_dir("examples"))?;
    Ok(folder().join(target).join("release"))
}

/// QEMU with a program on the board that has this target's core. It is stopped if it hangs.
pub fn qemu(target: &str, program: &Path) -> Command {
    let board = if target == M0 {
        "microbit"
    } else {
        "mps2-an386"
    };
    let options =
        "-nographic -monitor none -serial none -semihosting-config enable=on,target=native -kernel";
    let arguments = format!("120 qemu-system-arm -M {board} {options}");
    let mut qemu = command("timeout", &arguments);
    qemu.arg(program);
    qemu
}
