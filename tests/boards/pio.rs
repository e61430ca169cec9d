//! Each pairing at the level of PIO instructions, with the runtime's own scanner.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use afe_runtime::Color;
use afe_runtime::port::Table;
use afe_runtime::rp::{Board, ScanError, Scanner};
use afe_runtime::transport::BetweenScansError;
use afe_runtime::units::Hertz;
use embedded_hal::digital::OutputPin;

use crate::block::{Block, now};
use crate::chips::{assert_traced, chart, find, played, shade};
use crate::*;

/// A board's memory is static, so only one test can have its scanner.
static STRIP: Mutex<()> = Mutex::new(());
static LM9810: Mutex<()> = Mutex::new(());

/// The scanner of a board on an emulated block, and the driver of the part that it has programmed.
macro_rules! started {
    ($board:ident, $sensor:ident, $inputs:tt, $inverted:expr, $millivolts:expr) => {{
        let (model, chips) = chips!($board, $sensor, $inputs, $inverted, chart($millivolts));
        let system = Hertz::from_hz(<$board::Spec as Board>::PROGRAM.cycle_hz);
        let block = Block::new(chips, system);
        let mut scanner = $board::Scanner::new(block.clone()).unwrap();
        let pins = vec![model.clock(), model.data(), model.latch(), model.data()];
        model.gate().set_high().unwrap();
        let driver = $board::driver(first(pins), block.clone()).unwrap();
        let levels = block.0.borrow().levels.clone();
        assert!(
            levels.chunk_by(u32::eq).count() > 20,
            "the part had no clock"
        );
        scanner.start();
        block.0.borrow_mut().is_wired = true;
        block.0.borrow_mut().levels.clear();
        (block, scanner, driver)
    }};
}

pub fn first<T, const N: usize>(items: Vec<T>) -> [T; N] {
    let mut items = items.into_iter();
    [(); N].map(|()| items.next().unwrap())
}

fn next_samples<B: Board>(scanner: &mut Scanner<B, Block>) -> (u32, Vec<u16>) {
    let line = now(scanner.next_line()).unwrap();
    let mut samples = vec![0; B::WORDS / B::DECODER.words() * B::DECODER.channels()];
    line.decode(&mut samples).unwrap();
    let words: Vec<u8> = line.bytes().collect();
    assert!(line.header().checks(&words));
    (line.number(), samples)
}

/// What the chart has for a sample of a line, by its place among the active ones.
type Expected = fn(line: usize, sample: usize) -> Option<usize>;

const PLAIN: Expected = |line, x| Some(shade(x, line, None));
const ODD: Expected = |line, x| Some(shade(2 * x, line, None));
const EVEN: Expected = |line, x| Some(shade(2 * x + 1, line, None));
const RED: Expected = |line, x| Some(shade(x, line, Some(Color::Red)));
const COLORS: [Color; 3] = [Color::Red, Color::Green, Color::Blue];
const LAMPS: Expected = |line, x| Some(shade(x, line / 3, Some(COLORS[line % 3])));
/// The green and blue rows are 12 and 24 lines behind, so they have yet to reach the chart.
const ROWS: Expected = |line, sample| {
    Some(if sample % 3 == 0 {
        RED(line, sample / 3)?
    } else {
        0
    })
};
/// Four of 100 pixels.
const SEGMENTS: Expected = |line, sample| PLAIN(line, sample % 4 * 100 + sample / 4);
/// Only the first of two AFEs is modelled.
const FIRST_AFE: Expected = |line, x| PLAIN(line, x).filter(|_| x % 2 == 0);

/// Each shade has one code, and a lighter shade a higher one. So a pixel out of place is found.
fn assert_shows_chart(
    samples: &[u16],
    line: usize,
    expected: Expected,
    codes: &mut BTreeMap<usize, u16>,
) {
    for (place, sample) in samples.iter().enumerate() {
        if let Some(shade) = expected(line, place) {
            let code = codes.entry(shade).or_insert(*sample);
            assert_eq!(code, sample, "line {line}, sample {place}");
        }
    }
    assert!(
        codes.len() >= 4 && codes.values().is_sorted_by(|one, next| one < next),
        "{codes:?}"
    );
}

/// The pins have the table's values, tick for tick. A PIO may need a line to be a little longer.
fn assert_exact<V: Copy + Into<u32>>(levels: &[u32], table: Table<V>, lines: u32) -> u32 {
    let is_exact = |added: &u32| find(levels, &played(table, 1..lines, *added)).is_some();
    (0..=16)
        .find(is_exact)
        .expect("the pins differ from the table")
}

macro_rules! pairing {
    ($board:ident, $sensor:ident, $inputs:tt, $inverted:expr, $millivolts:expr, $expected:expr, $lines:expr $(, $lock:ident)?) => {
        #[test]
        fn $board() {
            $(let _held = $lock.lock();)?
            let (block, mut scanner, _) = started!($board, $sensor, $inputs, $inverted, $millivolts);
            let mut codes = BTreeMap::new();
            for expected in 0..$lines {
                let (number, samples) = next_samples(&mut scanner);
                assert_eq!(number, expected);
                if number > 0 {
                    let active = &samples[$board::ACTIVE];
                    assert_shows_chart(active, number as usize, $expected, &mut codes);
                }
            }
            block.run(20_000);
            let world = block.0.borrow();
            (world.chips.check)().unwrap();

            let system = <$board::Spec as Board>::PROGRAM.cycle_hz;
            let scale = (system / $board::TABLE.tick().hz()) as usize;
            let ticks: Vec<u32> = world.levels.iter().copied().step_by(scale).collect();
            assert_exact(&ticks, $board::TABLE, $lines);
            let cycle = 1_000_000_000_000 / u64::from(system);
            let two_lines = &world.levels[..world.levels.len() * 5 / 4 / $lines];
            let changes = (0..).step_by(cycle as usize).zip(two_lines.iter().map(|one| one ^ $inverted));
            let yaml = concat!("tests/boards/yaml/", stringify!($board), ".yaml");
            assert_traced(yaml, &$board::OUTPUTS, changes);
        }
    };
}

/// The pins of `CLK` and `LEDr`.
pub fn lamps_inverted() -> u32 {
    let inverted = lamps::OUTPUTS
        .iter()
        .filter(|(name, _)| ["CLK", "LEDr"].contains(name));
    inverted.map(|(_, pin)| 1 << pin).sum()
}

mod gives_the_chart {
    use super::*;

    pairing!(strip, afe_tcd1708d, ["OS1" => 0], 0, 400, ODD, 3, STRIP);
    // This sensor's output falls with light, which the board would have to invert.
    pairing!(shutter, afe_tcd1304dg, ["OS" => 0], 0, -400, PLAIN, 3);
    pairing!(rows, afe_upd8870, ["VOUT3" => 0, "VOUT2" => 1, "VOUT1" => 2], 0, 400, ROWS, 3);
    pairing!(lamps, afe_dw3r216ny, ["SIG" => 0], lamps_inverted(), 400, LAMPS, 5);
    pairing!(film, afe_tcd1708d, ["OS1" => 0], 0, 400, FIRST_AFE, 3);
    pairing!(slow, afe_tcd1708d, ["OS1" => 0], 0, 400, ODD, 3);
    pairing!(segments, long_cis, ["V1" => 0, "V2" => 1, "V3" => 2, "V4" => 3], 0, 400, SEGMENTS, 3);
    pairing!(with_ad9824, afe_tcd1708d, ["OS1" => 0], 0, 100, ODD, 3);
    pairing!(with_lm9810, afe_tcd1708d, ["OS1" => 0], 0, 200, ODD, 3, LM9810);
    pairing!(with_lm9820, afe_dw3r216ny, ["SIG" => 0], 0, 200, LAMPS, 5);
    pairing!(with_lm9823, afe_upd8870, ["VOUT3" => 0], 0, 200, RED, 3);
    pairing!(with_lm98503, afe_tcd1708d, ["OS1" => 0], 0, 100, ODD, 3);
    // As it starts up, this part gives lower codes for a CCD's light.
    pairing!(with_wm8199, afe_tcd1708d, ["OS1" => 0, "OS2" => 1], 0, -200, PLAIN, 3);
    pairing!(with_wm8213, afe_upd8870, ["VOUT3" => 0, "VOUT2" => 1, "VOUT1" => 2], 0, 200, ROWS, 3);
    pairing!(with_xrd9814b, afe_tcd1708d, ["OS2" => 0], 0, 200, EVEN, 3);
    pairing!(with_xrd9816b, afe_upd8870, ["VOUT3" => 0, "VOUT2" => 1, "VOUT1" => 2], 0, 200, ROWS, 3);
}

/// The cycles from each rise of SH to the next.
fn line_lengths(block: &Block) -> Vec<usize> {
    let (_, pin) = strip::OUTPUTS
        .iter()
        .find(|(name, _)| *name == "SH")
        .unwrap();
    let levels = &block.0.borrow().levels;
    let is_rise = |at: &usize| (!levels[at - 1] & levels[*at]) >> pin & 1 != 0;
    let rises: Vec<usize> = (1..levels.len()).filter(is_rise).collect();
    rises.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// A line of 3797 elements and 22 more pixel periods, at 10 ticks each.
const STRIP_LINE: usize = 38_190;

/// The datasheet's 4 V for 65536 codes, with a dummy on each side of the active elements.
fn assert_is_strip_line(samples: &[u16], line: u32) {
    for (element, sample) in samples.iter().enumerate() {
        let shade = element.checked_sub(64).filter(|x| *x < 3725);
        let shade = shade.map_or(0, |x| ODD(line as usize, x).unwrap());
        let code = (shade * 400 * 65_536 / 4_000) as u16;
        assert!(
            sample.abs_diff(code) <= 1,
            "line {line}, element {element}: {sample}"
        );
    }
}

#[test]
fn the_exposure_changes_between_lines() {
    let _held = STRIP.lock();
    let (block, mut scanner, _) = started!(strip, afe_tcd1708d, ["OS1" => 0], 0, 400);
    for number in 0..8 {
        if number == 3 {
            let given = scanner.set_exposure(Duration::from_nanos(400_030));
            assert_eq!(given, Ok(Duration::from_micros(400)));
        }
        assert_is_strip_line(&next_samples(&mut scanner).1, number);
    }
    let mut lengths = line_lengths(&block);
    lengths.dedup();
    assert_eq!(lengths, [STRIP_LINE, 50_000]);
    (block.0.borrow().chips.check)().unwrap();

    for wrong in [
        Duration::from_micros(305),
        Duration::from_secs(35),
        Duration::MAX,
    ] {
        let message = scanner.set_exposure(wrong).unwrap_err().to_string();
        assert!(
            message.starts_with("the exposure must be from 306 to 3435"),
            "{message}"
        );
    }
}

#[test]
fn a_slow_consumer_is_told_how_many_lines_it_lost() {
    let _held = STRIP.lock();
    let (block, mut scanner, _) = started!(strip, afe_tcd1708d, ["OS1" => 0], 0, 400);
    let mut expected = 0;
    let mut lost = 0;
    for tenths in [0, 9, 31, 0, 0, 17, 20, 0, 45, 3, 0, 0, 0] {
        block.run(tenths * STRIP_LINE / 10);
        if let Err(error) = now(scanner.next_line()).map(|line| {
            let mut samples = [0; strip::SAMPLES];
            line.decode(&mut samples).unwrap();
            assert_eq!(line.number(), expected);
            assert_is_strip_line(&samples, expected);
        }) {
            let ScanError::Lost { lines, .. } = error else {
                panic!("{error}");
            };
            expected += lines;
            lost += lines;
        } else {
            expected += 1;
        }
    }
    assert!(lost >= 6, "{lost}");
    assert!(
        line_lengths(&block)
            .iter()
            .all(|length| *length == STRIP_LINE)
    );
}

#[test]
fn starved_dma_stops_the_scanner_and_it_starts_again() {
    let _held = STRIP.lock();
    let (block, mut scanner, _) = started!(strip, afe_tcd1708d, ["OS1" => 0], 0, 400);
    block.run(STRIP_LINE / 2);
    block.0.borrow_mut().is_starved = true;
    block.run(400);
    block.0.borrow_mut().is_starved = false;
    assert_eq!(now(scanner.next_line()).err(), Some(ScanError::Stalled));
    assert_eq!(scanner.try_line().err(), Some(ScanError::Stopped));

    scanner.start();
    let (number, samples) = next_samples(&mut scanner);
    assert_eq!(number, 0);
    assert_is_strip_line(&samples, 1);
}

#[test]
fn a_system_clock_that_the_tick_does_not_divide_is_refused() {
    let (_, chips) = chips!(strip, afe_tcd1708d, ["OS1" => 0], 0, chart(400));
    let error = strip::Scanner::new(Block::new(chips, Hertz::from_mhz(150))).err();
    assert!(error.unwrap().to_string().ends_with("times 125000000 Hz"));
}

#[test]
fn pins_of_the_bus_take_frames_only_between_scans() {
    let _held = LM9810.lock();
    let (block, mut scanner, mut afe) = started!(with_lm9810, afe_tcd1708d, ["OS1" => 0], 0, 200);
    let refused = afe_runtime::Error::Transport(BetweenScansError::Scanning);
    assert_eq!(afe.resync(), Err(refused));
    scanner.stop();
    block.run(100);
    let _ = (block.0.borrow().chips.check)();
    afe.resync().unwrap();
    (block.0.borrow().chips.check)().unwrap();
}
