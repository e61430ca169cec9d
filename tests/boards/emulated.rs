//! rp2040js with the scanner's model on its pins, and a host on its link.
//!
//! `EMULATOR` names the script, in a folder where rp2040js is installed.

use std::cell::Cell;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::{env, fs};

use afe_runtime::sim::{Model, Spot};
use afe_runtime::transport::wires::Tristate;
use afe_runtime::units::Voltage;
use afe_scanner as board;
use embedded_hal::digital::{InputPin, OutputPin};

use crate::chips::{Chips, assert_traced, shade};
use crate::run::{Run, afe_in, root};

pub const YAML: &str = "examples/scanner/scanner.yaml";
pub const SYSTEM_HZ: u64 = 120_000_000;

/// The pins, as the example's README has them.
const SH: u32 = 1 << 16;
const STEP: u32 = 1 << 17;
const SERIAL: [(&str, u8); 3] = [("SCLK", 18), ("SDATA", 19), ("SLOAD", 20)];
const SDATA: u32 = 1 << 19;
const LAMP: u32 = 1 << 22;
const LED: u32 = 1 << 25;

pub const LINE_BYTES: usize = 16 + board::WORDS;

fn picos(cycle: u64) -> u64 {
    cycle * 1_000_000 / (SYSTEM_HZ / 1_000_000)
}

/// The sensor's signal in microvolts. The odd pixels and the even ones differ, as on a real one.
pub fn signal(x: usize, line: usize, is_lit: bool) -> i64 {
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
pub struct Bench {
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
    pub received: Vec<u8>,
}

pub fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("{name} is not set"))
}

/// Runs a flat binary. `answer` is given the words of each event and returns the reply to any that
/// needs one, or `None` to end the run.
pub fn emulate(binary: &Path, system_hz: u64, mut answer: impl FnMut(&[&str]) -> Option<String>) {
    keep_to_one_core();
    let mut emulator = Command::new("node")
        .arg(variable("EMULATOR"))
        .arg(binary)
        .arg(system_hz.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("cannot run node");
    let mut replies = emulator.stdin.take().unwrap();
    let mut events = BufReader::new(emulator.stdout.take().unwrap()).lines();
    loop {
        let event = events.next().expect("the emulator has stopped").unwrap();
        let words: Vec<&str> = event.split(' ').collect();
        let Some(reply) = answer(&words) else {
            break;
        };
        if words[0] != "p" {
            replies.write_all((reply + "\n").as_bytes()).unwrap();
        }
    }
    emulator.kill().and_then(|()| emulator.wait()).unwrap();
}

impl Bench {
    pub fn new() -> Self {
        let is_lit = Rc::new(Cell::new(false));
        let lamp = is_lit.clone();
        let picture = move |at: Spot| Voltage::from_micro(signal(at.x, at.y, lamp.get()));
        let (model, chips) = chips!(board, afe_tcd1708d, ["OS1" => 0, "OS2" => 1], 0, picture);
        Self {
            model,
            chips,
            is_lit,
            nanos: 0,
            set: 0,
            driven: 0,
            answer: 0,
            changes: Vec::new(),
            received: Vec::new(),
        }
    }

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

    pub fn registers(&self) -> [[u32; 2]; 2] {
        [[2, 5], [3, 6]].map(|addresses| addresses.map(|one| self.model.register(one).unwrap()))
    }

    /// Runs until so many lines have come. `host` gives the reply to each packet.
    pub fn run(
        &mut self,
        binary: &Path,
        lines: usize,
        mut host: impl FnMut(&Self) -> &'static str,
    ) {
        emulate(binary, SYSTEM_HZ, |words| {
            let time = picos(words[1].parse().unwrap());
            (self.chips.wait)((time / 1_000 - self.nanos) as u32);
            self.nanos = time / 1_000;
            let reply = match words[0] {
                "p" => {
                    self.set_pins(time, words[2].parse().unwrap(), words[3].parse().unwrap());
                    String::new()
                }
                "b" => (self.chips.read)().to_string(),
                "s" => self.read_data(time).to_string(),
                _ => {
                    let hex = words[2];
                    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
                    self.received.extend((0..hex.len()).step_by(2).map(byte));
                    host(self).to_owned()
                }
            };
            (self.received.len() < lines * LINE_BYTES).then_some(reply)
        });
        self.received.truncate(lines * LINE_BYTES);
    }

    /// The number of each line that came.
    pub fn numbers(&self) -> Vec<u32> {
        let number = |line: &[u8]| u32::from_le_bytes(*line[4..].first_chunk().unwrap());
        self.received.chunks(LINE_BYTES).map(number).collect()
    }

    /// Has `afe decode` read those lines. Each must be the chart, with the gains and offsets that
    /// `registers` gives for its row.
    pub fn assert_shows_chart(&self, registers: impl Fn(usize) -> [[u32; 2]; 2]) -> Run {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("link.bin"), &self.received).unwrap();
        let yaml = root().join(YAML);
        let command = format!("decode {} link.bin -o - --format raw", yaml.display());
        let decoded = afe_in(&folder, &command).ok();
        let numbers = self.numbers();
        assert_eq!(decoded.bytes.len(), numbers.len() * 7450 * 2);
        for (row, bytes) in decoded.bytes.chunks(7450 * 2).enumerate() {
            for (x, sample) in bytes.as_chunks().0.iter().enumerate() {
                let expected = code(
                    signal(x, numbers[row] as usize, true),
                    registers(row)[x % 2],
                );
                let sample = f64::from(u16::from_le_bytes(*sample));
                assert!(
                    (sample - expected).abs() < 2.0,
                    "row {row}, x {x}: {sample} {expected}"
                );
            }
        }
        decoded
    }

    /// The lines took 40 ms and then 50 ms, and the pins broke no limit.
    pub fn assert_timing(&self) {
        (self.chips.check)().unwrap();
        assert!(self.rises(LED).is_empty());
        let starts = self.rises(SH);
        let lengths = starts
            .windows(2)
            .map(|pair| (pair[1] - pair[0] + 500) / 1_000);
        let mut lengths: Vec<u64> = lengths.collect();
        lengths.dedup();
        assert_eq!(lengths, [40_000_000, 50_000_000]);
        assert_eq!(self.rises(STEP).len(), starts.len());

        // The model has checked the whole run. The command takes it from power-up into the third line.
        let changes = self
            .changes
            .iter()
            .copied()
            .take_while(|(time, _)| *time < starts[2] + 1_000_000_000);
        let frames = assert_traced(YAML, &[&board::OUTPUTS[..], &SERIAL].concat(), changes);
        assert!(frames.len() >= 8);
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
pub fn code(microvolts: i64, [gain, offset]: [u32; 2]) -> f64 {
    let sign = if offset & 0x100 != 0 { -1.0 } else { 1.0 };
    let volts = microvolts as f64 / 1e6 + sign * f64::from(offset & 0xFF) * 0.3 / 255.0;
    volts * 6.0 / (1.0 + 5.0 * f64::from(63 - gain) / 63.0) / 4.0 * 65_536.0
}
