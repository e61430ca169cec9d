//! Rules are kept before anything is sent, and a mode sets what it needs.

use afe_runtime::Error;
use afe_runtime::units::{Hertz, Voltage};

use crate::rig::Tape;

#[track_caller]
fn refused<T: std::fmt::Debug, E: std::fmt::Debug>(
    tape: &Tape,
    result: Result<T, Error<E>>,
    words: &str,
) {
    let Err(Error::Rule(rule)) = result else {
        panic!("{result:?}")
    };
    assert!(rule.message().contains(words), "{rule}");
    assert_eq!(tape.take(), [0; 0]);
}

#[test]
fn lm9823_divide_by_modes() {
    use afe_lm9823::{Lm9823, Settings, modes::*, registers::*};
    let tape = Tape::default();
    let mut afe = Lm9823::new(tape.transport());
    afe.init().unwrap();
    afe.color_mode()
        .write(ColorMode::RESET.with_input(Input::Blue))
        .unwrap();
    tape.take();
    afe.set_mode::<Mono2>().unwrap();
    assert_eq!(
        tape.take(),
        [0x060],
        "CDSREF goes to 00, and the input stays blue"
    );
    refused(
        &tape,
        afe.sample_mode().write(SampleMode::RESET),
        "2 MCLK a pixel",
    );
    refused(
        &tape,
        afe.color_mode().write(ColorMode::RESET),
        "color_mode.input",
    );
    assert_eq!(afe.sample_mode().shadow().unwrap().cdsref(), Cdsref::Mclk1);
    // The table of section 9.6.
    let allowed = |settings: Settings| {
        let with = |cdsref| {
            settings
                .with_sample_mode(SampleMode::RESET.with_cdsref(cdsref))
                .check()
                .is_ok()
        };
        [Cdsref::Mclk1, Cdsref::Mclk2, Cdsref::Mclk3, Cdsref::Mclk4].map(with)
    };
    assert_eq!(
        allowed(Settings::INIT.with_mode::<Mono3>()),
        [true, true, false, false]
    );
    assert_eq!(allowed(Settings::INIT.with_mode::<Mono6>()), [true; 4]);
    assert_eq!(allowed(Settings::INIT.with_mode::<Color8>()), [true; 4]);
}

#[test]
fn xrd_buffer_vsamp_and_clock() {
    use afe_xrd9814b::{Xrd9814b, modes, registers::*};
    let tape = Tape::default();
    let mut afe = Xrd9814b::new(tape.transport());
    afe.init().unwrap();
    tape.take();
    let unbuffered = Config1::RESET.with_clamp(Clamp::CdsLine);
    refused(&tape, afe.config1().write(unbuffered), "input buffer");
    let one_channel = Config1::RESET
        .with_vsamp(Vsamp::Option2)
        .with_input(Input::Red);
    refused(&tape, afe.config1().write(one_channel), "three channels");
    assert!(
        matches!(afe.set_mode::<modes::ByteMono>(), Err(Error::Clock(_))),
        "one channel needs a period of 166 ns"
    );
    let mut slower = Xrd9814b::new(tape.at(afe_xrd9814b::clocks(Hertz::from_mhz(6)).unwrap()));
    slower.init().unwrap();
    slower.set_mode::<modes::ByteMono>().unwrap();
}

#[test]
fn lm98503_offsets_while_it_calibrates() {
    use afe_lm98503::{Channel, Lm98503, Settings, registers::*};
    let tape = Tape::default();
    let mut afe = Lm98503::new(tape.transport());
    afe.init().unwrap();
    tape.take();
    let offset = Offset::from_bits(5).unwrap();
    refused(&tape, afe.offset(Channel::_0).write(offset), "read-only");
    refused(
        &tape,
        afe.set_offset(Channel::_3, Voltage::from_milli(1)),
        "read-only",
    );
    let settings = Settings::INIT.with_offset(Channel::_1, offset);
    assert!(settings.check().is_err());
    let manual = settings.with_control0(Control0::RESET.with_auto_calibration(false));
    afe.apply(&manual.check().unwrap()).unwrap();
    assert_eq!(tape.take(), [0xC46, 0x400, 0x505, 0x600, 0x700]);
    afe.control0().write(Control0::RESET).unwrap();
    assert_eq!(afe.offset(Channel::_1).shadow(), None);
}

#[test]
fn clock_limits() {
    let fast = afe_lm9823::clocks(Hertz::from_mhz(13)).unwrap_err();
    assert_eq!(fast.to_string(), "mclk must run at 12000000 Hz at most");
    let slow = afe_lm98503::clocks(Hertz::from_khz(999)).unwrap_err();
    assert!(!slow.too_fast);
    let second = afe_lm9810::clocks(Hertz::from_mhz(24), Hertz::from_mhz(7)).unwrap_err();
    assert_eq!(second.clock, "sampclk");
    let quarter = afe_lm9810::clocks(Hertz::from_mhz(6), Hertz::from_mhz(6)).unwrap_err();
    assert_eq!(
        quarter.to_string(),
        "sampclk must run at 1500000 Hz at most"
    );
    afe_lm9810::clocks(Hertz::from_mhz(6), Hertz::from_khz(1_500)).unwrap();
}
