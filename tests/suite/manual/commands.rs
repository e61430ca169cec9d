//! The commands in the pages' `sh` blocks, run in a copy of the examples.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use afe_runtime::link::Header;

use super::pages::{blocks, pages};
use crate::project::write;
use crate::rig::{afe_in, root};
use crate::run::afe_with;

/// The start of each command that is not run here, and why.
const NOT_HERE: [(&str, &str); 12] = [
    ("cargo test --workspace", "`.ci/run` runs it"),
    (
        "cargo xtask gen",
        "`cargo xtask ci` runs it, with `--check`",
    ),
    (
        "cargo install --locked --path afe-cli",
        "`cargo xtask ci` installs `afe`",
    ),
    (
        "cargo build --release --package scanner",
        "`cargo xtask firmware` builds it",
    ),
    ("export PICO_SDK_PATH=", "`cargo xtask firmware` sets it"),
    (
        "cmake ",
        "`cargo xtask firmware` builds the program with the SDK's sources",
    ),
    ("rustup target add ", "it changes the toolchain"),
    ("cargo install cargo-fuzz", "it changes the toolchain"),
    (
        "cargo fuzz run ",
        "it takes ten minutes; `cargo xtask ci` lints the targets",
    ),
    ("cargo run --release --package linux ", "it needs a board"),
    ("picotool load ", "it needs a board"),
    ("iceprog ", "it needs a board"),
];

/// The programs that need more than Rust.
const TOOLS: [&str; 5] = ["cp", "icepack", "mkdir", "nextpnr-ice40", "yosys"];

const PORT: &str = "/dev/ttyACM0";

/// Each command of a block, from its lines, lists and pipes.
fn commands(block: &str) -> Vec<String> {
    let joined = block.replace("\\\n", " ");
    let lines = joined.lines().map(|line| line.split(" #").next().unwrap());
    let pieces = lines.flat_map(|line| line.split(['&', '|'])).map(str::trim);
    pieces
        .filter(|piece| !piece.is_empty())
        .map(str::to_owned)
        .collect()
}

/// So many lines of so many bytes, as a board sends them.
fn sent_lines(count: u32, bytes: usize) -> Vec<u8> {
    let line = Vec::from_iter((0..bytes).map(|at| (at * 7) as u8));
    let mut sent = Vec::new();
    for number in 0..count {
        sent.extend(Header::new(number, line.iter().copied()).to_bytes());
        sent.extend(&line);
    }
    sent
}

/// The files that the commands take: those of the examples, and dumps of 2,700 colour pixels.
fn furnish(folder: &Path) {
    let files = [
        "chips/lm9823.yaml",
        "examples/linux/first-light.yaml",
        "examples/scanner/c/main.c",
        "examples/scanner/ice40/icebreaker.pcf",
        "examples/scanner/ice40/top.v",
        "examples/scanner/scanner.yaml",
    ];
    for file in files {
        write(folder, file, fs::read(root().join(file)).unwrap());
    }
    fs::copy(root().join(files[5]), folder.join("scanner.yaml")).unwrap();
    for (name, level) in [
        ("dark.bin", 1_000),
        ("white.bin", 58_000),
        ("scan.bin", 30_000),
    ] {
        let samples = (0..4 * 3 * 2_700u32).map(|at| (level + at * 37 % 511) as u16);
        write(
            folder,
            name,
            Vec::from_iter(samples.flat_map(u16::to_be_bytes)),
        );
    }
    write(folder, "port", sent_lines(500, afe_scanner::WORDS));
}

/// A file stands in for a serial port, and a simulated scan for a program on a pipe.
fn run_afe(home: &Path, folder: &Path, arguments: &str) {
    let words = arguments.split_whitespace();
    let port = home.join("port");
    let arguments = Vec::from_iter(words.map(|word| {
        if word == PORT {
            port.to_str().unwrap()
        } else {
            word
        }
    }));
    let mut input = Vec::new();
    if arguments.contains(&"-") {
        fs::copy(root().join("docs/demo.png"), folder.join("demo.png")).unwrap();
        input = afe_in(folder, &format!("simulate {} demo.png -o -", arguments[1]))
            .ok()
            .bytes;
    }
    afe_with(folder, &arguments, &input).ok();
    if let Some(place) = arguments
        .iter()
        .position(|word| ["-o", "--out"].contains(word))
    {
        assert!(folder.join(arguments[place + 1]).exists(), "{arguments:?}");
    }
}

fn run_tool(folder: &Path, command: &str) {
    let output = Command::new("sh")
        .args(["-c", command])
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn needs_tools(command: &str) -> bool {
    TOOLS.contains(&command.split(' ').next().unwrap())
}

/// Runs the blocks that need tools, or the others, and returns how many commands ran.
fn run_blocks(with_tools: bool) -> usize {
    let home = tempfile::tempdir().unwrap();
    let home = home.path();
    furnish(home);
    let mut count = 0;
    for (path, page) in pages() {
        for (_, block) in blocks(&page, "sh") {
            let mut commands = commands(block);
            commands
                .retain(|command| !NOT_HERE.iter().any(|(start, _)| command.starts_with(start)));
            if commands.iter().any(|command| needs_tools(command)) != with_tools {
                continue;
            }
            let mut folder: PathBuf = home.into();
            for command in &commands {
                match command.split_once(' ').unwrap() {
                    ("cd", to) => folder.push(to),
                    ("afe", arguments) => run_afe(home, &folder, arguments),
                    _ if needs_tools(command) => run_tool(&folder, command),
                    _ => panic!("{path:?}: no test runs `{command}`"),
                }
            }
            count += commands.len();
        }
    }
    count
}

#[test]
fn commands_succeed() {
    assert!(run_blocks(false) >= 12);
}

#[test]
#[ignore = "needs yosys, nextpnr and icepack"]
fn commands_of_other_tools_succeed() {
    assert!(run_blocks(true) >= 5);
}
