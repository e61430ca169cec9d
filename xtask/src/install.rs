//! Checks that `afe` and the libraries work when they are installed away from the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::generate;
use crate::shell::{self, command, run};

/// The samples of 264 rows of 7,450 pixels, in bytes.
const SCAN_BYTES: usize = 264 * 7_450 * 2;

fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut cargo = shell::cargo(arguments);
    cargo
        .arg("--quiet")
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", shell::target_folder().join("install"));
    cargo
}

/// Commits the files of the checkout as they are now to a new repository, and returns its URL.
fn repository(folder: &Path) -> Result<String> {
    let list = "ls-files -z --cached --others --exclude-standard";
    let files = shell::output(&mut command("git", list))?;
    for file in files.split('\0').filter(|file| Path::new(file).is_file()) {
        fs::create_dir_all(folder.join(file).parent().unwrap_or(folder))?;
        fs::copy(file, folder.join(file))?;
    }
    let commit =
        "-c user.name=xtask -c user.email= -c commit.gpgsign=false commit --quiet --message copy";
    for arguments in ["init --quiet", "add --all", commit] {
        run(command("git", arguments).current_dir(folder))?;
    }
    Ok(format!("file://{}", folder.display()))
}

/// The `afe` that is installed under `root`, run there.
fn afe(root: &Path, arguments: &str) -> Command {
    let mut afe = command(root.join("bin/afe"), arguments);
    afe.current_dir(root);
    afe
}

/// It has every built-in part and sensor.
fn check_built_in(root: &Path) -> Result<()> {
    let listed = shell::output(&mut afe(root, "chips"))?;
    for path in generate::descriptions()? {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        ensure!(listed.contains(&*name), "the installed afe lacks {name}");
    }
    Ok(())
}

/// From a board file to a picture, and to C and Verilog that compile.
fn check_board(root: &Path) -> Result<()> {
    fs::copy("examples/scanner/scanner.yaml", root.join("scanner.yaml"))?;
    fs::copy("docs/demo.png", root.join("chart.png"))?;
    for arguments in [
        "gen scanner.yaml --lang c --out c",
        "gen scanner.yaml --lang verilog --out rtl",
        "simulate scanner.yaml chart.png -o scan.bin",
        "decode scanner.yaml scan.bin --quiet -o scan.tiff",
    ] {
        shell::output(&mut afe(root, arguments))?;
    }
    let picture = fs::read(root.join("scan.tiff"))?;
    let is_tiff = picture.starts_with(b"II*\0");
    ensure!(
        is_tiff && picture.len() > SCAN_BYTES,
        "the installed afe wrote no whole picture"
    );
    let mut gcc = command(
        "gcc",
        "-std=c99 -Wall -Werror -fsyntax-only afe_ad9826.c afe_scanner.c",
    );
    run(gcc.current_dir(root.join("c")))?;
    run(command("iverilog", "-g2005 -t null scanner.v").current_dir(root.join("rtl")))
}

/// Has the `afe` installed under `root` do its jobs, and make crates that build.
fn exercise(root: &Path, options: &[&str]) -> Result<()> {
    check_built_in(root)?;
    check_board(root)?;
    run(&mut afe(root, "new mine"))?;
    run(afe(root, "gen mine.yaml scanner.yaml --out drivers").args(options))?;
    run(&mut cargo(&root.join("drivers/afe-mine"), "check"))?;
    run(&mut cargo(&root.join("drivers/afe-scanner"), "check"))
}

/// Unpacks the archives of `cargo package`, and returns the folder of the command's.
fn unpack(repository: &Path, folder: &Path) -> Result<PathBuf> {
    let archives = shell::target_folder().join("install/package");
    if archives.exists() {
        fs::remove_dir_all(&archives)?;
    }
    let private = "--exclude xtask --exclude afe-tests --exclude afe-misuse --exclude afe-benches";
    let arguments = format!("package --workspace --no-verify {private}");
    run(&mut cargo(repository, &arguments))?;
    // The archives name each other by version, and a patch stands in for the registry.
    let mut patches = "[patch.crates-io]\n".to_owned();
    let versioned = |name: &str| format!("{name}-{}", env!("CARGO_PKG_VERSION"));
    fs::create_dir_all(folder.join(".cargo"))?;
    for package in ["afe-chips", "afe-codegen", "afe-runtime", "afe-cli"] {
        let archive = archives.join(versioned(package) + ".crate");
        run(command("tar", "-xf").arg(archive).current_dir(folder))?;
        if package != "afe-cli" {
            patches += &format!("{package} = {{ path = {:?} }}\n", versioned(package));
        }
    }
    fs::write(folder.join(".cargo/config.toml"), patches)?;
    Ok(folder.join(versioned("afe-cli")))
}

fn install_from_git(source: &Path, url: &str, root: &Path) -> Result<()> {
    let mut install = cargo(source, "install --debug --locked afe-cli");
    run(install.args(["--git", url]).arg("--root").arg(root))
}

fn install_from_folder(package: &Path, root: &Path) -> Result<()> {
    // This brings the archive's lock file in line with the patches, and keeps its versions.
    run(&mut cargo(package, "update --workspace"))?;
    let mut install = cargo(package, "install --debug --locked --path .");
    run(install.arg("--root").arg(root))
}

/// Checks a crate that takes every library from git. Its macro reads the description that
/// [`exercise`] left in `from-git`.
fn check_user_crate(folder: &Path, url: &str) -> Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    let mut libraries = generate::crates()?;
    libraries.extend(["afe-macros", "afe-runtime"].map(str::to_owned));
    let mut manifest =
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n".to_owned();
    for name in libraries {
        manifest += &format!("{name} = {{ git = {url:?} }}\n");
    }
    fs::write(folder.join("Cargo.toml"), manifest)?;
    let code = "afe_macros::chip!(\"../from-git/mine.yaml\");\npub use mine::Mine;\n";
    fs::write(folder.join("src/lib.rs"), code)?;
    run(&mut cargo(folder, "check"))
}

pub fn check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let source = scratch.path().join("source");
    let url = repository(&source)?;

    let from_git = scratch.path().join("from-git");
    install_from_git(&source, &url, &from_git)?;
    exercise(&from_git, &["--runtime", &format!("git={url}")])?;

    let package = unpack(&source, &scratch.path().join("unpacked"))?;
    let from_archives = scratch.path().join("from-archives");
    install_from_folder(&package, &from_archives)?;
    exercise(&from_archives, &[])?;

    check_user_crate(&scratch.path().join("user"), &url)
}
