//! Every code of every part against its datasheet's formula and printed tables.

use afe_runtime::Error;
use afe_runtime::part::Part;
use afe_runtime::units::{Decibels, Ratio, Voltage};

use crate::rig::Tape;

/// Holds each value of a register to `formula`, and the search for the nearest code to a scan.
fn follows<P: Part>(name: &str, address: u32, codes: u32, formula: impl Fn(u32) -> f64) {
    let chip = P::CHIP;
    let quantity = chip
        .quantities
        .iter()
        .find(|quantity| quantity.name == name)
        .unwrap();
    let amount_at = |code: u32| {
        let mut image = P::INIT;
        chip.set(image.as_mut(), chip.slot_at(address).unwrap(), code);
        quantity.read(chip, image.as_ref(), 0).unwrap()
    };
    let amounts: Vec<i64> = (0..codes).map(amount_at).collect();
    for (code, &amount) in (0..).zip(&amounts) {
        let error = (amount as f64 - formula(code) * 1e6).abs();
        assert!(error <= 0.51, "{} {name} {code}: {amount}", chip.name);
    }

    let low = *amounts.iter().min().unwrap();
    let high = *amounts.iter().max().unwrap();
    let evenly_spaced = (0..=997).map(|step| low + (high - low) * step / 997);
    for target in evenly_spaced.chain(amounts.iter().copied()) {
        let best = amounts.iter().map(|amount| amount.abs_diff(target)).min();
        let chosen = quantity.amount(&quantity.nearest(target).unwrap());
        let miss = chosen.abs_diff(target);
        assert_eq!(Some(miss), best, "{} {name} {target}", chip.name);
    }
    for outside in [low - 1, high + 1] {
        let range = quantity.nearest(outside).unwrap_err();
        assert_eq!((range.min.into(), range.max.into()), (low, high));
    }
}

fn signed(code: u32, sign: u32) -> f64 {
    f64::from(code & (sign - 1)) * if code & sign == 0 { 1.0 } else { -1.0 }
}

fn national<P: Part>() {
    follows::<P>("gain", 4, 64, |code| {
        (0.933 + 0.0667 * f64::from(code & 31)) * if code < 32 { 1.0 } else { 3.0 }
    });
    follows::<P>("offset", 1, 64, |code| 9.75e-3 * signed(code, 32));
}

fn exar<P: Part>() {
    follows::<P>("gain", 2, 1024, |code| f64::from(code) / 1024.0 * 9.0 + 1.0);
    follows::<P>("offset", 5, 1024, |code| {
        [0.0, 0.2, -0.2, -0.4][code as usize >> 8] + signed(code, 128) / 128.0 * 0.3
    });
}

#[test]
fn every_code_follows_its_formula() {
    national::<afe_lm9810::Spec>();
    national::<afe_lm9820::Spec>();
    national::<afe_lm9823::Spec>();
    exar::<afe_xrd9814b::Spec>();
    exar::<afe_xrd9816b::Spec>();
    follows::<afe_lm98503::Spec>("gain", 0, 256, |code| 0.125 * f64::from(code));
    follows::<afe_lm98503::Spec>("offset", 4, 256, |code| 0.4 / 1024.0 * signed(code, 128));
    follows::<afe_ad9826::Spec>("gain", 2, 64, |code| {
        6.0 / (1.0 + 5.0 * (63.0 - f64::from(code)) / 63.0)
    });
    follows::<afe_ad9826::Spec>("offset", 5, 512, |code| 0.3 * signed(code, 256) / 255.0);
    follows::<afe_wm8199::Spec>("gain", 0x28, 256, |code| 208.0 / (283.0 - f64::from(code)));
    follows::<afe_wm8199::Spec>("offset", 0x20, 256, |code| {
        0.26 * (f64::from(code) - 127.5) / 127.5
    });
}

#[test]
fn the_printed_tables() {
    macro_rules! printed {
        ($part:ident, $within:literal: $($code:literal => $milli:literal),*) => {$({
            use $part::{Channel::Red, Settings, registers::Gain};
            let settings = Settings::INIT.with_gain(Red, Gain::from_bits($code).unwrap());
            let gain = settings.actual_gain(Red);
            assert!(
                gain.milli().abs_diff($milli) <= $within,
                "{} code {}: {gain}",
                stringify!($part),
                $code
            );
        })*};
    }
    // The LM9810's table prints 1.13 for code 2; the LM9823's has it right.
    printed!(
        afe_lm9810, 9:
        0 => 930, 1 => 1000, 2 => 1070, 29 => 2870, 30 => 2930, 31 => 3000, 32 => 2790, 63 => 9000
    );
    printed!(afe_lm9823, 9: 2 => 1070, 33 => 3000, 34 => 3200, 61 => 8600, 62 => 8800, 63 => 9000);
    printed!(afe_ad9826, 1: 0 => 1000, 1 => 1013, 62 => 5560, 63 => 6000);
    printed!(afe_wm8199, 5: 0 => 740, 0x4B => 1000, 255 => 7430);
}

#[test]
fn the_driver_sets_the_nearest_code_and_says_which() {
    use afe_lm9823::{Channel, Lm9823};
    let tape = Tape::default();
    let mut afe = Lm9823::new(tape.transport());
    assert_eq!(
        afe.set_gain(Channel::Blue, Ratio::from_milli(2_500)),
        Ok(Ratio::from_micro(2_467_100))
    );
    assert_eq!(
        afe.set_gain(Channel::Red, Decibels::from_milli(14_000)),
        Ok(Ratio::from_micro(5_000_100))
    );
    assert_eq!(
        afe.set_offset(Channel::Green, Voltage::from_milli(-120)),
        Ok(Voltage::from_milli(-117))
    );
    assert_eq!(tape.take(), [0x617, 0x42B, 0x22C]);
    let error = afe
        .set_gain(Channel::Red, Ratio::from_milli(10_000))
        .unwrap_err();
    assert!(matches!(error, Error::OutOfRange(_)));
    assert_eq!(
        (error.to_string().as_str(), tape.take()),
        ("the value must be from 0.933 V/V to 9.0021 V/V", vec![])
    );
}

#[test]
fn a_gain_can_be_chosen_at_compile_time() {
    use afe_xrd9816b::{Channel, Settings};
    const SETTINGS: Settings = {
        let mut settings = Settings::INIT;
        let set = settings.set_offset(Channel::Red, Voltage::from_milli(-650));
        assert!(set.is_ok());
        settings
    };
    assert_eq!(SETTINGS.offset(Channel::Red).bits(), 0x300 | 0x80 | 107);
}
