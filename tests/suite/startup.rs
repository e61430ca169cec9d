//! A start-up with an order of its own, and steps after the registers.

use std::fs;

use afe_runtime::fit;
use afe_runtime::int::u2;
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::spi::{Mock, Transaction};

use crate::ordered::{self, Ordered, registers::Power};
use crate::run::{afe, afe_in};

/// By hand from the description, with this setting of `power`.
fn frames(power: u8) -> [[u8; 2]; 8] {
    [
        [0, 1],
        [4, 0x44],
        [2, 0x11],
        [3, 0x33],
        [1, 0x11],
        [0, power],
        [0, power | 0x80],
        [5, 0],
    ]
}

#[test]
fn the_driver_keeps_its_settings_through_the_strobe() {
    let sent = frames(0).into_iter().chain([[0, 6]]).chain(frames(6));
    let selected = |frame: [u8; 2]| {
        let write = Transaction::write_vec(frame.into());
        [
            Transaction::transaction_start(),
            write,
            Transaction::transaction_end(),
        ]
    };
    let mut spi = Mock::new(&Vec::from_iter(sent.flat_map(selected)));
    let clocks = ordered::clocks().unwrap();
    let mut afe = Ordered::new(afe_runtime::transport::Spi::new(
        spi.clone(),
        NoopDelay,
        clocks,
    ));
    afe.init().unwrap();
    afe.power()
        .write(Power::INIT.with_drive(fit!(u2, 3)))
        .unwrap();
    afe.resync().unwrap();
    assert!(afe.is_synced());
    spi.done();
}

#[test]
fn encode_gives_the_same() {
    let run = afe("encode parts/ordered.yaml --init power.drive=3").ok();
    let printed = run.out.lines().map(|line| line[..6].to_owned());
    let expected = frames(6).map(|[address, value]| format!("0x{address:02X}{value:02X}"));
    assert_eq!(Vec::from_iter(printed), expected);
    run.says(&["wait 1000000 ns before frame 6"]);
}

#[test]
fn no_step_undoes_a_setting_or_comes_before_its_guard() {
    let text = include_str!("../parts/ordered.yaml");
    let locked = "pll: { locked: { while: { power.standby: true }, message: m },";
    for (from, to, message) in [
        (
            "- load",
            "- { write: skew, data: 1 }",
            "this undoes settings",
        ),
        (
            "update: { bits: 7, self_clearing: true }",
            "update: { bits: 7, effect: reset }",
            "this undoes",
        ),
        ("[power]", "[power, level]", "at an earlier place"),
        ("[power]", "[power, ...]", "at an earlier place"),
        ("[power]", "[load]", "a whole register that holds a setting"),
        ("[power]", "[power.drive]", "a whole register"),
        (
            "pll: {",
            locked,
            "`power` can make the chip ignore a write to `pll`",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.yaml"), text.replace(from, to)).unwrap();
        afe_in(&folder, "check a.yaml").fails(&[message, "--> a.yaml:"]);
    }
}
