//! Every part on every wiring, against the model.

use afe_runtime::describe::Slot;
use afe_runtime::part::Part;
use afe_runtime::sim::Model;
use afe_runtime::{Async, Blocking, Driver, VerifyError};

use crate::rig::{fastest, finish, other_values, write_each};

#[track_caller]
fn assert_holds<P: Part>(model: &Model<P>, values: &[(usize, u32)]) {
    for &(slot, value) in values {
        assert_eq!(
            model.register(P::CHIP.address(slot)),
            Some(value),
            "{}",
            P::CHIP.slots[slot].name
        );
    }
    assert_eq!(model.check(), Ok(()));
}

/// Puts the last two of these registers that can be read back to `init`, unknown to the driver.
fn spoil_two<P: Part>(model: &Model<P>, values: &[(usize, u32)]) -> Vec<Slot<'static>> {
    let slots = values.iter().map(|(slot, _)| P::CHIP.slots[*slot]);
    let mut readable: Vec<_> = slots.filter(|slot| slot.is_readable()).collect();
    let spoilt = readable.split_off(readable.len() - 2);
    for slot in &spoilt {
        assert!(model.corrupt(slot.address, slot.init));
    }
    spoilt
}

macro_rules! registers_arrive {
    ($new_model:ident, $can:ident, $($wiring:tt)*) => {
        let model = $new_model();
        let values = other_values::<part::Spec>();
        assert!(values.len() >= 5);
        let mut driver = Driver::<part::Spec, _, Blocking>::new(wire!(model, $($wiring)*));
        driver.init().unwrap();
        write_each(&mut driver, &values);
        assert_holds(&model, &values);
        model.power_cycle();
        driver.resync().unwrap();
        assert_holds(&model, &values);
        if_reads!($can, {
            driver.verify().unwrap();
            assert_holds(&model, &values);
            let spoilt = spoil_two(&model, &values);
            let Err(VerifyError::Differs(differences)) = driver.verify() else {
                panic!("verify found nothing")
            };
            let found: Vec<_> = differences.iter().map(|one| (one.register, one.found)).collect();
            let expected: Vec<_> = spoilt.iter().map(|slot| (slot.name, slot.init)).collect();
            assert_eq!(found, expected);
            assert!(!driver.is_synced());
            driver.resync().unwrap();
            assert_holds(&model, &values);
        });
    };
}
each_wiring!(registers_arrive);

macro_rules! async_makes_the_same_waveform {
    ($new_model:ident, $can:ident, $($wiring:tt)*) => {
        let one = $new_model();
        let other = $new_model();
        let mut blocking = Driver::<part::Spec, _, Blocking>::new(wire!(one, $($wiring)*));
        let mut asynch = Driver::<part::Spec, _, Async>::new(wire!(other, $($wiring)*));
        blocking.init().unwrap();
        finish(asynch.init()).unwrap();
        if_reads!($can, {
            blocking.verify().unwrap();
            finish(asynch.verify()).unwrap();
        });
        assert!(one.frames() >= 5);
        assert_eq!(one.vcd(), other.vcd());
    };
}
each_wiring!(async_makes_the_same_waveform);

#[test]
fn eleven_registers_are_read_in_twelve_frames() {
    use afe_lm9823 as part;
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm9823::new(wire!(model, spi));
    afe.init().unwrap();
    afe.verify().unwrap();
    assert_eq!(model.frames(), 11 + 12);
    model.corrupt(5, 0x21);
    model.corrupt(9, 0x00);
    assert_eq!(
        afe.verify().unwrap_err().to_string(),
        "gain.green is 0x21, not 0x0; test1 is 0x0, not 0x10"
    );
}

#[test]
fn waits_follow_a_slow_master_clock() {
    use afe_lm9810::{Lm9810, clocks};
    use afe_runtime::transport::{Latched, Shared, wires::BitBang};
    use afe_runtime::units::Hertz;
    let slow = clocks(Hertz::from_khz(100), Hertz::from_khz(1)).unwrap();
    for (told, fine) in [(slow, true), (fastest(), false)] {
        let model = Model::new(slow);
        let wires = BitBang::new(model.clock(), model.data());
        let port = Latched::new(wires, model.latch(), model.delay(), told);
        let mut afe = Lm9810::new(Shared::gated(port, model.gate()));
        afe.init().unwrap();
        drop(afe.stream().unwrap());
        assert_eq!(model.check().is_ok(), fine);
    }
}

#[test]
fn shared_pins_change_hands_again_and_again() {
    use afe_lm9810::{self as part, Channel, modes::Mclk, registers::Gain};
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm9810::new(wire!(model, gated(pins)));
    afe.init().unwrap();
    for code in [3, 4] {
        let mut streaming = afe.stream().unwrap();
        streaming.pulse_gate(500).unwrap();
        assert_eq!(model.bus::<Mclk>(&[1, 2]).count(), 33 + 8);
        if code == 3 {
            streaming.stop().unwrap()
        } else {
            drop(streaming)
        }
        afe.gain(Channel::Red)
            .write(Gain::from_bits(code).unwrap())
            .unwrap();
        assert_eq!(model.register(4), Some(code.into()));
        assert_eq!(model.check(), Ok(()));
    }
}

#[test]
fn a_read_gives_the_pixel_bus_back() {
    {
        use afe_wm8199 as part;
        let model = Model::<part::Spec>::new(fastest());
        let mut afe = part::Wm8199::new(wire!(model, pins));
        afe.init().unwrap();
        assert_eq!(afe.revision().read().unwrap().value(), 0x41);
        assert_eq!(model.bus::<part::modes::Color6>(&[]).count(), 16);
        assert_eq!(model.check(), Ok(()));
    }
    use afe_xrd9816b::{self as part, registers::*};
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Xrd9816b::new(wire!(model, read_back(ByteColor, spi)));
    afe.init().unwrap();
    let config = Config2::RESET.with_clamp_level(ClampLevel::Mv1300);
    afe.config2().write(config).unwrap();
    assert_eq!(afe.config2().read(), Ok(config));
    assert_eq!(model.bus::<part::modes::ByteColor>(&[]).count(), 14);
    assert_eq!(model.register(1), Some(0x08));
    assert_eq!(model.check(), Ok(()));
}

#[test]
fn a_chip_whose_output_is_off_is_not_read() {
    use afe_lm98503 as part;
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm98503::new(wire!(model, spi));
    afe.init().unwrap();
    model.corrupt(4, 0x55);
    afe.verify()
        .expect("the chip owns its offsets while it calibrates");
    afe.control0()
        .modify(|control| control.with_serial_output(false))
        .unwrap();
    let message = afe.verify().unwrap_err().to_string();
    assert!(message.contains("switched off"));
}

#[test]
fn a_reserved_code_that_is_read_is_an_error() {
    use afe_wm8199 as part;
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Wm8199::new(wire!(model, bus));
    afe.init().unwrap();
    model.corrupt(3, 0xDF);
    assert!(matches!(
        afe.setup3().read(),
        Err(afe_runtime::Error::Invalid {
            address: 3,
            value: 0xDF,
            ..
        })
    ));
    assert_eq!(afe.setup3().shadow(), None);
}

#[test]
fn the_colour_of_a_line_follows_new_line() {
    use afe_lm9810::Channel::{Blue, Green, Red};
    use afe_lm9810::{self as part, modes::Mclk, registers::Sampler};
    let model = Model::<part::Spec>::new(fastest());
    let color = || {
        let mut seen = None;
        model.expose::<Mclk>(&mut [0], |channel, _| {
            seen = Some(channel);
            afe_runtime::units::Voltage::from_milli(0)
        });
        seen.unwrap()
    };
    let mut afe = part::Lm9810::new(wire!(model, gated(pins)));
    afe.init().unwrap();
    assert_eq!(
        [color(), color()],
        [Red, Green],
        "NewLine has not fallen yet"
    );
    let mut streaming = afe.stream().unwrap();
    assert_eq!([color(), color()], [Red, Red]);
    streaming.pulse_gate(500).unwrap();
    streaming.pulse_gate(500).unwrap();
    assert_eq!(color(), Blue, "a line that is not exposed still passes");
    drop(streaming);
    afe.set_gain(Red, afe_runtime::units::Ratio::from_milli(2_000))
        .unwrap();
    let mut streaming = afe.stream().unwrap();
    assert_eq!(color(), Red);
    streaming.pulse_gate(500).unwrap();
    drop(streaming);
    // Section 1.7: the first line after a write to register 0 is red.
    afe.sampler().write(Sampler::INIT).unwrap();
    drop(afe.stream().unwrap());
    assert_eq!(color(), Red);
}
