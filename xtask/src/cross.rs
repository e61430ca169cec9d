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
    let library = shell::output(&mut command(
        "rustc",
        &format!("--print target-libdir --target {target}"),
    ))?;
    let mut cargo = if Path::new(library.trim()).is_dir() {
        shell::cargo(subcommand)
    } else {
        let help =
            format!("run `rustup target add {target}`, or install Debian's Rust as .ci/run does");
        ensure!(
            Path::new("/usr/lib/rustlib/src/rust/library").is_dir(),
            "no Rust for {target}: {help}"
        );
        let mut cargo = command(
            if subcommand == "clippy" {
                "/usr/bin/cargo-clippy"
            } else {
                "/usr/bin/cargo"
            },
            subcommand,
        );
        cargo.arg(if target == ARM64 {
            "-Zbuild-std"
        } else {
            "-Zbuild-std=core"
        });
        cargo.envs([
            ("RUSTC_BOOTSTRAP", "1"),
            ("RUSTC", "/usr/bin/rustc"),
            ("CARGO", "/usr/bin/cargo"),
        ]);
        // rustup's proxy points this at its own compiler's libraries.
        cargo.env_remove("LD_LIBRARY_PATH");
        if target.starts_with("thumb") {
            cargo.env(
                format!(
                    "CARGO_TARGET_{}_LINKER",
                    target.to_uppercase().replace('-', "_")
                ),
                "arm-none-eabi-ld",
            );
        }
        cargo
    };
    cargo
        .args(["--quiet", "--locked", "--target", target])
        .env("CARGO_TARGET_DIR", folder());
    Ok(cargo)
}

/// Builds the programs of examples/qemu, and returns their folder.
pub fn qemu_programs(target: &str) -> Result<PathBuf> {
    shell::run(
        cargo("build", target)?
            .args(["--release", "--package", "qemu"])
            .current_dir("examples"),
    )?;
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
    let mut qemu = command(
        "timeout",
        &format!("120 qemu-system-arm -M {board} {options}"),
    );
    qemu.arg(program);
    qemu
}
