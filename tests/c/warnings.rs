//! No compiler warns of what is generated.

use std::fs;
use std::path::Path;

use crate::project::write;
use crate::run::{afe_in, root};
use crate::subjects::{self, Origin, Subject};
use crate::tools::{STRICT, all_quietly, quietly};

const COMPILERS: [&str; 4] = [
    "gcc -std=c99 -O2",
    "g++ -x c++ -std=c++11 -O1",
    "arm-none-eabi-gcc -std=c99 -Os -mcpu=cortex-m0 -mthumb -ffreestanding",
    "avr-gcc -std=c99 -Os -mmcu=atmega328p -ffreestanding",
];
/// With the external stack, nothing is left out.
const SDCC: &str = "sdcc --std-c99 --model-large --stack-auto --xstack --Werror";

/// Macros of Arduino's headers, and of the standard ones.
const MACROS: &str = "#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#define HIGH 0x1
#define LOW 0x0
#define INPUT 0x0
#define OUTPUT 0x1
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#undef abs
#define abs(x) ((x) > 0 ? (x) : -(x))
#define round(x) (long)((x) + 0.5)
#define bit(b) (1UL << (b))
#define word(...) makeWord(__VA_ARGS__)
";

/// Adds the C of each test board, and returns the names of their files.
fn add_boards(folder: &Path) -> Vec<String> {
    let mut paths = vec![root().join("examples/linux/first-light.yaml")];
    let entries = fs::read_dir(root().join("tests/boards/yaml")).unwrap();
    paths.extend(entries.map(|entry| entry.unwrap().path()));
    let stem = |path: &Path| {
        path.file_stem()
            .unwrap()
            .to_str()
            .unwrap()
            .replace('-', "_")
    };
    for path in &paths {
        afe_in(folder, &format!("gen {} --lang c --out c", path.display())).ok();
    }
    paths
        .iter()
        .map(|path| format!("afe_{}", stem(path)))
        .collect()
}

#[test]
#[ignore = "needs gcc, g++, arm-none-eabi-gcc, avr-gcc and sdcc"]
fn from_any_compiler() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let subjects = subjects::generated(folder);
    let boards = add_boards(folder);
    let mut stems: Vec<String> = subjects.iter().map(Subject::stem).collect();
    stems.extend(boards.clone());
    let includes: String = stems
        .iter()
        .map(|stem| format!("#include \"{stem}.h\"\n"))
        .collect();
    write(folder, "c/headers.c", format!("{MACROS}{includes}"));

    let mut lines = Vec::new();
    let mut add = |compiler: &str, stem: &str| {
        let output = format!("-o {stem}.{}", lines.len());
        lines.push(match compiler {
            SDCC => format!("{SDCC} -S c/{stem}.c {output}"),
            _ => format!("{compiler} {STRICT} -c c/{stem}.c {output}"),
        });
    };
    // The built-in parts go through every compiler, and the rest through one or two in turn.
    let every = || COMPILERS.into_iter().chain([SDCC]);
    for (number, subject) in subjects.iter().enumerate() {
        let stem = subject.stem();
        match subject.origin {
            Origin::BuiltIn => every().for_each(|compiler| add(compiler, &stem)),
            _ => add(COMPILERS[(number + number / 4) % 4], &stem),
        }
        if subject.origin != Origin::BuiltIn && number % 7 == 0 {
            add(SDCC, &stem);
        }
    }
    for stem in boards.iter().map(String::as_str).chain(["headers"]) {
        every().for_each(|compiler| add(compiler, stem));
    }
    for left_out in ["AMOUNTS", "READS", "DECODERS", "DRIVER"] {
        add(&format!("gcc -std=c99 -DAFE_NO_{left_out}"), "afe_wm8199");
    }
    all_quietly(folder, lines);
}

#[test]
#[ignore = "needs arm-none-eabi-gcc"]
fn there_is_no_global_state_and_no_library() {
    let folder = tempfile::tempdir().unwrap();
    let board = root().join("examples/scanner/scanner.yaml");
    afe_in(
        &folder,
        &format!("gen wm8199 xrd9814b {} --lang c --out .", board.display()),
    )
    .ok();
    // This processor divides by itself, so it needs nothing even of the compiler's own library.
    let compiler = "arm-none-eabi-gcc -O2 -mcpu=cortex-m3 -mthumb -ffreestanding -nostdlib";
    quietly(&folder, &format!("{compiler} -r *.c -o all.o"));
    let symbols = quietly(&folder, "arm-none-eabi-nm --format=posix all.o");
    assert!(symbols.contains("wm8199_set_gain T"));
    for symbol in symbols.lines() {
        let kind = symbol.split(' ').nth(1).unwrap();
        assert!("TtRr".contains(kind), "{symbol}");
    }
}
