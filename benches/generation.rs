//! How long `afe gen` and the macro take. It prints rows for `cargo xtask bench`.

mod process;

use std::fs;
use std::path::Path;

use process::{Cost, afe, median, once};

fn generate(folder: &Path, files: &str) -> Cost {
    median(|| {
        let cost = once(folder, &afe(), &format!("gen {files} --out out"));
        fs::remove_dir_all(folder.join("out")).unwrap();
        cost
    })
}

fn with_registers(folder: &Path, count: usize) -> Cost {
    let mut text = "format: 1\nparts: { big: {} }\n\
        serial: { frame: a15..a0 d7..d0, sample_on: rising, latch: { select: low } }\nregisters:\n"
        .to_owned();
    for at in 0..count {
        let fields = "on: { bits: 7 }, level: { bits: 4..0 }, mode: { bits: 6..5, values: { slow: 0, fast: 1 } }";
        text += &format!("  r{at}: {{ address: {at}, reset: 0, fields: {{ {fields} }} }}\n");
    }
    fs::write(folder.join("big.yaml"), text).unwrap();
    generate(folder, "big.yaml")
}

/// The seconds of a first debug build of a library, with its dependencies downloaded.
fn cold_build(root: &Path, dependencies: &str, code: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let manifest = "[package]\nname = \"user\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[dependencies]\n";
    fs::write(
        folder.path().join("Cargo.toml"),
        format!("{manifest}{dependencies}"),
    )
    .unwrap();
    fs::write(folder.path().join("lib.rs"), code).unwrap();
    for file in ["chips/lm9823.yaml", "examples/qemu/lm9823.ddsl"].map(Path::new) {
        fs::copy(
            root.join(file),
            folder.path().join(file.file_name().unwrap()),
        )
        .unwrap();
    }
    once(folder.path(), env!("CARGO"), "fetch");
    once(folder.path(), env!("CARGO"), "build --offline").seconds
}

fn main() {
    let (folder, root) = (
        tempfile::tempdir().unwrap(),
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap(),
    );
    let folder = folder.path();
    afe_chips::FILES
        .iter()
        .for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
    let files: Vec<&str> = afe_chips::FILES.iter().map(|(name, _)| *name).collect();
    println!(
        "afe gen, all parts: ms\t{}\t<= 100",
        1e3 * generate(folder, &files.join(" ")).seconds
    );

    let costs = [100, 1_000, 10_000].map(|count| with_registers(folder, count));
    for (step, costs) in ["100 to 1,000", "1,000 to 10,000"]
        .iter()
        .zip(costs.windows(2))
    {
        println!(
            "afe gen, {step} registers: growth of time\t{}\t<= 12",
            costs[1].seconds / costs[0].seconds
        );
        println!(
            "afe gen, {step} registers: growth of memory\t{}\t<= 12",
            costs[1].megabytes / costs[0].megabytes
        );
    }

    let ours = ["afe-macros", "afe-runtime"]
        .map(|name| format!("{name} = {{ path = {:?} }}\n", root.join(name)));
    let ours = cold_build(root, &ours.concat(), "afe_macros::chip!(\"lm9823.yaml\");");
    let theirs = "device-driver = { version = \"2\", features = [\"macros\"] }";
    let theirs = cold_build(
        root,
        theirs,
        "device_driver::compile!(manifest: \"lm9823.ddsl\");",
    );
    println!(
        "A cold debug build with the macro: time, x device-driver's\t{}\t<= 0.5",
        ours / theirs
    );
}
