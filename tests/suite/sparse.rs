//! Parts that lack a gain or an offset, mix units, or have unusual buses.

use std::fs;

use afe_runtime::calibrate::{CalibrationError, Goal, Light, Problem};
use afe_runtime::sim::Model;
use afe_runtime::transport::Spi;
use afe_runtime::units::{Decibels, Voltage};

use crate::run::{afe, afe_in, afe_with, root};
use crate::{only_gain, only_offset, sixteen};

/// Calibrates a seeded chip on two levels in millivolts, and gives the codes that they then have.
macro_rules! calibrated {
    ($part:ident, $driver:ident, $seed:expr, $levels:expr) => {{
        let clocks = $part::clocks().unwrap();
        let model = Model::new(clocks).seeded($seed);
        let spi = model.spi_device($part::SPI_MODE, clocks.max_serial_clock());
        let mut afe = $part::$driver::new(Spi::new(spi, model.delay(), clocks));
        afe.init().unwrap();
        let channel = $part::Channel::Mono;
        let codes =
            || $levels.map(|milli| model.convert(channel, Voltage::from_milli(milli)).unwrap());
        let outcome = afe.calibrate(Goal::new(100, 3_800), |_, light, levels| {
            levels.add(channel, &[codes()[usize::from(light == Light::White)]]);
            Ok::<_, ()>(())
        });
        outcome.map(|_| codes()).map_err(|error| match error {
            CalibrationError::Channel(_, problem) => problem,
            other => panic!("{other}"),
        })
    }};
}

#[test]
fn with_no_offset_calibration_sets_the_gain_alone() {
    for seed in 0..20 {
        for levels in [[0, 60], [-20, 300], [30, 1_500], [200, 2_900]] {
            let [_, white] = calibrated!(only_gain, OnlyGain, seed, levels).unwrap();
            // A step of 0.035 dB is 16 codes there.
            assert!(
                (3_780..=3_800).contains(&white),
                "{seed} {levels:?}: {white}"
            );
        }
    }
    assert_eq!(
        calibrated!(only_gain, OnlyGain, 1, [0, 5_000]),
        Err(Problem::TooBright)
    );
    assert_eq!(
        calibrated!(only_gain, OnlyGain, 1, [0, 0]),
        Err(Problem::NoLight)
    );
}

#[test]
fn with_no_gain_calibration_sets_the_offset_alone() {
    for seed in 0..20 {
        for levels in [[-50, 400], [0, 1_500], [150, 900]] {
            let [dark, _] = calibrated!(only_offset, OnlyOffset, seed, levels).unwrap();
            // A step of 1 mV is 2 codes, and noiseless lines are good to one.
            assert!((99..=103).contains(&dark), "{seed} {levels:?}: {dark}");
        }
    }
    assert_eq!(
        calibrated!(only_offset, OnlyOffset, 1, [0, 1_950]),
        Err(Problem::TooBright)
    );
}

#[test]
fn a_doubling_joins_a_gain_in_decibels() {
    // 20 log10(2) is 6.0206, and the other stage ends at -6 + 1023 x 0.035 = 29.805.
    let mut settings = only_gain::Settings::INIT;
    let top = Decibels::from_micro(35_825_600);
    assert_eq!(settings.set_gain(top), Ok(top));
    assert_eq!(settings.gain().bits(), 0x7FF);
}

#[test]
fn the_latency_follows_its_table() {
    use only_gain::registers::{Pipe, Speed};
    use only_gain::{Settings, modes::Plain};

    let fast = Settings::INIT.with_pipe(Pipe::INIT.with_speed(Speed::Fast));
    assert_eq!(
        [Settings::INIT, fast].map(|one| one.latency::<Plain>()),
        [Some(7), Some(9)]
    );
    let words: Vec<u8> = (0..10).flat_map(|word| [word, 0]).collect();
    let arguments = "decode tests/parts/sparse.yaml:only-gain - -o - --format raw --width 1 \
                     --skip latency --set pipe.speed=fast";
    let run = afe_with(root(), arguments.split_whitespace(), &words).ok();
    assert_eq!(run.bytes, [9, 0]);
}

#[test]
fn sixteen_channels_come_in_the_order_of_their_names() {
    let words: Vec<u16> = (0..16 * 70).collect();
    let mut samples = vec![0; words.len()];
    sixteen::modes::Plain::decode(&words, &mut samples).unwrap();
    let expected = words.iter().map(|place| place / 16 * 16 + (place + 1) % 16);
    assert_eq!(samples, Vec::from_iter(expected));
    let shown = afe("chips parts/sparse.yaml:sixteen").ok().out;
    assert!(shown.contains("p a b c d e f g h i j k l m n o"), "{shown}");
}

#[test]
fn a_pin_that_is_not_wired_gives_zeros() {
    let decode = |pins: &str| {
        let arguments = format!("decode lm98503 - -o - --format raw --width 1 --pins {pins}");
        afe_with(root(), arguments.split(' '), &[0x81, 0x7E].repeat(300))
    };
    let run = decode("-,-,0,1,2,3,4,5,6,7").ok();
    assert_eq!(run.bytes[..4], [0x04, 0x02, 0xF8, 0x01]);
    assert!(!run.err.contains("warning"), "{}", run.err);
    decode("-,-,-,-,-,-,-,-,-,-").fails(&["leaves no pin"]);
}

#[test]
fn slips_in_these_are_named() {
    let text = include_str!("../parts/sparse.yaml");
    let check = |from: &str, to: &str| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.yaml"), text.replace(from, to)).unwrap();
        afe_in(&folder, "check a.yaml")
    };
    check("table: [1, 2]", "table: [0, 2]").fails(&["no figure in dB"]);
    check("gain.vga, offset: -6", "gain.vga, unit: V/V, offset: 1").fails(&["64 codes at most"]);
    check("unit: V/V", "unit: mV").fails(&["can join gains"]);
    check("slow: 7 words, ", "").fails(&["code 0 needs one delay"]);
    check("[b11..b0]", "[b11..b0]\n      latency: 1 words").fails(&["a whole number of words"]);
    check("[b11..b0]", "[b11..b6 b11..b6]")
        .ok()
        .says(&["only the lower copy"]);
}
