//! Frames worked out from the datasheets, and frames that real devices send.
#![allow(
    clippy::unusual_byte_groupings,
    reason = "the groups are the frame's: flag, address, data"
)]

use afe_runtime::fit;
use afe_runtime::int::{SignMagnitude, u2, u3, u4, u5, u6, u10};

use crate::rig::Tape;

#[test]
fn lm9810() {
    use afe_lm9810::{Channel, Lm9810, registers::*};
    let tape = Tape::default();
    let mut afe = Lm9810::new(tape.transport());
    afe.init().unwrap();
    let addresses: Vec<_> = tape.take().iter().map(|frame| frame >> 6).collect();
    assert_eq!(addresses, [0, 1, 2, 3, 4, 5, 6, 7]);
    let cis = Sampler::INIT
        .with_cds(Cds::Disabled)
        .with_polarity(Polarity::Positive);
    afe.sampler()
        .write(cis.with_color_mode(ColorMode::Bayer))
        .unwrap();
    afe.offset(Channel::Green)
        .write(Offset::INIT.with_dac(fit!(SignMagnitude<6>, -30)))
        .unwrap();
    afe.gain(Channel::Blue)
        .write(Gain::INIT.with_boost(Boost::X3).with_pga(fit!(u5, 29)))
        .unwrap();
    afe.power().modify(|power| power.with_down(true)).unwrap();
    assert_eq!(
        tape.take(),
        [0b000_110110, 0b010_111110, 0b110_111101, 0b111_000001]
    );
}

#[test]
fn lm9823() {
    use afe_lm9823::{Channel, Lm9823, registers::*};
    let tape = Tape::default();
    let mut afe = Lm9823::new(tape.transport());
    afe.init().unwrap();
    assert_eq!(
        tape.take(),
        [
            0x062, 0x100, 0x200, 0x300, 0x400, 0x500, 0x600, 0x700, 0x800, 0x910, 0xA00
        ]
    );
    let reset = SampleMode::RESET;
    assert_eq!(
        (reset.cds(), reset.output_edge(), reset.cdsref()),
        (Cds::Enabled, OutputEdge::Rising, Cdsref::Mclk2)
    );
    afe.sample_mode()
        .modify(|mode| {
            mode.with_cds(Cds::Disabled)
                .with_polarity(Polarity::Positive)
        })
        .unwrap();
    let changed = reset
        .with_slew(Slew::Reduced)
        .with_clamp(Clamp::AfterReference)
        .with_power_down(true);
    afe.sample_mode().write(changed).unwrap();
    afe.offset(Channel::Blue)
        .write(Offset::RESET.with_dac(fit!(SignMagnitude<6>, -2)))
        .unwrap();
    afe.gain(Channel::Red)
        .write(Gain::RESET.with_boost(Boost::X3).with_pga(fit!(u5, 1)))
        .unwrap();
    afe.color_mode()
        .write(ColorMode::RESET.with_input(Input::Green))
        .unwrap();
    assert_eq!(
        tape.take(),
        [
            0b0_0000_01010010,
            0b0_0000_11101011,
            0b0_0011_00100010,
            0b0_0100_00100001,
            0b0_0111_00000010
        ]
    );
}

#[test]
fn lm98503() {
    use afe_lm98503::{Channel, Lm98503, registers::*};
    use afe_runtime::int::Index;
    let tape = Tape::default();
    let mut afe = Lm98503::new(tape.transport());
    afe.init().unwrap();
    assert_eq!(
        tape.take(),
        [
            0xC4E, 0x000, 0x100, 0x200, 0x300, 0x800, 0x900, 0xA00, 0xB10, 0xD00, 0xEAA, 0xF5A
        ]
    );
    // Example A of section 1.10.
    let line0 = CfaLine::RESET
        .with_pixel0(u2::new(2))
        .with_pixel1(u2::new(1));
    afe.cfa_line(fit!(Index<2>, 0)).write(line0).unwrap();
    let line1 = CfaLine::RESET
        .with_pixel0(u2::new(3))
        .with_pixel3(u2::new(3));
    afe.cfa_line(fit!(Index<2>, 1)).write(line1).unwrap();
    let definition = CfaDefinition::RESET
        .with_line0(u2::new(1))
        .with_line1(u2::new(3));
    afe.cfa_definition().write(definition).unwrap();
    assert_eq!(tape.take(), [0x806, 0x9C3, 0xA0D]);
    let pattern = afe.settings().pattern().unwrap();
    assert_eq!(pattern.line(0), [Channel::_2, Channel::_1]);
    assert_eq!(
        pattern.line(1),
        [Channel::_3, Channel::_0, Channel::_0, Channel::_3]
    );
    afe.control0()
        .modify(|control| {
            control
                .with_auto_calibration(false)
                .with_integration(Integration::Div8)
        })
        .unwrap();
    afe.offset(Channel::_2)
        .write(Offset::RESET.with_dac(fit!(SignMagnitude<8>, 50)))
        .unwrap();
    assert_eq!(tape.take(), [0xC66, 0x632]);
}

#[test]
fn xrd9816b() {
    use afe_xrd9816b::{Channel, Xrd9816b, registers::*};
    let tape = Tape::default();
    let mut afe = Xrd9816b::new(tape.transport());
    afe.init().unwrap();
    assert_eq!(
        tape.take(),
        [
            0x0400, 0x0000, 0x0800, 0x0C00, 0x1000, 0x1400, 0x1800, 0x1C00
        ]
    );
    // Figure 9: one channel, sample and hold with a line clamp.
    let held = Config1::RESET
        .with_clamp(Clamp::ShLine)
        .with_polarity(Polarity::Positive)
        .with_buffer(true);
    afe.config1()
        .write(held.with_input(Input::Green).with_range(Range::V3))
        .unwrap();
    let standby = Config2::RESET
        .with_clamp_level(ClampLevel::Mv1800)
        .with_standby(true);
    afe.config2().write(standby).unwrap();
    afe.gain(Channel::Green)
        .write(Gain::RESET.with_pga(fit!(u10, 1023)))
        .unwrap();
    let offset = Offset::RESET
        .with_gross(Gross::Minus200)
        .with_fine(fit!(SignMagnitude<8>, -5));
    afe.offset(Channel::Blue).write(offset).unwrap();
    afe.digital_reset().unwrap();
    assert_eq!(
        tape.take(),
        [
            0b000_0011110110,
            0b001_0000010010,
            0b011_1111111111,
            0b111_1010000101,
            0b000_0100000000
        ]
    );
    assert_eq!(afe.gain(Channel::Green).shadow(), Some(Gain::RESET));
}

#[test]
fn ad9826_as_real_devices_set_it() {
    use afe_ad9826::{Ad9826, Channel, modes, registers::*};
    let tape = Tape::default();
    let clocks = afe_ad9826::clocks(afe_runtime::units::Hertz::from_mhz(6)).unwrap();
    let mut afe = Ad9826::new(tape.at(clocks));
    afe.init().unwrap();
    assert_eq!(tape.take()[..2], [0x00F8, 0x10C0]);
    let none = Mux::RESET.with_red(false);
    afe.mux().write(none.with_green(true)).unwrap();
    afe.set_mode::<modes::Mono>().unwrap();
    assert_eq!(tape.take(), [0x10A0, 0x00D8], "the cam86 camera");
    afe.config()
        .modify(|config| config.with_range(Range::V2))
        .unwrap();
    afe.mux().write(none.with_selected(fit!(u3, 1))).unwrap();
    assert_eq!(tape.take(), [0x0058, 0x1090], "the PRISM scanner");
    afe.set_mode::<modes::Color>().unwrap();
    afe.mux().write(none).unwrap();
    afe.gain(Channel::Red)
        .write(Gain::RESET.with_pga(fit!(u6, 13)))
        .unwrap();
    afe.offset(Channel::Red)
        .write(Offset::RESET.with_dac(fit!(SignMagnitude<9>, 10)))
        .unwrap();
    afe.offset(Channel::Red)
        .write(Offset::RESET.with_dac(fit!(SignMagnitude<9>, -29)))
        .unwrap();
    afe.offset(Channel::Green)
        .write(Offset::RESET.with_dac(fit!(SignMagnitude<9>, -38)))
        .unwrap();
    assert_eq!(
        tape.take(),
        [0x0078, 0x1080, 0x200D, 0x500A, 0x511D, 0x6126],
        "a Pakon film scanner"
    );
    assert_eq!(
        Offset::RESET.with_dac(fit!(SignMagnitude<9>, -19)).bits(),
        0x113
    );
}

#[test]
fn wm8199_as_a_canon_4400f_sets_it() {
    use afe_wm8199::{Channel, Wm8199, registers::*};
    let tape = Tape::default();
    let mut afe = Wm8199::new(tape.transport());
    afe.init().unwrap();
    assert_eq!(tape.take()[..5], [0x0400, 0x0103, 0x0220, 0x031F, 0x0600]);
    afe.setup1()
        .modify(|setup| setup.with_pgafs(Pgafs::Top))
        .unwrap();
    afe.setup2().modify(|setup| setup.with_invop(true)).unwrap();
    afe.setup3()
        .modify(|setup| setup.with_cdsref(Cdsref::Retard1).with_rlcv(fit!(u4, 15)))
        .unwrap();
    for (channel, offset, gain) in [
        (Channel::Red, 0x6D, 0xD8),
        (Channel::Green, 0x67, 0xD1),
        (Channel::Blue, 0x5B, 0xB9),
    ] {
        afe.offset(channel)
            .write(Offset::INIT.with_dac(offset))
            .unwrap();
        afe.gain(channel).write(Gain::RESET.with_pga(gain)).unwrap();
    }
    assert_eq!(
        tape.take(),
        [
            0x0123, 0x0224, 0x032F, 0x206D, 0x28D8, 0x2167, 0x29D1, 0x225B, 0x2AB9
        ]
    );
    afe.gain_all().write(Gain::RESET.with_pga(0x4B)).unwrap();
    afe.auto_cycle_reset().unwrap();
    assert_eq!(tape.take(), [0x2B4B, 0x0500]);
    assert_eq!(
        Channel::ALL.map(|channel| afe.gain(channel).shadow().unwrap().pga()),
        [0x4B; 3]
    );
    // The datasheet's tables disagree on the offsets after a reset.
    afe.software_reset().unwrap();
    assert_eq!(afe.gain(Channel::Red).shadow(), Some(Gain::RESET));
    assert_eq!(afe.offset(Channel::Red).shadow(), None);
}

#[test]
fn nothing_is_known_before_init() {
    use afe_lm9810::{Channel, Lm9810};
    let tape = Tape::default();
    let mut afe = Lm9810::new(tape.transport());
    assert!(matches!(
        afe.gain(Channel::Green).modify(|gain| gain),
        Err(afe_runtime::Error::Unknown { address: 5, .. })
    ));
    assert_eq!(afe.gain(Channel::Green).shadow(), None);
    assert!(!afe.is_synced());
    assert_eq!(tape.take(), [0; 0]);
}

#[test]
fn apply_sends_only_what_changed() {
    use afe_lm9823::{Channel, Config, Lm9823, Settings, modes::Mono2, registers::*};
    const GAIN: Gain = Gain::RESET.with_pga(u5::new(12));
    const MONO: Config = afe_runtime::config!(
        Settings::INIT
            .with_gain(Channel::Green, GAIN)
            .with_mode::<Mono2>()
    );
    let tape = Tape::default();
    let mut afe = Lm9823::new(tape.transport());
    afe.apply(&MONO).unwrap();
    assert_eq!(tape.take().len(), 11);
    afe.init().unwrap();
    tape.take();
    afe.apply(&MONO).unwrap();
    assert_eq!(tape.take(), [0x060, 0x50C, 0x701]);
    afe.apply(&MONO).unwrap();
    assert_eq!(tape.take(), [0; 0]);
}

#[test]
fn wm8213() {
    use afe_runtime::units::{Ratio, Voltage};
    use afe_wm8213::{Channel, Settings, Wm8213, modes};
    let tape = Tape::default();
    let mut afe = Wm8213::new(tape.transport());
    afe.init().unwrap();
    tape.take();
    // 0.66 + 301 x 7.34 / 511, and 260 mV x (0xA5 - 127.5) / 127.5.
    afe.set_gain(Channel::Blue, Ratio::from_milli(4_984))
        .unwrap();
    afe.set_offset(Channel::Green, Voltage::from_milli(76))
        .unwrap();
    assert_eq!(
        tape.take(),
        [0b101010_10010110, 0b100110_00000001, 0b100001_10100101]
    );
    assert_eq!(Settings::INIT.latency::<modes::Color>(), Some(14));

    // An MCLK of 41.6 ns takes 6 ticks of 8 ns, and a pixel three of those.
    crate::rig::afe("timing wm8213 -m color --tick 125MHz").prints(&["18 ticks"]);
    // As the driver of the pico-rgb2hdmi board starts it.
    let run = crate::rig::afe("explain wm8213 0x0400 0x0131 0x0201").ok();
    run.prints(&["software_reset", "pgafs=bottom", "opform=high-byte"]);
}

/// Each is lowest bit first: the read flag, three address bits, a test bit and the data.
#[test]
fn ad9824() {
    use afe_ad9824::{self as part, Channel, Settings, modes, registers::*};
    use afe_runtime::units::Decibels;
    let tape = Tape::default();
    let mut afe = part::Ad9824::new(tape.transport());
    afe.init().unwrap();
    tape.take();
    // 0.0353 dB x 300.
    afe.set_vga_gain(Decibels::from_milli(10_590)).unwrap();
    afe.set_gain(Channel::ALL[1], Decibels::from_milli(9_500))
        .unwrap();
    assert_eq!(tape.take(), [0b0_100_0_00110100100, 0b0_101_0_11111000000]);
    assert_eq!(Settings::INIT.latency::<modes::Ccd>(), Some(9));

    let model = afe_runtime::sim::Model::<part::Spec>::new(crate::rig::fastest());
    let mut afe = part::Ad9824::new(wire!(model, two_way));
    afe.init().unwrap();
    assert_eq!(afe.clamp().read(), Ok(Clamp::RESET));
    assert_eq!(model.check(), Ok(()));

    // The continuous write of figure 24, with values of our own.
    let burst = "00000 00000101000 0011010010 00000010 1001000000 100000 111110 000001 011111";
    let run = crate::rig::afe(&format!("explain ad9824 {}", burst.replace(' ', "")));
    let values = [
        "operation = 0xA0",
        "vga = 0x12C",
        "clamp = 0x40",
        "control = 0x09",
    ];
    run.prints(&values)
        .prints(&["pxga=1 ", "pxga=31 ", "pxga=-32 ", "pxga=-2 "]);
    // Four ticks of 8 ns are under the 33 ns of tCP.
    crate::rig::afe("timing ad9824 -m ccd --tick 125MHz").prints(&["5 ticks"]);
}
