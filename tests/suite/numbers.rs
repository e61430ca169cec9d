//! The ways of writing a number or an amount.

use afe_codegen::number::{Amount, Fraction, integer};

#[test]
fn spellings_of_one_number_agree() {
    for text in [
        "98",
        "0x62",
        "0X62",
        "62h",
        "62H",
        "0b0110_0010",
        "0b0110 0010",
        "01100010b",
        "+98",
    ] {
        assert_eq!(integer(text), Ok(98), "{text}");
    }
    assert_eq!(integer("0Bh"), Ok(11));
    assert_eq!(integer("−19"), Ok(-19));
}

#[test]
fn a_number_of_unclear_base_is_refused() {
    for text in ["010", "0110 0010", "00", "1 000"] {
        assert!(integer(text).unwrap_err().contains("base"), "{text}");
    }
}

#[test]
fn spellings_of_one_amount_agree() {
    let value = |text, unit| Amount::parse(text).unwrap().in_unit(unit);
    for text in [
        "24 MHz",
        "24MHz",
        "24\u{A0}MHz",
        "24000 kHz",
        "24e6 Hz",
        "48/2 MHz",
        "24 mhz",
    ] {
        assert_eq!(
            value(text, "Hz"),
            Some(Fraction::whole(24_000_000)),
            "{text}"
        );
    }
    for text in ["50 us", "50 µs", "50μs", "0.05 ms"] {
        assert_eq!(
            value(text, "s"),
            Some(Fraction {
                top: 1,
                bottom: 20_000
            }),
            "{text}"
        );
    }
    for text in ["-120mV", "−120 mV", "–0.12 V"] {
        assert_eq!(
            value(text, "V"),
            Some(Fraction {
                top: -3,
                bottom: 25
            }),
            "{text}"
        );
    }
    assert_eq!(Amount::parse("2.5V/V").unwrap().unit, "V/V");
    for text in ["1/0", "2,5", "1.2.3"] {
        assert!(Amount::parse(text).is_err(), "{text}");
    }
}
