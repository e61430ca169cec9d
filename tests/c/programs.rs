//! Whole programs: on small processors, and beside a driver that is written by hand.

use std::fs;

use crate::project::write;
use crate::run::{afe_in, root};
use crate::tools::{SANITIZED, STRICT, quietly};

/// A folder with the files of one under `tests/c`, and the C of some parts.
fn folder_with(files: &str, parts: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let tests = root().join("tests");
    quietly(
        &folder,
        &format!("cp {0}/c/{files}/* {0}/parts/wide.yaml .", tests.display()),
    );
    afe_in(&folder, &format!("gen {parts} --lang c --out .")).ok();
    folder
}

/// From the AD9826's datasheet: a frame is `0 a2..a0 x x x d8..d0`, and an offset has a sign and a
/// magnitude. In `color-bgr` bit 7 of the multiplexer's register is clear, and blue comes first.
const OF_AD9826: [&str; 9] = [
    "open=00000000",
    "init=00000000",
    "mode=00000000",
    "mux=00000040",
    "offset=00007155",
    "too much=00000004",
    "frame=000071FF",
    "red=00001234",
    "blue=0000FEDC",
];

fn assert_has(printed: &str, lines: &[&str]) {
    for line in lines {
        assert!(printed.contains(line), "no `{line}` in:\n{printed}");
    }
}

#[test]
#[ignore = "needs avr-gcc and simavr"]
fn on_an_avr() {
    let folder = folder_with("programs", "ad9826 wide.yaml");
    let compiler = format!("avr-gcc -std=gnu11 -mmcu=atmega328p -Os {STRICT}");
    let dropping = "-ffunction-sections -fdata-sections -Wl,--gc-sections";
    quietly(
        &folder,
        &format!("{compiler} {dropping} avr.c small.c afe_*.c -o small.elf"),
    );
    let printed = quietly(
        &folder,
        "timeout 60 simavr -m atmega328p -f 16000000 small.elf 2>&1",
    );
    assert_has(&printed, &OF_AD9826);
    // A gain is 6 / (1 + 5 (63 - code) / 63), so 38 gives 2.010638. 255 steps are 300 mV.
    assert_has(
        &printed,
        &[
            "gain=001EAE0E",
            "gain frame=00003026",
            "offset frame=00005155",
        ],
    );
    assert_has(&printed, &["steps=92345678", "gains=AB8000CD"]);
}

#[test]
#[ignore = "needs sdcc and ucsim"]
fn on_an_8051() {
    let folder = folder_with("programs", "ad9826 wide.yaml");
    let compiler = "sdcc --std-c99 --model-large --stack-auto --Werror";
    for stem in ["8051", "small", "afe_ad9826"] {
        quietly(&folder, &format!("{compiler} -c {stem}.c"));
    }
    quietly(
        &folder,
        &format!("{compiler} 8051.rel small.rel afe_ad9826.rel -o small.ihx"),
    );
    quietly(
        &folder,
        "echo run | timeout 60 s51 -t 8052 -I 'if=xram[0xffff],out=printed' small.ihx",
    );
    assert_has(
        &fs::read_to_string(folder.path().join("printed")).unwrap(),
        &OF_AD9826,
    );
}

const GENERATED: &str = "generated.c afe_lm9823.c";
const PLAIN: &str = "plain.c plain-driver.c";

#[test]
#[ignore = "needs gcc"]
fn the_plain_driver_does_the_same_job() {
    let folder = folder_with("size", "lm9823");
    let run = |files| {
        quietly(
            &folder,
            &format!("{SANITIZED} host.c {files} -o job && ./job"),
        )
    };
    let printed = run(PLAIN);
    assert_has(
        &printed,
        &["2 bytes 06 3F", "2 bytes 01 3F", "gives 0", "gives 1"],
    );
    assert!(run(GENERATED) == printed);
}

/// With `--nocapture` this shows its table.
#[test]
#[ignore = "needs arm-none-eabi-gcc and avr-gcc"]
fn flash_is_near_that_of_the_plain_driver() {
    let folder = folder_with("size", "lm9823");
    let flags = "-std=c99 -Os -ffreestanding -ffunction-sections -fdata-sections -nostdlib \
                 -Wl,--gc-sections -Wl,-e,run";
    println!("| Compiler | Generated | Plain | Ratio |\n|---|---|---|---|");
    for (compiler, limit) in [
        ("arm-none-eabi-gcc -mthumb -mcpu=cortex-m0", 1.1),
        ("arm-none-eabi-gcc -mthumb -mcpu=cortex-m4", 1.1),
        ("arm-none-eabi-gcc -mthumb -mcpu=cortex-m0 -flto", 1.2),
        ("avr-gcc -mmcu=atmega328p", 1.35),
    ] {
        let flash = |files: &str| -> f64 {
            let table = quietly(
                &folder,
                &format!("{compiler} {flags} {files} -lgcc && size a.out"),
            );
            let row = table.lines().nth(1).unwrap().split_whitespace();
            row.take(2).map(|bytes| bytes.parse::<f64>().unwrap()).sum()
        };
        let [generated, plain] = [GENERATED, PLAIN].map(flash);
        println!(
            "| `{compiler}` | {generated} | {plain} | {:.2} |",
            generated / plain
        );
        assert!(
            generated <= limit * plain,
            "{compiler}: {generated} against {plain}"
        );
    }
}

/// Compiles the body of a `main` with some parts, runs it, and returns what it printed.
fn run_main(folder: &tempfile::TempDir, includes: &str, body: &str) -> String {
    let source =
        format!("#include \"bench.h\"\n{includes}\nstatic void play(int twin) {{\n{body}\n}}\n");
    write(folder.path(), "main.c", source);
    quietly(
        folder,
        &format!("{SANITIZED} -Werror *.c -o main && ./main 0 main.c main.c"),
    )
}

#[test]
#[ignore = "needs gcc"]
fn what_rust_refuses_to_compile_is_an_error() {
    let folder = folder_with("twin", "lm9823 lm9810 xrd9814b");
    let body = r#"
        #define GIVES(status, call) if ((call) != (status)) printf("\nwrong: %s", #call)
        lm9823_driver afe;
        lm9810_driver shared;
        xrd9814b_driver on_bus;
        lm9823_settings settings;
        uint32_t value;
        afe_port bare = {.delay_ns = delay_ns, .set_pin = set_pin};
        GIVES(AFE_ERROR_CLOCK, lm9823_open_pins(&afe, &bare, 12000001));
        GIVES(AFE_ERROR_CLOCK, lm9823_open_pins(&afe, &bare, 0));
        GIVES(AFE_ERROR_CLOCK, lm9810_open_pins(&shared, &port, 12000000, 6000000));
        GIVES(AFE_ERROR_WIRING, lm9810_open_pins(&shared, &bare, 24000000, 6000000));
        GIVES(AFE_ERROR_WIRING, lm9823_open_spi(&afe, &bare, 12000000));
        GIVES(AFE_OK, xrd9814b_open_pins(&on_bus, &bare, 6000000));
        GIVES(AFE_ERROR_WIRING, xrd9814b_stream(&on_bus));
        GIVES(AFE_ERROR_WIRING, xrd9814b_verify(&on_bus, NULL, 0, NULL));
        GIVES(AFE_OK, lm9823_open_pins(&afe, &bare, 12000000));
        GIVES(11904761, lm9823_max_spi_hz(&afe));
        GIVES(AFE_ERROR_WIRING, lm9823_read_gain(&afe, 0, &value));
        GIVES(AFE_ERROR_RANGE, lm9823_set_mode(&afe, 0));
        GIVES(AFE_ERROR_RANGE, lm9823_set_mode(&afe, 257));
        GIVES(AFE_ERROR_RANGE, lm9823_write_gain(&afe, 0, LM9823_GAIN_PGA(32)));
        GIVES(AFE_ERROR_RANGE, lm9823_write_offset(&afe, 0, LM9823_OFFSET_DAC(INT32_MIN)));
        GIVES(AFE_ERROR_RANGE, lm9823_modify_gain(&afe, 0, LM9823_GAIN_PGA_MASK, LM9823_GAIN_BOOST_X3));
        GIVES(AFE_ERROR_RANGE, lm9823_modify_gain(&afe, 0, 0x40, 0));
        lm9823_initial_settings(&settings);
        lm9823_stage_gain(&settings, 0, 0x100);
        lm9823_stage_mode(&settings, LM9823_MODE_MONO2);
        GIVES(AFE_ERROR_RANGE, lm9823_start(&afe, &settings));
        printf("nothing was sent");
    "#;
    let includes =
        ["lm9823", "lm9810", "xrd9814b"].map(|part| format!("#include \"afe_{part}.h\"\n"));
    assert_eq!(
        run_main(&folder, &includes.concat(), body),
        "nothing was sent"
    );
}

#[test]
#[ignore = "needs gcc"]
fn a_trace_as_c_sends_what_was_captured() {
    use afe_lm9823::{Channel, Lm9823};
    use afe_runtime::sim::Model;
    use afe_runtime::transport::Spi;
    use afe_runtime::units::{Hertz, Ratio, Voltage};

    let clocks = afe_lm9823::clocks(Hertz::from_mhz(12)).unwrap();
    let model = Model::new(clocks);
    let device = model.spi_device(afe_lm9823::SPI_MODE, clocks.max_serial_clock());
    let mut afe = Lm9823::new(Spi::new(device, model.delay(), clocks));
    afe.init().unwrap();
    afe.set_gain(Channel::Green, Ratio::from_milli(9_000))
        .unwrap();
    afe.set_offset(Channel::Blue, Voltage::from_milli(-39))
        .unwrap();

    let folder = folder_with("twin", "lm9823");
    write(folder.path(), "pins.vcd", model.vcd());
    let code = afe_in(&folder, "trace lm9823 pins.vcd --c").ok().out;
    write(folder.path(), "captured.h", code);
    quietly(
        &folder,
        &format!("gcc -x c -std=c99 {STRICT} -fsyntax-only captured.h"),
    );
    let body = "lm9823_driver afe;
        if (lm9823_open_spi(&afe, &port, 12000000)) abort();
        countdown = -1;
        lm9823_init(&afe);
        printf(\"\\nafter init\");
        printf(\"\\ngives %d\", lm9823_apply_captured(&afe));";
    let printed = run_main(&folder, "#include \"captured.h\"", body);
    let (_, after) = printed.split_once("after init").unwrap();
    let sent = after.lines().filter(|line| line.starts_with(['t', 'g']));
    // Four steps of 9.75 mV with the sign, and the highest gain.
    assert_eq!(
        Vec::from_iter(sent),
        ["transfer 3 36 =", "transfer 5 63 =", "gives 0"]
    );
}

#[test]
#[ignore = "needs gcc"]
fn the_manual_s_program_runs() {
    let page = fs::read_to_string(root().join("docs/c.md")).unwrap();
    let (_, rest) = page.split_once("```c\n").unwrap();
    let folder = folder_with("twin", "lm9823");
    write(folder.path(), "manual.h", rest.split("```").next().unwrap());
    quietly(
        &folder,
        &format!("gcc -x c -std=c99 {STRICT} -fsyntax-only manual.h"),
    );
    let includes = "#define port own_port\n#include \"manual.h\"";
    let printed = run_main(
        &folder,
        includes,
        "countdown = -1; printf(\"\\ngives %d\", set_up());",
    );
    assert_has(
        &printed,
        &[
            "transfer 4 44 ",
            "transfer 1 44 ",
            "transfer 0 66 ",
            "gives 0",
        ],
    );
}
