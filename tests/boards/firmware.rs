//! The example's compiled firmware in rp2040js, with the model on its pins and a host on its USB.
//!
//! `cargo xtask firmware` builds it and runs this, with `SCANNER_BIN` naming the flat binary and
//! `EMULATOR` the script, in a folder where rp2040js is installed.

use std::cell::Cell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::{env, fs};

use afe_runtime::sim::{Model, Spot};
use afe_runtime::transport::wires::Tristate;
use afe_runtime::units::Voltage;
use afe_scanner as board;
use embedded_hal::digital::{InputPin, OutputPin};

use crate::chips::{Chips, assert_traced, shade};
use crate::run::{afe_in, root};

const YAML: &str = "examples/scanner/scanner.yaml";
const SYSTEM_HZ: u64 = 120_000_000;

/// The pins, as the example's README has them.
const SH: u32 = 1 << 16;
const STEP: u32 = 1 << 17;
const SERIAL: [(&str, u8); 3] = [("SCLK", 18), ("SDATA", 19), ("SLOAD", 20)];
const SDATA: u32 = 1 << 19;
const LAMP: u32 = 1 << 22;
const LED: u32 = 1 << 25;

const LINE_BYTES: usize = 16 + board::WORDS;
/// The lines that are taken before the host's commands, and after.
const LINES: usize = 4;

fn picos(cycle: u64) -> u64 {
    cycle * 1_000_000 / (SYSTEM_HZ / 1_000_000)
}

/// The sensor's signal in microvolts. The odd pixels and the even ones differ, as on a real one.
fn signal(x: usize, line: usize, is_lit: bool) -> i64 {
    let light = shade(x, line, None) * [330_000, 290_000][x % 2];
    [40_000, 55_000][x % 2] + if is_lit { light as i64 } else { 0 }
}

/// The emulator and the model take turns a million times, which is far quicker on one core.
fn keep_to_one_core() {
    #[cfg(target_os = "linux")]
    {
        use rustix::thread::{CpuSet, sched_getcpu, sched_setaffinity};

        let mut cores = CpuSet::new();
        cores.set(sched_getcpu());
        sched_setaffinity(None, &cores).unwrap();
    }
}

/// All that the emulator is wired to.
struct Bench {
    model: &'static Model<board::part::Spec>,
    chips: Chips,
    is_lit: Rc<Cell<bool>>,
    nanos: u64,
    /// What the host last set, and which of those pins it drives.
    set: u32,
    driven: u32,
    /// What it last read on the data pin.
    answer: u32,
    /// Each change of the pins, with its time in picoseconds.
    changes: Vec<(u64, u32)>,
    received: Vec<u8>,
    /// The gain and the offset of each channel, as calibration left them.
    calibrated: [[u32; 2]; 2],
}

impl Bench {
    fn set_pins(&mut self, time: u64, mut levels: u32, driven: u32) {
        if driven & SH != 0 {
            (self.chips.set)(levels);
        }
        self.is_lit.set(levels & LAMP != 0);
        let pins = [self.model.clock(), self.model.data(), self.model.latch()];
        for (mut pin, (name, bit)) in pins.into_iter().zip(SERIAL) {
            let is_driven = driven >> bit & 1 != 0;
            if name == "SLOAD" && !is_driven {
                levels |= 1 << bit;
            }
            if (levels ^ self.set) >> bit & 1 != 0 {
                pin.set_state((levels >> bit & 1 != 0).into()).unwrap();
            }
            match name {
                "SDATA" if is_driven => pin.drive().unwrap(),
                "SDATA" => pin.release().unwrap(),
                _ => {}
            }
        }
        self.set = levels;
        self.driven = driven;
        self.record(time);
    }

    /// The model is asked for its data pin only as the host reads it.
    fn read_data(&mut self, time: u64) -> u32 {
        let level = u32::from(self.model.data().is_high().unwrap()) * SDATA;
        self.answer = level;
        self.record(time);
        level
    }

    fn record(&mut self, time: u64) {
        let levels = match self.driven & SDATA {
            0 => self.set & !SDATA | self.answer,
            _ => self.set,
        };
        // Until the firmware has taken the pins, there is nothing to see.
        if self.driven & SH != 0 {
            self.changes.push((time, levels));
        }
    }

    fn registers(&self) -> [[u32; 2]; 2] {
        [[2, 5], [3, 6]].map(|addresses| addresses.map(|one| self.model.register(one).unwrap()))
    }

    /// The host's reply to a packet.
    fn receive(&mut self, hex: &str) -> &'static str {
        let before = self.received.len();
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        self.received.extend((0..hex.len()).step_by(2).map(byte));
        if before < LINES * LINE_BYTES && self.received.len() == LINES * LINE_BYTES {
            self.calibrated = self.registers();
            return "exposure 50000\ngain 2000";
        }
        ""
    }

    fn run(&mut self) {
        keep_to_one_core();
        let variable = |name| env::var(name).unwrap_or_else(|_| panic!("{name} is not set"));
        let mut emulator = Command::new("node")
            .args([
                variable("EMULATOR"),
                variable("SCANNER_BIN"),
                SYSTEM_HZ.to_string(),
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("cannot run node");
        let mut replies = emulator.stdin.take().unwrap();
        let mut events = BufReader::new(emulator.stdout.take().unwrap()).lines();
        while self.received.len() < 2 * LINES * LINE_BYTES {
            let event = events.next().expect("the emulator has stopped").unwrap();
            let words: Vec<&str> = event.split(' ').collect();
            let time = picos(words[1].parse().unwrap());
            (self.chips.wait)((time / 1_000 - self.nanos) as u32);
            self.nanos = time / 1_000;
            let reply = match words[0] {
                "p" => {
                    self.set_pins(time, words[2].parse().unwrap(), words[3].parse().unwrap());
                    continue;
                }
                "b" => (self.chips.read)().to_string(),
                "s" => self.read_data(time).to_string(),
                _ => self.receive(words[2]).to_owned(),
            };
            replies.write_all((reply + "\n").as_bytes()).unwrap();
        }
        emulator.kill().and_then(|()| emulator.wait()).unwrap();
    }

    fn rises(&self, pin: u32) -> Vec<u64> {
        let rising = self
            .changes
            .windows(2)
            .filter(|pair| !pair[0].1 & pair[1].1 & pin != 0);
        rising.map(|pair| pair[1].0).collect()
    }
}

/// The AD9826's code, by its datasheet: 9 bits of sign and magnitude for 300 mV, a gain of
/// 6 / (1 + 5 (63 - code) / 63), and 4 V.
fn code(microvolts: i64, [gain, offset]: [u32; 2]) -> f64 {
    let sign = if offset & 0x100 != 0 { -1.0 } else { 1.0 };
    let volts = microvolts as f64 / 1e6 + sign * f64::from(offset & 0xFF) * 0.3 / 255.0;
    volts * 6.0 / (1.0 + 5.0 * f64::from(63 - gain) / 63.0) / 4.0 * 65_536.0
}

#[test]
#[ignore = "needs the firmware, node and rp2040js"]
fn the_scanner_sends_the_chart() {
    let is_lit = Rc::new(Cell::new(false));
    let lamp = is_lit.clone();
    let picture = move |at: Spot| Voltage::from_micro(signal(at.x, at.y, lamp.get()));
    let (model, chips) = chips!(board, afe_tcd1708d, ["OS1" => 0, "OS2" => 1], 0, picture);
    let mut bench = Bench {
        model,
        chips,
        is_lit,
        nanos: 0,
        set: 0,
        driven: 0,
        answer: 0,
        changes: Vec::new(),
        received: Vec::new(),
        calibrated: [[0; 2]; 2],
    };
    bench.run();
    (bench.chips.check)().unwrap();
    assert!(bench.rises(LED).is_empty());

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("usb.bin"), &bench.received).unwrap();
    let yaml = root().join(YAML);
    let decoded = afe_in(
        &folder,
        &format!("decode {} usb.bin -o - --format raw", yaml.display()),
    )
    .ok();
    let number = |row: usize| {
        u32::from_le_bytes(
            *bench.received[row * LINE_BYTES + 4..]
                .first_chunk()
                .unwrap(),
        )
    };
    // Only the lines that the commands spoil are missing.
    let gaps: Vec<u32> = (1..2 * LINES)
        .map(|row| number(row) - number(row - 1) - 1)
        .collect();
    assert_eq!(gaps.iter().filter(|gap| **gap > 0).count(), 1, "{gaps:?}");
    assert!(decoded.err.contains("lacks: 8 (8 after"), "{}", decoded.err);

    let commanded = bench.registers();
    assert_eq!(commanded.map(|[gain, _]| gain), [38, 38]);
    let first_commanded = 1 + gaps.iter().position(|gap| *gap > 0).unwrap();
    assert_eq!(decoded.bytes.len(), 2 * LINES * 7450 * 2);
    for (row, bytes) in decoded.bytes.chunks(7450 * 2).enumerate() {
        let registers = if row < first_commanded {
            bench.calibrated
        } else {
            commanded
        };
        for (x, sample) in bytes.as_chunks().0.iter().enumerate() {
            let expected = code(signal(x, number(row) as usize, true), registers[x % 2]);
            let sample = f64::from(u16::from_le_bytes(*sample));
            assert!(
                (sample - expected).abs() < 2.0,
                "row {row}, x {x}: {sample} {expected}"
            );
        }
    }
    // Calibration has brought white to within a step of the gain of its goal, and black near its own.
    for (x, registers) in bench.calibrated.into_iter().enumerate() {
        let dark = signal(x, 0, false);
        let white = code(dark + 4 * [330_000, 290_000][x], registers);
        assert!((57_000.0..=60_000.0).contains(&white), "{white}");
        assert!((999.0..1_100.0).contains(&code(dark, registers)));
    }

    let starts = bench.rises(SH);
    let lengths = starts
        .windows(2)
        .map(|pair| (pair[1] - pair[0] + 500) / 1_000);
    let mut lengths: Vec<u64> = lengths.collect();
    lengths.dedup();
    assert_eq!(lengths, [40_000_000, 50_000_000]);
    assert_eq!(bench.rises(STEP).len(), starts.len());

    // The model has checked the whole run. The command takes it from power-up into the third line.
    let changes = bench
        .changes
        .iter()
        .copied()
        .take_while(|(time, _)| *time < starts[2] + 1_000_000_000);
    let frames = assert_traced(YAML, &[&board::OUTPUTS[..], &SERIAL].concat(), changes);
    assert!(frames.len() >= 8);
}
