//! Checks that `afe` and the libraries work when they are installed away from the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::generate;
use crate::shell::{self, command, run};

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
    let files = shell::output(&mut command(
        "git",
        "ls-files -z --cached --others --exclude-standard",
    ))?;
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

/// Has the `afe` installed under `root` list its parts, and make a crate that builds.
fn exercise(root: &Path, options: &[&str]) -> Result<()> {
    let afe = |arguments: &str| {
        let mut afe = command(root.join("bin/afe"), arguments);
        afe.current_dir(root);
        afe
    };
    let parts = shell::output(&mut afe("chips"))?;
    for name in generate::crates()? {
        ensure!(
            parts.contains(name.trim_start_matches("afe-")),
            "the installed afe lacks {name}"
        );
    }
    run(&mut afe("new mine"))?;
    run(afe("gen mine.yaml --out drivers").args(options))?;
    run(&mut cargo(&root.join("drivers/afe-mine"), "build"))
}

/// Unpacks the archives of `cargo package`, and returns the folder of the command's.
fn unpack(repository: &Path, folder: &Path) -> Result<PathBuf> {
    let archives = shell::target_folder().join("install/package");
    if archives.exists() {
        fs::remove_dir_all(&archives)?;
    }
    let private = "--exclude xtask --exclude afe-tests --exclude afe-benches";
    run(&mut cargo(
        repository,
        &format!("package --workspace --no-verify {private}"),
    ))?;
    // The archives name each other by version, and a patch stands in for the registry.
    let mut patches = "[patch.crates-io]\n".to_owned();
    let name = |name: &str| format!("{name}-{}", env!("CARGO_PKG_VERSION"));
    fs::create_dir_all(folder.join(".cargo"))?;
    for package in ["afe-chips", "afe-codegen", "afe-runtime", "afe-cli"] {
        run(command("tar", "-xf")
            .arg(archives.join(name(package) + ".crate"))
            .current_dir(folder))?;
        if package != "afe-cli" {
            patches += &format!("{package} = {{ path = {:?} }}\n", name(package));
        }
    }
    fs::write(folder.join(".cargo/config.toml"), patches)?;
    Ok(folder.join(name("afe-cli")))
}

pub fn check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let [source, from_git, unpacked, from_archives, user] =
        ["source", "from-git", "unpacked", "from-archives", "user"]
            .map(|name| scratch.path().join(name));
    let url = repository(&source)?;
    run(cargo(&source, "install --debug --locked afe-cli")
        .args(["--git", &url])
        .arg("--root")
        .arg(&from_git))?;
    exercise(&from_git, &["--runtime", &format!("git={url}")])?;

    let package = unpack(&source, &unpacked)?;
    run(cargo(&package, "install --debug --path .")
        .arg("--root")
        .arg(&from_archives))?;
    exercise(&from_archives, &[])?;

    fs::create_dir_all(user.join("src"))?;
    let mut manifest =
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n".to_owned();
    for name in generate::crates()?
        .iter()
        .map(String::as_str)
        .chain(["afe-macros", "afe-runtime"])
    {
        manifest += &format!("{name} = {{ git = {url:?} }}\n");
    }
    fs::write(user.join("Cargo.toml"), manifest)?;
    fs::write(
        user.join("src/lib.rs"),
        "afe_macros::chip!(\"../from-git/mine.yaml\");\npub use mine::Mine;\n",
    )?;
    run(&mut cargo(&user, "check"))
}
