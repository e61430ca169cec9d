//! Boards in C: their tables beside those in Rust, and their PIO code on the Pico SDK.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use afe_runtime::decode::Word;
use afe_runtime::port::Run;

use crate::emulated::{Bench, SYSTEM_HZ, YAML, emulate, variable};
use crate::run::{afe_in, root};
use crate::tools::{SANITIZED, quietly};
use crate::*;

fn generate(folder: &Path, yaml: &str) {
    afe_in(
        folder,
        &format!("gen {} --lang c --out .", root().join(yaml).display()),
    )
    .ok();
}

fn add_runs<V: Copy + Into<u32> + 'static>(text: &mut String, runs: impl Iterator<Item = Run<V>>) {
    for run in runs {
        let values = run.values.iter().map(|value| (*value).into());
        let numbers = values.chain(run.reads.iter().map(|tick| u32::from(*tick)));
        let numbers: String = numbers.map(|number| format!(" {number}")).collect();
        writeln!(text, "{}{numbers}", run.repeats).unwrap();
    }
}

/// What `tables.c` prints for a board, and the pixels in its patterns.
fn printed_tables(name: &str, word_bytes: usize) -> (String, u32) {
    let folder = tempfile::tempdir().unwrap();
    generate(folder.path(), &format!("tests/boards/yaml/{name}.yaml"));
    let header = std::fs::read_to_string(folder.path().join(format!("afe_{name}.h"))).unwrap();
    let (_, pixels) = header.split_once("_PATTERN_PIXELS ").unwrap();
    let source = include_str!("c/tables.c")
        .replace("board_", &format!("{name}_"))
        .replace("BOARD_", &format!("{name}_").to_uppercase());
    std::fs::write(folder.path().join("main.c"), source).unwrap();
    let flags = format!(
        "-Werror -DWORD=uint{}_t -include afe_{name}.h",
        8 * word_bytes
    );
    // The driver is not needed, and is slow to compile.
    let dropping = "-ffunction-sections -fdata-sections -Wl,--gc-sections";
    let line = format!("{SANITIZED} {flags} {dropping} main.c afe_{name}.c && ./a.out");
    (quietly(&folder, &line), pixels[..1].parse().unwrap())
}

macro_rules! assert_same {
    ($($board:ident),*) => {$({
        use $board::{ACTIVE, SHIELDED, TABLE};

        let (printed, pixels) = printed_tables(stringify!($board), size_of::<$board::Word>());
        let [active, shielded] = [ACTIVE, SHIELDED].map(|one| format!("{} {}", one.start, one.len()));
        let mut text = format!("{} {} {active} {shielded}\n", TABLE.tick().hz(), TABLE.mask());
        add_runs(&mut text, TABLE.lead_in());
        (0..3).for_each(|line| add_runs(&mut text, TABLE.line(line, 3 * pixels)));

        let word = |index: u32| Word::narrow((index.wrapping_mul(2_654_435_761) >> 11) as u16);
        let words: Vec<$board::Word> = (0..$board::WORDS as u32).map(word).collect();
        let mut samples = vec![0; $board::SAMPLES];
        $board::DECODER.decode(&words, &mut samples).unwrap();
        text.extend(samples.iter().map(|sample| format!("{sample} ")));
        assert!(printed == text, "{}", stringify!($board));
    })*};
}

#[test]
#[ignore = "needs gcc"]
fn tables_and_decoders_are_those_of_rust() {
    assert_same!(
        strip,
        shutter,
        rows,
        lamps,
        film,
        slow,
        segments,
        with_ad9824
    );
    assert_same!(with_lm9810, with_lm9820, with_lm9823, with_lm98503);
    assert_same!(with_wm8199, with_wm8213, with_xrd9814b, with_xrd9816b);
}

/// The compiler, in a folder that [`build`] has made ready.
const COMPILE: &str = "arm-none-eabi-gcc -O2 -mcpu=cortex-m0plus -mthumb -Wall -Werror \
                       -ffreestanding -I. @paths -DNDEBUG -DPICO_RP2040 -DPICO_ON_DEVICE \
                       -DLIB_PICO_STDIO";

/// Builds a program with the SDK that `PICO_SDK_PATH` names, and returns its flat binary.
fn build(folder: &Path, main: &str, system_hz: u64) -> PathBuf {
    let sdk = Path::new(&variable("PICO_SDK_PATH")).join("src");
    let sdk = sdk.display();
    let own = root().join("tests/boards/c");
    let own = own.display();
    let main = root().join(main);
    let script = format!(
        "mkdir pico && touch pico/config_autogen.h pico/version.h && \
         for path in {sdk}/common/*/include {sdk}/rp2_common/*/include {sdk}/rp2040/*/include; \
         do echo -isystem $path; done > paths && \
         {COMPILE} -nostdlib -ffunction-sections -fdata-sections -Wl,--gc-sections \
         -T {own}/flash.ld -DSYSTEM_HZ={system_hz} \
         {} afe_*.c {own}/surroundings.c {sdk}/common/hardware_claim/claim.c \
         {sdk}/rp2_common/hardware_pio/pio.c {sdk}/rp2_common/hardware_dma/dma.c \
         {sdk}/rp2_common/hardware_gpio/gpio.c -lgcc -o main.elf && \
         arm-none-eabi-objcopy -O binary -j .text main.elf main.text && \
         head -c 256 /dev/zero | cat - main.text > main.bin",
        main.display()
    );
    quietly(folder, &script);
    folder.join("main.bin")
}

mod firmware {
    use super::*;

    #[test]
    #[ignore = "needs the Pico SDK, node and rp2040js"]
    fn the_example_sends_the_chart() {
        let folder = tempfile::tempdir().unwrap();
        generate(folder.path(), YAML);
        let binary = build(folder.path(), "examples/scanner/c/main.c", SYSTEM_HZ);
        let listing = root().join("tests/boards/c/lines.c");
        quietly(
            folder.path(),
            &format!("{COMPILE} -fsyntax-only {}", listing.display()),
        );
        let mut bench = Bench::new();
        bench.run(&binary, 5, |_| "");
        // Four lines settle at the start, and four after the command. While the program is away,
        // the other buffer fills and then lines are lost.
        let numbers = bench.numbers();
        assert_eq!(numbers[..4], [4, 5, 10, 11]);
        assert!(numbers[4] > 12, "{numbers:?}");
        // A gain of 2 and 17 steps below zero, by the datasheet.
        assert_eq!(bench.registers(), [[38, 0x111]; 2]);
        bench.assert_shows_chart(|_| bench.registers());
        bench.assert_timing();
    }

    #[test]
    #[ignore = "needs the Pico SDK, node and rp2040js"]
    fn pins_of_the_bus_take_frames_only_between_scans() {
        let folder = tempfile::tempdir().unwrap();
        generate(folder.path(), "tests/boards/yaml/with_lm9810.yaml");
        let hz = <with_lm9810::Spec as afe_runtime::rp::Board>::PROGRAM
            .cycle_hz
            .into();
        let binary = build(folder.path(), "tests/boards/c/shared.c", hz);
        let mut bus_driven = 0;
        let mut while_read = Vec::new();
        let mut all = Vec::new();
        let mut results = String::new();
        emulate(&binary, hz, |words| {
            match words[0] {
                "p" => bus_driven = words[3].parse::<u32>().unwrap() & 0x3F,
                "b" => while_read.push(bus_driven),
                "u" => results += words[2],
                _ => {}
            }
            all.push(bus_driven);
            (results.len() < 24).then(|| "0".to_owned())
        });
        // OK, STOPPED, OK, OK, PORT, RANGE, RANGE, OK, and WIRING for a block that is taken.
        assert!(results.starts_with("000b0000010404000820"), "{results}");
        assert!(while_read.len() >= with_lm9810::WORDS);
        assert!(while_read.iter().all(|driven| *driven == 0));
        assert!(all.contains(&0b111));
    }
}
