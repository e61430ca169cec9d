//! The model's analog side, calibration in the runtime, and `afe calibrate`.

use std::fs;
use std::path::Path;

use afe_lm9823::{self as part, Channel, modes::Color6};
use afe_runtime::calibrate::{CalibrationError, Goal, Levels, Light, Problem};
use afe_runtime::correct::Correction;
use afe_runtime::sim::Model;
use afe_runtime::units::{Ratio, Voltage};
use proptest::prelude::*;

use crate::dumps::{big, little};
use crate::rig::{afe_in, afe_with, fastest, finish, root, seeded};

const WIDTH: usize = 32;
const GOAL: Goal = Goal::new(1, 60_000);

/// A line of a sensor with a colour cast and stripes. Both levels are in millivolts.
fn expose(model: &Model<part::Spec>, light: Light, dark: i64, white: i64) -> [u16; 3 * WIDTH] {
    let mut line = [0; 3 * WIDTH];
    let signal = |channel: Channel, pixel: usize| {
        let swing = white * (1_000 - 250 * channel as i64) * (100 - pixel as i64 % 7 * 2) / 100;
        let level = 1_000 * dark + 300 * (pixel as i64 % 5);
        Voltage::from_micro(level + if light == Light::White { swing } else { 0 })
    };
    model.expose::<Color6>(&mut line, signal).unwrap();
    line
}

fn calibrate(
    model: &Model<part::Spec>,
    goal: Goal,
    dark: i64,
    white: i64,
) -> Result<usize, Option<Problem>> {
    let mut afe = part::Lm9823::new(wire!(model, spi));
    afe.init().unwrap();
    afe.set_gain(Channel::Red, Ratio::from_milli(9_000))
        .unwrap();
    let before = afe.settings();
    let outcome = afe.calibrate(goal, |_, light, levels| {
        levels.add_pixels::<Color6>(&expose(model, light, dark, white));
        Ok::<_, ()>(())
    });
    let is_restored = afe.settings() == before;
    assert!(afe.verify().is_ok() && outcome.is_ok() != is_restored);
    outcome.map_err(|error| match error {
        CalibrationError::Channel(_, problem) => Some(problem),
        _ => None,
    })
}

#[test]
fn the_model_follows_the_datasheets_equations() {
    let model = Model::<part::Spec>::new(fastest());
    model.corrupt(4, 0x20 | 10);
    model.corrupt(1, 0x05);
    // Equation 4, in 12-bit codes with the typical figures.
    let expected =
        (((0.1 * 2107.0 + 17.3) * 3.0 + 5.0 * 18.9 - 40.0) * (0.933 + 0.667) - 38.0) * 16.0;
    let code = model.convert(Channel::Red, Voltage::from_milli(100));
    assert!((f64::from(code.unwrap()) - expected).abs() < 2.0);
    assert_eq!(
        [-1_000, 3_000].map(|milli| model.convert(Channel::Red, Voltage::from_milli(milli))),
        [Some(0), Some(65_535)]
    );

    // The WM8199's equations 4, 5, 8 and 10, as a Canon 4400F sets its red channel.
    let model = Model::<afe_wm8199::Spec>::new(fastest());
    for (address, value) in [(1, 0x23), (2, 0x24), (0x20, 0x6D), (0x28, 0xD8)] {
        model.corrupt(address, value);
    }
    let expected =
        -(-0.5 + 0.26 * (109.0 - 127.5) / 127.5) * 208.0 / (283.0 - 216.0) / 3.0 * 65_535.0;
    let code = model.convert(afe_wm8199::Channel::Red, Voltage::from_milli(-500));
    assert!((f64::from(code.unwrap()) - expected).abs() < 2.0);
}

#[test]
fn chips_differ_by_seed_and_have_the_datasheets_noise() {
    let code = |seed| {
        Model::<part::Spec>::new(fastest())
            .seeded(seed)
            .convert(Channel::Red, Voltage::from_milli(1_000))
            .unwrap()
    };
    assert_eq!(code(1), code(1));
    let low = (0..200).map(code).min().unwrap();
    let high = (0..200).map(code).max().unwrap();
    // 0.933 V/V at 1934 to 2281 codes a volt, less or plus the three offsets.
    assert!(
        (1_500 * 16..1_800 * 16).contains(&low) && (2_050 * 16..2_330 * 16).contains(&high),
        "{low} {high}"
    );

    let model = Model::<afe_ad9826::Spec>::new(fastest()).seeded(3);
    let squared_error = |_| {
        let code = model.convert(afe_ad9826::Channel::Red, Voltage::from_milli(1_000));
        (f64::from(code.unwrap()) - 16_383.5).powi(2)
    };
    let sum: f64 = (0..4_000).map(squared_error).sum();
    let rms = (sum / 4_000.0).sqrt();
    assert!((2.85..3.15).contains(&rms), "{rms}");
}

/// Each range of the XRD's offset has an error of its own. The dark levels here cross from one
/// range into the next.
#[test]
fn white_keeps_under_its_target_where_the_offset_changes_range() {
    use afe_xrd9816b::{self as part, Channel, Spec, Xrd9816b};
    let goal = Goal::new(1, 61_440);
    for seed in 0..6 {
        let model = Model::<Spec>::new(fastest()).seeded(seed);
        for dark in (0..20_000).step_by(400) {
            let code = |light: Light| {
                let swing = if light == Light::White { 500_000 } else { 0 };
                model
                    .convert(Channel::Red, Voltage::from_micro(dark + swing))
                    .unwrap()
            };
            let mut afe = Xrd9816b::new(wire!(model, pins));
            afe.init().unwrap();
            let outcome = afe.calibrate(goal, |_, light, levels| {
                levels.add(Channel::Red, &[code(light)]);
                Ok::<_, ()>(())
            });
            let white = code(Light::White);
            assert!(
                outcome.is_ok() && (61_000..61_500).contains(&white),
                "{seed}, {dark}: {white}"
            );
        }
    }
}

#[test]
fn the_black_level_loop_of_the_lm98503() {
    use afe_lm98503::{self as part, Channel, registers::Integration};
    let model = Model::<part::Spec>::new(fastest());
    let black = Voltage::from_milli(40);
    let mut afe = part::Lm98503::new(wire!(model, spi));
    afe.init().unwrap();
    afe.control0()
        .modify(|control| control.with_integration(Integration::Div4))
        .unwrap();
    model.clamp_black(black, 8);
    assert_eq!(
        model.convert(Channel::_0, black),
        Some(34),
        "a quarter of the way from 40 to 16"
    );
    model.clamp_black(black, 400);
    assert!(matches!(model.convert(Channel::_0, black), Some(15..=16)));
    afe.verify().unwrap();
    afe.control0()
        .modify(|control| control.with_auto_calibration(false))
        .unwrap();
    let held = model.register(4);
    model.clamp_black(Voltage::from_milli(0), 400);
    assert_eq!(model.register(4), held);
}

#[test]
fn calibration_meets_its_goal_in_six_lines() {
    let goals = [GOAL, Goal::new(2_000, 50_000)].into_iter().cycle();
    for (seed, goal) in (0..20).zip(goals) {
        let model = Model::new(fastest()).seeded(seed);
        assert_eq!(calibrate(&model, goal, 20, 900), Ok(6), "seed {seed}");
        let [dark, white] = [Light::Dark, Light::White].map(|light| expose(&model, light, 20, 900));
        for channel in 0..3 {
            let darkest = *dark[channel..].iter().step_by(3).min().unwrap();
            let brightest = *white[channel..].iter().step_by(3).max().unwrap();
            // One step of offset is up to 1,200 codes, and one of gain up to 7 %.
            assert!(
                (goal.black.saturating_sub(100)..goal.black + 1_300).contains(&darkest),
                "seed {seed}: {darkest}"
            );
            assert!(
                (goal.white / 100 * 92..goal.white + 100).contains(&brightest),
                "seed {seed}: {brightest}"
            );
        }
    }
}

#[test]
fn what_cannot_be_met_is_named() {
    for (dark, white, problem) in [
        (20, 0, Problem::NoLight),
        (200, -150, Problem::NoLight),
        (20, 120, Problem::TooDim),
        (20, 2_600, Problem::TooBright),
        (450, 900, Problem::OffsetOutOfRange),
        (-450, 900, Problem::OffsetOutOfRange),
        (3_000, 900, Problem::OffsetOutOfRange),
    ] {
        assert_eq!(
            calibrate(&Model::new(fastest()), GOAL, dark, white),
            Err(Some(problem)),
            "{dark} {white}"
        );
    }
    assert_eq!(
        calibrate(&Model::new(fastest()), Goal::new(0, 100), 20, 900),
        Err(None)
    );
}

#[test]
fn async_calibration_can_stream_for_its_lines() {
    use afe_lm9810::{self as part, Channel::Green};
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm9810::new_async(wire!(model, gated(bus)));
    finish(afe.init()).unwrap();
    let level = |light| Voltage::from_milli(if light == Light::White { 800 } else { 30 });
    let lines = finish(afe.calibrate(
        Goal::new(1, 1_000),
        async |afe: &mut part::Lm9810<_, afe_runtime::Async>, light, levels: &mut Levels<_>| {
            let _streaming = afe.stream().await.map_err(drop)?;
            levels.add(Green, &[model.convert(Green, level(light)).unwrap()]);
            Ok::<_, ()>(())
        },
    ));
    assert_eq!(
        (lines, model.check(), model.register(4)),
        (Ok(6), Ok(()), Some(1)),
        "red had no samples"
    );
    assert!(matches!(
        model.convert(Green, level(Light::White)),
        Some(965..=1_000)
    ));
}

fn rounded_product(row: [u16; 3], max: u16) -> u16 {
    let [sample, dark, factor] = row.map(f64::from);
    let product = (sample - dark) * factor / 8_192.0;
    product.round().clamp(0.0, max.into()) as u16
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn correction_is_the_rounded_product(
        table in prop::collection::vec(any::<[u16; 3]>(), 0..200),
        max in prop_oneof![Just(u16::MAX), any::<u16>()],
    ) {
        let column = |at: usize| table.iter().map(|row| row[at]).collect::<Vec<_>>();
        let [mut samples, dark, factors] = [0, 1, 2].map(column);
        let correction = Correction::new(&dark, &factors, max).unwrap();
        correction.apply(&mut samples).unwrap();
        let exact: Vec<_> = table.iter().map(|row| rounded_product(*row, max)).collect();
        prop_assert_eq!(samples, exact);
    }
}

#[test]
fn the_command_converges_and_its_file_flattens_a_line() {
    for (seed, dark, white) in [(5, -30, 700), (6, 20, 550), (7, -60, 1_500), (8, 0, 900)] {
        let folder = tempfile::tempdir().unwrap();
        let settings = converge(folder.path(), seed, dark, white);
        assert_flattens(folder.path());
        assert_fits_no_other_line(folder.path());
        let unlit = format!("calibrate {LINE} --dark dark.bin --white dark.bin {settings}");
        afe_in(&folder, &unlit).fails(&["lamp is dead"]);
    }
}

const LINE: &str = "lm9823 --mode color6 --width 32";

/// Captures and calibrates until the settings stop changing, and returns them.
fn converge(folder: &Path, seed: u64, dark: i64, white: i64) -> String {
    let model = Model::new(fastest()).seeded(seed);
    let mut settings = String::new();
    for _ in 1..10 {
        for (name, light) in [("dark.bin", Light::Dark), ("white.bin", Light::White)] {
            let lines = expose(&model, light, dark, white).repeat(2);
            fs::write(folder.join(name), big(lines)).unwrap();
        }
        let arguments = format!(
            "calibrate {LINE} --dark dark.bin --white white.bin --black-level 500 {settings} \
             -o cal.json"
        );
        let run = afe_in(folder, &arguments);
        let is_clipped = run.err.contains("clipped");
        assert_eq!(run.status, i32::from(is_clipped), "{}", run.err);
        set_registers(&model, folder, &run.out);
        if run.out == settings {
            return settings;
        }
        settings = run.out;
    }
    panic!("seed {seed}");
}

fn set_registers(model: &Model<part::Spec>, folder: &Path, settings: &str) {
    let frames = afe_in(folder, &format!("encode lm9823 --json {settings}")).json();
    for frame in frames.as_array().unwrap() {
        let address = frame["address"].as_u64().unwrap();
        let value = frame["value"].as_u64().unwrap();
        model.corrupt(address as u32, value as u32);
    }
}

fn assert_flattens(folder: &Path) {
    let arguments = format!("decode {LINE} white.bin --calibration cal.json -o -");
    let flat = afe_in(folder, &arguments).ok().bytes;
    let is_white = |code: &[u8]| u16::from_le_bytes([code[0], code[1]]).abs_diff(61_440) <= 4;
    assert!(flat.chunks(2).all(is_white) && flat.len() == 384);
}

fn assert_fits_no_other_line(folder: &Path) {
    for (other, words) in [
        ("wm8199 --mode color6 --width 32", "part `lm9823`"),
        ("lm9823 --mode color8 --width 32", "mode `color6`"),
        ("lm9823 --mode color6 --width 16", "width of 32"),
    ] {
        let arguments = format!("decode {other} white.bin --calibration cal.json -o -");
        afe_in(folder, &arguments).fails(&[words]);
    }
}

/// The files in tests/format-1 are never edited: every later version must read them.
#[test]
fn files_of_format_1_still_open() {
    let folder = root().join("tests/format-1");
    let decode = |file: &str| {
        let arguments = format!(
            "decode description.yaml:full --mode mono --width 2 - -o - --calibration {file}"
        );
        afe_with(&folder, arguments.split(' '), &big([1_100, 2_120]))
    };
    assert_eq!(
        decode("calibration.json").ok().bytes,
        little([2_000, 2_000])
    );
    let arguments = "encode description.yaml:full --init gain.red=2V/V exposure=-2";
    let printed = afe_in(&folder, arguments).ok().out;
    let frames: Vec<_> = printed.lines().map(|line| &line[..6]).collect();
    // The file has the two pieces of `exposure` by address, against what the description says.
    let recorded = fs::read_to_string(folder.join("frames.txt")).unwrap();
    assert_eq!(
        frames.join(" "),
        recorded.trim().replace("0x05FE 0x07FF", "0x07FF 0x05FE")
    );
    let newer = tempfile::NamedTempFile::new().unwrap();
    fs::write(&newer, r#"{"format": 2, "other": []}"#).unwrap();
    decode(newer.path().to_str().unwrap()).fails(&["format 2", "newer version"]);
}
