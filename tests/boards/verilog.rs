//! Generated Verilog under iverilog, Verilator, yosys and nextpnr.

use std::fs;
use std::path::Path;
use std::process::Command;

use afe_runtime::decode::{Plan, Word};
use afe_runtime::part::Part;

use crate::chips::{assert_traced, find, played};
use crate::run::{afe_in, root};
use crate::*;

/// What a program prints. It must succeed, and warn of nothing.
#[track_caller]
pub fn run(folder: impl AsRef<Path>, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .current_dir(folder)
        .args(arguments)
        .output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let out = String::from_utf8_lossy(&output.stdout);
    let err = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && err.is_empty(),
        "{program}: {out}{err}"
    );
    out.into_owned()
}

/// A folder with the module of a board, which has passed the linter.
fn generated(yaml: &Path, name: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    afe_in(
        &folder,
        &format!("gen {} --lang verilog --out .", yaml.display()),
    )
    .ok();
    let file = format!("{name}.v");
    run(&folder, "verilator", &["--lint-only", "-Wall", &file]);
    run(
        &folder,
        "iverilog",
        &["-g2005", "-Wall", "-o", "alone", &file],
    );
    folder
}

#[test]
#[ignore = "needs iverilog and Verilator"]
fn the_strip_gives_the_chart_of_a_bench_that_follows_the_datasheets() {
    let folder = generated(&root().join("tests/boards/yaml/strip.yaml"), "strip");
    fs::write(folder.path().join("figure.v"), include_str!("figure.v")).unwrap();
    run(
        &folder,
        "iverilog",
        &["-g2012", "-o", "bench", "figure.v", "strip.v"],
    );
    let expected =
        "line of 305520 ns\nline of 313520 ns\nline of 5553520 ns\n4 lines, 15188 right, 0 wrong\n";
    assert!(run(&folder, "vvp", &["bench"]).starts_with(expected));
}

/// What is on the bus in each tick.
fn noise(tick: usize) -> u16 {
    ((tick as u32).wrapping_mul(2_654_435_761) >> 16) as u16
}

/// A board, as the bench needs it.
struct Case<'a> {
    name: &'a str,
    outputs: &'a [(&'a str, u8)],
    serial: [&'a str; 3],
    shares_pins: bool,
    inverted: u32,
    tick_hz: u32,
    lines: u32,
}

/// The pins that the bench gives the serial port.
const SERIAL_BITS: [u8; 3] = [29, 30, 31];
const ADDED_PIXELS: u32 = 5;

/// It prints the tick and the pins at each change, and each sample.
fn bench(case: &Case<'_>, bus_bits: usize) -> String {
    let Case { name, lines, .. } = case;
    let mut ports: Vec<_> = case
        .outputs
        .iter()
        .map(|(name, pin)| format!(".{name}(pins[{pin}])"))
        .collect();
    let mut shared = "assign bus = noise[31:16];".to_owned();
    if case.shares_pins {
        // The datasheet has the clock on D2, the data on D0 and the latch on D1.
        shared = "assign bus = under_test.programmed ? noise[31:16] : 'z;\n\
                  assign pins[31:29] = under_test.programmed ? 0 : {bus[1], bus[0], bus[2]};"
            .to_owned();
    } else {
        ports.extend(
            case.serial
                .iter()
                .zip(SERIAL_BITS)
                .map(|(name, pin)| format!(".{name}(pins[{pin}])")),
        );
    }
    let ports = ports.join(", ");
    format!(
        "`timescale 1ns / 1ps
        module bench;
            reg clk = 0, rst = 1;
            reg [31:0] tick = 0, last = 0;
            wire [31:0] noise = tick * 32'd2654435761;
            tri0 [31:0] pins;
            tri0 [{bus_bits}-1:0] bus;
            wire [15:0] sample;
            wire sample_valid, line_start;
            integer lines = 0;
            {shared}
            {name} under_test (.clk, .rst, .run(1'b1), .exposure(32'd{ADDED_PIXELS}), .bus,
                .sample, .sample_valid, .line_start, {ports});
            always #1 clk = !clk;
            always @(posedge clk) begin
                if (pins !== last || tick == 0) $display(\"p %0d %0d\", tick, pins);
                if (sample_valid) $display(\"s %0d %0d\", line_start, sample);
                if (line_start) lines = lines + 1;
                if (lines > {lines} || tick == 2000000) $finish;
                last <= pins;
                rst <= tick < 3;
                tick <= tick + 1;
            end
        endmodule"
    )
}

/// Runs a board's module, and holds its pins to the table and to the checker, and its samples to
/// the decoder. Returns the frames.
fn simulate<W: Word>(
    case: &Case<'_>,
    ticks: &[(u32, bool)],
    decoder: &Plan<W>,
) -> Vec<serde_json::Value> {
    let yaml = format!("tests/boards/yaml/{}.yaml", case.name);
    let folder = generated(&root().join(&yaml), case.name);
    let module = format!("{}.v", case.name);
    let text = fs::read_to_string(folder.path().join(&module)).unwrap();
    let declared = text.lines().find(|line| line.contains(" bus, ")).unwrap();
    let top: usize = declared.split(['[', ':']).nth(1).unwrap().parse().unwrap();
    fs::write(folder.path().join("bench.v"), bench(case, top + 1)).unwrap();
    run(
        &folder,
        "iverilog",
        &["-g2012", "-o", "bench", "bench.v", &module],
    );

    let mut changes: Vec<(u64, u32)> = Vec::new();
    let mut samples = Vec::new();
    for line in run(&folder, "vvp", &["bench"]).lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["p", tick, pins] => changes.push((tick.parse().unwrap(), pins.parse().unwrap())),
            ["s", start, code] => samples.push((start == "1", code.parse::<u16>().unwrap())),
            _ => {}
        }
    }
    let held =
        |pair: &[(u64, u32)]| vec![pair[0].1 & 0x1FFF_FFFF; (pair[1].0 - pair[0].0) as usize];
    let levels: Vec<u32> = changes.windows(2).flat_map(held).collect();
    let start = find(&levels, ticks).expect("the pins differ from the table");

    // The bench sees a tick's levels one tick after the edge that made them, and read the bus.
    let reads = ticks.iter().enumerate().filter(|(_, (_, reads))| *reads);
    let words: Vec<W> = reads
        .map(|(at, _)| W::narrow(noise(start + at - 1)))
        .collect();
    let mut expected = vec![0; words.len() / decoder.words() * decoder.channels()];
    decoder.decode(&words, &mut expected).unwrap();
    let in_line = expected.len() / case.lines as usize;
    let expected = expected
        .iter()
        .enumerate()
        .map(|(at, code)| (at % in_line == 0, *code));
    assert!(expected.eq(samples[..samples.len() - 1].iter().copied()));

    let tick = 1_000_000_000_000 / u64::from(case.tick_hz);
    let end = (start + ticks.len() / case.lines as usize * 5 / 4) as u64;
    let changes = changes.iter().filter(|(at, _)| *at < end);
    let changes = changes.map(|(at, pins)| (at * tick, pins ^ case.inverted));
    let mut pins = case.outputs.to_vec();
    pins.extend(case.serial.into_iter().zip(SERIAL_BITS));
    assert_traced(&yaml, &pins, changes)
}

macro_rules! pairing {
    ($board:ident, $lines:expr, $inverted:expr) => {
        #[test]
        #[ignore = "needs iverilog and Verilator"]
        fn $board() {
            let port = $board::part::Spec::CHIP.port;
            let case = Case {
                name: stringify!($board),
                outputs: &$board::OUTPUTS,
                serial: [port.pins.clock, port.pins.data, port.pins.latch],
                shares_pins: port.sharing.is_some_and(|one| !one.optional),
                inverted: $inverted,
                tick_hz: $board::TABLE.tick().hz(),
                lines: $lines,
            };
            let ticks = played($board::TABLE, 0..$lines, ADDED_PIXELS);
            let frames = simulate(&case, &ticks, &$board::DECODER);

            // The Rust driver leaves the model with the registers that these frames write.
            let model = afe_runtime::sim::Model::new($board::CLOCKS);
            let _ = model.gate().set_high();
            let pins = vec![model.clock(), model.data(), model.latch(), model.data()];
            $board::driver(crate::pio::first(pins), model.delay()).unwrap();
            let number = |frame: &serde_json::Value, key| frame[key].as_u64().unwrap() as u32;
            assert!(frames.len() == model.frames() || port.bursts && frames.len() > model.frames());
            for frame in &frames {
                let held = model.register(number(frame, "address"));
                assert!(
                    held.is_none_or(|held| held == number(frame, "value")),
                    "{frame}"
                );
            }
        }
    };
}

mod passes_the_checker {
    use embedded_hal::digital::OutputPin;

    use super::*;

    pairing!(strip, 2, 0);
    pairing!(shutter, 2, 0);
    pairing!(rows, 1, 0);
    pairing!(lamps, 4, crate::pio::lamps_inverted());
    pairing!(film, 1, 0);
    pairing!(segments, 2, 0);
    pairing!(with_ad9824, 1, 0);
    pairing!(with_lm9810, 2, 0);
    pairing!(with_lm9820, 2, 0);
    pairing!(with_lm9823, 1, 0);
    pairing!(with_lm98503, 2, 0);
    pairing!(with_wm8199, 1, 0);
    pairing!(with_wm8213, 1, 0);
    pairing!(with_xrd9814b, 1, 0);
    pairing!(with_xrd9816b, 1, 0);
}

#[test]
#[ignore = "needs iverilog and Verilator"]
fn names_and_words_of_the_user_stay_harmless() {
    let folder = tempfile::tempdir().unwrap();
    let sensor = fs::read_to_string(root().join("chips/sensors/tcd1708d.yaml")).unwrap();
    let sensor = sensor
        .replace("SH", "wire")
        .replace("RS", "run")
        .replace("CP", "module_");
    fs::write(folder.path().join("s.yaml"), sensor).unwrap();
    let board = "{ format: 1, board: module, doc: \"verilator x */ $name$\\n`define\", afe: wm8199, \
                 mode: mono6, sensor: s.yaml, inputs: { OS1: red }, tick: 50 MHz }";
    fs::write(folder.path().join("b.yaml"), board).unwrap();
    generated(&folder.path().join("b.yaml"), "module_");
}

/// The logic cells, and the top rate in MHz.
fn place_and_route(folder: &Path, sources: &str, top: &str, device: &str) -> (u32, f64) {
    let script = format!("read_verilog {sources}; synth_ice40 -top {top} -json net.json");
    run(folder, "yosys", &["-q", "-p", &script]);
    let arguments = format!("{device} --json net.json --seed 1 --asc out.asc --report report.json");
    let mut placing = Command::new("nextpnr-ice40");
    let placed = placing
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    assert!(
        placed.status.success(),
        "{}",
        String::from_utf8_lossy(&placed.stderr)
    );
    let report = fs::read(folder.join("report.json")).unwrap();
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
    let cells = report["utilization"]["ICESTORM_LC"]["used"]
        .as_u64()
        .unwrap();
    let clock = report["fmax"].as_object().unwrap().values().next().unwrap();
    let megahertz = clock["achieved"].as_f64().unwrap();
    println!("{top}, {device}: {cells} cells, {megahertz:.0} MHz");
    (cells as u32, megahertz)
}

#[test]
#[ignore = "needs yosys and nextpnr"]
fn the_strip_and_the_example_fit_an_ice40() {
    let folder = generated(&root().join("tests/boards/yaml/strip.yaml"), "strip");
    let device = "--hx8k --package ct256 --freq 125 --timing-allow-fail";
    let (cells, megahertz) = place_and_route(folder.path(), "strip.v", "strip", device);
    assert!(cells < 600 && megahertz >= 125.0);

    let example = root().join("examples/scanner");
    let folder = generated(&example.join("scanner.yaml"), "scanner");
    for file in ["top.v", "icebreaker.pcf"] {
        fs::copy(example.join("ice40").join(file), folder.path().join(file)).unwrap();
    }
    run(
        &folder,
        "verilator",
        &["--lint-only", "-Wall", "top.v", "scanner.v"],
    );
    let device = "--up5k --package sg48 --freq 12 --pcf icebreaker.pcf";
    place_and_route(folder.path(), "top.v scanner.v", "top", device);
}
