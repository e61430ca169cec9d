//! The model's pixel pins, clocked by the schedule that `afe timing --json` prints.

use afe_runtime::decode::Plan;
use afe_runtime::part::{Mode, Part};
use afe_runtime::sim::{Model, PixelSide, Spot, Violation};
use afe_runtime::transport::Spi;
use afe_runtime::units::{Hertz, Voltage};
use afe_runtime::{Color, Sensor};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use serde_json::Value;

use crate::rig::{afe, fastest};

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Plays the lead-in and some lines at 125 MHz, and returns the samples of each line.
fn play<P: Part, D: Mode<P>>(
    chip: &Model<P>,
    side: &PixelSide<'_, P, D>,
    arguments: &str,
    lines: usize,
) -> Vec<Vec<u16>> {
    let solved = afe(&format!("timing {arguments} --tick 125MHz --json")).json();
    let schedule = &solved["schedule"];
    let pin = |name: &Value| {
        let name: &'static str = name.as_str().unwrap().to_owned().leak();
        let of_sensor = || side.sensor_pin(name.trim_start_matches("SENSOR_"));
        side.pin(name).or_else(|_| of_sensor()).unwrap()
    };
    let mut pins: Vec<_> = list(&schedule["signals"]).iter().map(pin).collect();
    let length = number(&schedule["pattern_ticks"]);
    let layout = &P::CHIP.modes[D::INDEX].layout;
    let plan = Plan::new(layout, &(0..layout.pins).collect::<Vec<_>>()).unwrap();
    let mut last = None;
    let mut run = |segments: &Value| {
        let mut words = Vec::new();
        for segment in list(segments) {
            let pattern = &schedule["patterns"][number(&segment["pattern"])];
            let reads = list(&pattern["reads"])
                .iter()
                .map(|tick| (number(tick), None));
            let steps = list(&pattern["steps"]).iter();
            let steps = steps.map(|step| (number(&step[0]), Some(number(&step[1]))));
            let mut acts: Vec<_> = reads.chain(steps).collect();
            acts.sort();
            for _ in 0..number(&segment["repeats"]) {
                let mut now = 0;
                for &(tick, levels) in &acts {
                    chip.delay().delay_ns(8 * (tick - now) as u32);
                    now = tick;
                    let Some(levels) = levels else {
                        words.push(side.read());
                        continue;
                    };
                    let changed = last.replace(levels).map_or(usize::MAX, |old| old ^ levels);
                    for (bit, pin) in pins.iter_mut().enumerate() {
                        if changed >> bit & 1 != 0 {
                            pin.set_state((levels >> bit & 1 != 0).into()).unwrap();
                        }
                    }
                }
                chip.delay().delay_ns(8 * (length - now) as u32);
            }
        }
        let mut samples = vec![0; words.len() / plan.words() * plan.channels()];
        plan.decode(&words, &mut samples).unwrap();
        samples
    };
    run(&schedule["lead_in"]);
    list(&schedule["lines"])
        .iter()
        .cycle()
        .take(lines)
        .map(run)
        .collect()
}

/// No two neighbours are alike, along a line, across lines or among the colours.
fn picture(spot: Spot) -> Voltage {
    signal(spot.x, spot.y, spot.color)
}

fn signal(x: usize, y: usize, color: Option<Color>) -> Voltage {
    let color = color.map_or(0, |color| color as usize);
    Voltage::from_milli(50 + ((x * 37 + y * 101 + color * 211) % 700) as i32)
}

/// Asserts that each line of the odd output of a TCD1708D comes whole and in place.
fn scans_odd_pixels<P: Part, D: Mode<P>>(chip: &Model<P>, channel: P::Channel, arguments: &str) {
    let side = chip.pixel_side::<D>();
    let side = side.with_sensor(afe_tcd1708d::SENSOR, &[("OS1", channel)], picture);
    let side = side.unwrap();
    let lines = play(chip, &side, &format!("{arguments} --sensor tcd1708d"), 2);
    side.check().unwrap();
    for (y, line) in lines.iter().enumerate() {
        assert_eq!(line.len(), 3797);
        let expected = (0..3725).map(|x| chip.convert(channel, signal(2 * x, y, None)).unwrap());
        assert_eq!(
            line[64..][..3725],
            expected.collect::<Vec<_>>(),
            "{arguments}"
        );
    }
}

macro_rules! started {
    ($chip:ident, $afe:ident: $driver:ident, $mode:ident, spi) => {
        let clocks = part::clocks(Hertz::from_mhz(5)).unwrap();
        let $chip = Model::new(clocks);
        let spi = $chip.spi_device(part::SPI_MODE, clocks.max_serial_clock());
        let mut $afe = part::$driver::new(Spi::new(spi, $chip.delay(), clocks));
        $afe.init().unwrap();
        $afe.set_mode::<part::modes::$mode>().unwrap();
    };
    ($chip:ident, $afe:ident: $driver:ident, $mode:ident, $($wiring:tt)*) => {
        let $chip = Model::<part::Spec>::new(fastest());
        let mut $afe = part::$driver::new(wire!($chip, $($wiring)*));
        $afe.init().unwrap();
        $afe.set_mode::<part::modes::$mode>().unwrap();
    };
}

#[test]
fn the_ad9826_gives_the_picture() {
    use afe_ad9826 as part;
    started!(chip, afe: Ad9826, Mono, spi);
    scans_odd_pixels::<_, part::modes::Mono>(&chip, part::Channel::Red, "ad9826 -m mono");
}

#[test]
fn the_xrd_gives_the_picture() {
    use afe_xrd9816b as part;
    started!(chip, afe: Xrd9816b, ByteMono, spi);
    scans_odd_pixels::<_, part::modes::ByteMono>(
        &chip,
        part::Channel::Red,
        "xrd9816b -m byte-mono",
    );
}

#[test]
fn the_lm98503_gives_the_picture() {
    use afe_lm98503 as part;
    started!(chip, afe: Lm98503, Parallel, spi);
    let channel = <part::Spec as Part>::CHANNELS[0];
    scans_odd_pixels::<_, part::modes::Parallel>(&chip, channel, "lm98503");
}

#[test]
fn the_lm9810_gives_the_picture() {
    use afe_lm9810 as part;
    started!(chip, afe: Lm9810, Packed, gated(pins));
    let green =
        |one: part::registers::Sampler| one.with_color_mode(part::registers::ColorMode::MonoGreen);
    afe.sampler().modify(green).unwrap();
    let _streaming = afe.stream().unwrap();
    scans_odd_pixels::<_, part::modes::Packed>(&chip, part::Channel::Green, "lm9810 -m packed");
}

#[test]
fn the_wm8199_gives_a_contact_sensor_s_colours_in_turn() {
    use afe_wm8199::{self as part, Channel, modes::Mono3};
    started!(chip, afe: Wm8199, Mono3, pins);
    afe.setup1().modify(|one| one.with_cds(false)).unwrap();
    let side = chip.pixel_side::<Mono3>();
    let side = side
        .with_sensor(afe_dw3r216ny::SENSOR, &[("SIG", Channel::Red)], picture)
        .unwrap();
    let lines = play(
        &chip,
        &side,
        "wm8199 -m mono3 -s setup1.cds=false --sensor dw3r216ny",
        6,
    );
    side.check().unwrap();
    for (line, color) in lines[3..]
        .iter()
        .zip([Color::Red, Color::Green, Color::Blue])
    {
        let code = |x| {
            chip.convert(Channel::Red, signal(x, 1, Some(color)))
                .unwrap()
        };
        assert_eq!(line[102..][..2552], (0..2552).map(code).collect::<Vec<_>>());
    }
}

#[test]
fn three_rows_come_on_three_channels_twelve_lines_apart() {
    use afe_ad9826::{self as part, Channel, modes::Color};
    started!(chip, afe: Ad9826, Color, spi);
    let inputs = [
        ("VOUT1", Channel::Blue),
        ("VOUT2", Channel::Green),
        ("VOUT3", Channel::Red),
    ];
    let side = chip
        .pixel_side::<Color>()
        .with_sensor(afe_upd8870::SENSOR, &inputs, picture)
        .unwrap();
    let lines = play(&chip, &side, "ad9826 -m color --sensor upd8870", 13);
    side.check().unwrap();
    let code = |y, color| {
        chip.convert(Channel::Red, signal(0, y, Some(color)))
            .unwrap()
    };
    let first = [
        code(12, afe_runtime::Color::Red),
        code(0, afe_runtime::Color::Green),
        0,
    ];
    assert_eq!(lines[12][3 * 63..][..6], [[0; 3], first].concat());
}

/// The first active samples and the first violation, from an AD9826 in `mono`.
fn ad9826_line(
    sensor: Sensor,
    output: &'static str,
    cds: bool,
    clocks: &str,
) -> (Vec<u16>, Result<(), Violation>) {
    use afe_ad9826::{self as part, Channel, modes::Mono};
    started!(chip, afe: Ad9826, Mono, spi);
    afe.config().modify(|one| one.with_cds(cds)).unwrap();
    let side = chip
        .pixel_side::<Mono>()
        .with_sensor(sensor, &[(output, Channel::Red)], picture)
        .unwrap();
    let lines = play(&chip, &side, clocks, 2);
    (lines[1][sensor.active()][..8].to_vec(), side.check())
}

#[test]
fn a_wrong_setting_or_sample_gives_a_wrong_pixel() {
    let ccd = |cds, clocks: &str| ad9826_line(afe_tcd1708d::SENSOR, "OS1", cds, clocks);
    let (right, checked) = ccd(true, "ad9826 -m mono --sensor tcd1708d");
    // 151 mV of the 4 V range.
    assert!(right[0].abs_diff(2_474) <= 1, "{right:?}");
    assert_eq!(checked, Ok(()));

    // With no CDS the input is not inverted, so light takes it below the range.
    let (without_cds, _) = ccd(
        false,
        "ad9826 -m mono --sensor tcd1708d -s config.cds=false",
    );
    assert_eq!(without_cds, [0; 8]);

    // These clocks are for a delay that the board does not have.
    let folder = tempfile::tempdir().unwrap();
    let board = folder.path().join("late.yaml");
    let text = "{ format: 1, board: late, afe: ad9826, mode: mono, sensor: tcd1708d, tick: 125 MHz, \
        signals: { CDSCLK1: &late { delay: 16 ns }, CDSCLK2: *late, ADCCLK: *late } }";
    std::fs::write(&board, text).unwrap();
    let (early, checked) = ccd(true, board.to_str().unwrap());
    assert!(early.iter().zip(&right).all(|(one, other)| one != other));
    assert!(
        matches!(checked, Err(Violation::Timing { .. })),
        "{checked:?}"
    );

    let clocks = "ad9826 -m mono --sensor tcd1304dg -s config.cds=false";
    let (_, checked) = ad9826_line(afe_tcd1304dg::SENSOR, "OS", false, clocks);
    assert_eq!(checked, Ok(()));
}

#[test]
fn the_lm9823_needs_its_latency_given_and_the_right_polarity() {
    use afe_lm9823::{self as part, Channel, modes::Mono6, registers::Polarity};
    let folder = tempfile::tempdir().unwrap();
    let board = folder.path().join("b.yaml");
    let text = "{ format: 1, board: b, afe: lm9823, mode: mono6, sensor: tcd1708d, \
                tick: 125 MHz, bus: { latency: 15 } }";
    std::fs::write(&board, text).unwrap();
    let first_pixel = |polarity, latency: Option<usize>| {
        started!(chip, afe: Lm9823, Mono6, pins);
        afe.sample_mode()
            .modify(|one| one.with_polarity(polarity))
            .unwrap();
        let inputs = [("OS1", Channel::Red)];
        let mut side = chip.pixel_side::<Mono6>();
        if let Some(words) = latency {
            side = side.with_latency(words);
        }
        let side = side
            .with_sensor(afe_tcd1708d::SENSOR, &inputs, picture)
            .unwrap();
        let lines = play(&chip, &side, board.to_str().unwrap(), 1);
        let right = chip.convert(Channel::Red, signal(0, 0, None)).unwrap();
        side.check().map(|()| lines[0][64] == right)
    };
    assert_eq!(first_pixel(Polarity::Negative, Some(15)), Ok(true));
    assert_eq!(first_pixel(Polarity::Negative, Some(21)), Ok(false));
    assert_eq!(first_pixel(Polarity::Positive, Some(15)), Ok(false));
    assert!(matches!(
        first_pixel(Polarity::Negative, None),
        Err(Violation::Rule { .. })
    ));
}

#[test]
fn a_pin_that_is_not_there_is_an_error() {
    let chip = Model::<afe_ad9826::Spec>::new(fastest());
    let side = chip.pixel_side::<afe_ad9826::modes::Mono>();
    assert_eq!(side.pin("MCLK").unwrap_err().name, "MCLK");
    assert_eq!(side.sensor_pin("SH").unwrap_err().name, "SH");
}
