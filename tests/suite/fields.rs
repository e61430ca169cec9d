//! Fields hold what is put in them, in their true coding, and leave their neighbours alone.

use afe_runtime::InvalidValue;
use afe_runtime::int::{SignMagnitude, i4, i12, u5};
use proptest::prelude::*;

use crate::rig::seeded;
use crate::{backward, wide};

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn unsigned(start in 0u8..64, code in 0u8..32) {
        let before = afe_lm9823::registers::Gain::from_bits(start).unwrap();
        let after = before.with_pga(u5::new(code));
        prop_assert_eq!(after.pga().value(), code);
        prop_assert_eq!(after.boost(), before.boost());
        prop_assert_eq!(after.bits(), start & 32 | code);
    }

    #[test]
    fn sign_and_magnitude(start in 0u16..1024, number in -127i32..=127) {
        let before = afe_xrd9814b::registers::Offset::from_bits(start).unwrap();
        let after = before.with_fine(number.try_into().unwrap());
        let code = if number < 0 { 128 - number } else { number };
        prop_assert_eq!(after.fine().value(), number);
        prop_assert_eq!(after.bits(), start & 0x300 | code as u16);
    }

    #[test]
    fn twos_complement(early: i8, late in -8i8..8) {
        let skew = backward::registers::Skew::RESET.with_late(i4::new(late)).with_early(early);
        prop_assert_eq!((skew.early(), skew.late().value()), (early, late));
        prop_assert_eq!(skew.bits(), u16::from(early as u8) << 4 | u16::from(late as u8 & 15));
    }

    #[test]
    fn offset_binary(level in -2048i16..2048) {
        let trim = backward::registers::Trim::RESET.with_level(i12::new(level));
        prop_assert_eq!((trim.level().value(), trim.bits()), (level, (level + 2048) as u16));
    }
}

#[test]
fn the_ends_of_each_signed_coding() {
    use afe_ad9826::registers::Offset;
    assert_eq!(
        [SignMagnitude::MIN, SignMagnitude::MAX].map(|end| Offset::RESET.with_dac(end).bits()),
        [0x1FF, 0x0FF]
    );
    assert_eq!(
        [0x1FF, 0x100, 0x0FF].map(|bits| Offset::from_bits(bits).unwrap().dac().value()),
        [-255, 0, 255]
    );
    let position = |bits| {
        let register = wide::registers::Position::from_bits(bits).unwrap();
        register.steps().value()
    };
    assert_eq!(
        [u32::MAX, 1 << 31, u32::MAX >> 1].map(position),
        [-i32::MAX, 0, i32::MAX]
    );
    let level = |bits| {
        let register = backward::registers::Trim::from_bits(bits).unwrap();
        register.level().value()
    };
    assert_eq!([0x000, 0xFFF].map(level), [-2048, 2047]);
    assert_eq!(
        [0x800, 0x7F0].map(|bits| backward::registers::Skew::from_bits(bits).unwrap().early()),
        [-128, 127]
    );
}

#[test]
fn what_does_not_fit_is_an_error() {
    assert!(afe_runtime::int::u6::try_new(70).is_err());
    assert_eq!(
        SignMagnitude::<6>::try_new(-32).unwrap_err().to_string(),
        "the value must be from -31 to 31"
    );
    assert_eq!(
        afe_lm9823::registers::Gain::from_bits(70),
        Err(InvalidValue::UnusedBit { bit: 6 })
    );
    assert_eq!(
        afe_lm9810::registers::Power::from_bits(0x04),
        Err(InvalidValue::FixedBit { bit: 2 })
    );
    assert_eq!(
        afe_lm9810::registers::Sampler::from_bits(0x02),
        Err(InvalidValue::ReservedCode {
            low_bit: 0,
            code: 2
        })
    );
}

#[test]
fn codes_that_mean_the_same_read_the_same() {
    use afe_wm8199::registers::{Muxop, Setup2};
    assert_eq!(
        [0, 1, 2, 3].map(|bits| Setup2::from_bits(bits).unwrap().muxop()),
        [Muxop::Bytes, Muxop::Bytes, Muxop::Bytes, Muxop::Nibbles]
    );
}

#[test]
fn debug_shows_fields() {
    let gain = afe_lm9823::registers::Gain::from_bits(0x2C).unwrap();
    assert_eq!(format!("{gain:?}"), "Gain { boost: X3, pga: 12 }");
}
