//! What the language can say but no shipped part needs.
#![allow(clippy::unusual_byte_groupings, reason = "the groups are the frame's")]

use afe_runtime::fit;
use afe_runtime::int::{Index, i18, u12, u20};
use afe_runtime::sim::Model;
use afe_runtime::units::{Decibels, Voltage};

use crate::rig::{Tape, fastest};

#[test]
fn lowest_bit_first_with_a_joined_value_and_commands() {
    use crate::backward::{Backward, registers::*};
    let tape = Tape::default();
    let mut afe = Backward::new(tape.transport());
    afe.init().unwrap();
    assert_eq!(
        tape.take()[..3],
        [
            0b0000_000010000110,
            0b1000_000000000001,
            0b0000_000010000010
        ]
    );
    afe.table(fit!(Index<4>, 3))
        .write(Table::INIT.with_value(fit!(u12, 0x003)))
        .unwrap();
    assert_eq!(tape.take(), [0b0111_110000000000]);
    afe.set_delay(fit!(i18, -2)).unwrap();
    assert_eq!(tape.take(), [0b1100_111111000000, 0b0010_011111111111]);
    assert_eq!(afe.settings().delay().value(), -2);
    assert_eq!(
        afe.set_bias(Voltage::from_milli(-50)),
        Ok(Voltage::from_milli(-50))
    );
    assert_eq!(afe.settings().delay().value(), 5_000);
    afe.control()
        .modify(|control| control.with_run(true).with_rate(Rate::Fast))
        .unwrap();
    tape.take();
    afe.measure().unwrap();
    assert_eq!(
        tape.take(),
        [0b0000_100110001010],
        "the reserved bit 10 keeps its reset value"
    );
    assert_eq!(afe.control().shadow().unwrap().bits(), 0x419);
    assert!(afe.skew().write(Skew::RESET.with_early(-100)).is_err());
    assert!(afe.skew().write(Skew::RESET.with_early(-99)).is_ok());
}

#[test]
fn start_up_waits_pass() {
    use crate::backward as part;
    let model = Model::<part::Spec>::new(fastest());
    part::Backward::new(wire!(model, bus)).init().unwrap();
    assert!(
        (1_030_000..1_100_000).contains(&model.now()),
        "{}",
        model.now()
    );
}

#[test]
fn thirty_two_bit_registers() {
    use crate::wide::{self as part, Channel, modes::Quad, registers::*};
    let tape = Tape::default();
    let mut afe = part::Wide::new(tape.transport());
    afe.counter().write(Counter::RESET).unwrap();
    afe.pulse()
        .write(Pulse::INIT.with_length(fit!(u20, 0xABCDE)))
        .unwrap();
    assert_eq!(tape.take(), [0xFF_DEAD_BEEF, 0x82_000A_BCDE]);
    assert!(
        afe.set_gain(Channel::C, Decibels::from_milli(0)).is_err(),
        "the other gains in its register are not known"
    );

    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Wide::new(wire!(model, spi));
    afe.init().unwrap();
    afe.set_gain(Channel::C, Decibels::from_milli(0)).unwrap();
    assert_eq!(model.register(0x12), Some(60 << 16));
    assert_eq!(afe.id().read().unwrap().value(), 0x1234_5678);
    model.corrupt(0x11, 1 << 31);
    afe.verify().expect("the chip may change `busy`");
    assert!(afe.status().read().unwrap().busy());

    let words: Vec<u16> = model.bus::<Quad>(&[0xFFFF, 0x8001, 3, 0x1234]).collect();
    assert_eq!(words.len(), 5 + 13);
    assert_eq!(words[5], 0x1234 >> 7);
    assert_eq!(words[7] >> 2, 0x34);
    let mut samples = [0; 4];
    Quad::decode(&words[5..], &mut samples).unwrap();
    assert_eq!(samples, [0xFFFF, 0x8001, 3, 0x1234]);
    assert_eq!(model.check(), Ok(()));
}
