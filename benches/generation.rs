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
    let mut text = String::from(
        "format: 1\n\
         parts: { big: {} }\n\
         serial: { frame: a15..a0 d7..d0, sample_on: rising, latch: { select: low } }\n\
         registers:\n",
    );
    let fields = "on: { bits: 7 }, level: { bits: 4..0 }, \
                  mode: { bits: 6..5, values: { slow: 0, fast: 1 } }";
    for at in 0..count {
        text += &format!("  r{at}: {{ address: {at}, reset: 0, fields: {{ {fields} }} }}\n");
    }
    fs::write(folder.join("big.yaml"), text).unwrap();
    generate(folder, "big.yaml")
}

/// The seconds of a first debug build of a library, with its dependencies downloaded.
fn cold_build(root: &Path, dependencies: &str, code: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let manifest = format!(
        "[package]\n\
         name = \"user\"\n\
         edition = \"2024\"\n\
         [lib]\n\
         path = \"lib.rs\"\n\
         [dependencies]\n\
         {dependencies}"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("lib.rs"), code).unwrap();
    for file in ["chips/lm9823.yaml", "examples/qemu/lm9823.ddsl"].map(Path::new) {
        let name = file.file_name().unwrap();
        fs::copy(root.join(file), folder.join(name)).unwrap();
    }
    once(folder, env!("CARGO"), "fetch");
    once(folder, env!("CARGO"), "build --offline").seconds
}

fn all_parts(folder: &Path) {
    let mut names = Vec::new();
    for (name, bytes) in afe_chips::FILES {
        fs::write(folder.join(name), bytes).unwrap();
        names.push(*name);
    }
    let millis = 1e3 * generate(folder, &names.join(" ")).seconds;
    println!("afe gen, all parts: ms\t{millis}\t<= 100");
}

fn growth(folder: &Path) {
    let [small, medium, large] = [100, 1_000, 10_000].map(|count| with_registers(folder, count));
    let steps = [
        ("100 to 1,000", &small, &medium),
        ("1,000 to 10,000", &medium, &large),
    ];
    for (step, before, after) in steps {
        let time = after.seconds / before.seconds;
        let memory = after.megabytes / before.megabytes;
        println!("afe gen, {step} registers: growth of time\t{time}\t<= 12");
        println!("afe gen, {step} registers: growth of memory\t{memory}\t<= 12");
    }
}

fn macro_beside_device_driver() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let by_path = |name| format!("{name} = {{ path = {:?} }}\n", root.join(name));
    let ours = cold_build(
        root,
        &["afe-macros", "afe-runtime"].map(by_path).concat(),
        r#"afe_macros::chip!("lm9823.yaml");"#,
    );
    let theirs = cold_build(
        root,
        r#"device-driver = { version = "2", features = ["macros"] }"#,
        r#"device_driver::compile!(manifest: "lm9823.ddsl");"#,
    );
    let ratio = ours / theirs;
    println!("A cold debug build with the macro: time, x device-driver's\t{ratio}\t<= 0.5");
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    all_parts(folder.path());
    growth(folder.path());
    macro_beside_device_driver();
}
