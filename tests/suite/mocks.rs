//! Transports against embedded-hal-mock, call by call.

use afe_runtime::transport::wires::{BitBang, Bus};
use afe_runtime::transport::{Latched, LatchedError, Spi};
use afe_runtime::{Error, blocking::Transport, part::Part};
use embedded_hal_mock::eh1::MockError;
use embedded_hal_mock::eh1::delay::{CheckedDelay, NoopDelay, Transaction as Wait};
use embedded_hal_mock::eh1::digital::{Mock as Pin, State, Transaction as Level};
use embedded_hal_mock::eh1::spi::{Mock as Controller, Transaction as Call};

use crate::rig::fastest;

fn levels(text: &str) -> Pin {
    let level = |char| Level::set(if char == '1' { State::High } else { State::Low });
    let digits = text.chars().filter(|char| *char != ' ');
    let levels: Vec<_> = digits.map(level).collect();
    Pin::new(&levels)
}

#[test]
fn a_device_gets_a_padded_frame_after_three_master_clocks() {
    use afe_lm9823::{Channel, Lm9823, registers::Gain};
    let device = Controller::new(&[
        Call::transaction_start(),
        Call::write_vec(vec![0x05, 0x21]),
        Call::transaction_end(),
    ]);
    let clocks = afe_lm9823::clocks(afe_runtime::units::Hertz::from_mhz(1)).unwrap();
    let delay = CheckedDelay::new(&[Wait::delay_ns(3_001)]);
    let mut afe = Lm9823::new(Spi::new(device, delay, clocks));
    afe.gain(Channel::Green)
        .write(Gain::from_bits(0x21).unwrap())
        .unwrap();
    let (mut device, mut delay) = afe.release().release();
    device.done();
    delay.done();
}

#[test]
fn a_read_is_answered_in_the_first_byte_of_the_next_frame() {
    use afe_lm9823::{Channel, Lm9823};
    let frame = |answer| {
        [
            Call::transaction_start(),
            Call::transfer_in_place(vec![0x16, 0], vec![answer, 0xFF]),
            Call::transaction_end(),
        ]
    };
    let device = Controller::new(&[frame(0x00), frame(0xEC)].concat());
    let mut afe = Lm9823::new(Spi::new(device, NoopDelay, fastest()));
    assert_eq!(
        afe.gain(Channel::Blue).read().unwrap().bits(),
        0x2C,
        "bits 7 and 6 are not used"
    );
    afe.release().release().0.done();
}

#[test]
fn a_bus_clocks_on_while_the_latch_is_high() {
    let calls = [
        Call::flush(),
        Call::write_vec(vec![0x01, 0x21]),
        Call::flush(),
        Call::write_vec(vec![0]),
        Call::flush(),
    ];
    let mut port = Latched::new(
        Bus::new(Controller::new(&calls)),
        levels("0 1 0"),
        NoopDelay,
        fastest::<afe_lm9810::Spec, _>(),
    );
    port.send(afe_lm9810::Spec::CHIP.port.frame.write(4, 0x21))
        .unwrap();
    let (bus, mut latch, _) = port.release();
    bus.into_inner().done();
    latch.done();
}

#[test]
fn pins_carry_nine_bits_and_three_more_clocks() {
    let clock = levels(&format!("0 {}", "10".repeat(12)));
    let data = levels("100 100001 000");
    let wires = BitBang::new(clock, data);
    let mut port = Latched::new(
        wires,
        levels("0 1 0"),
        NoopDelay,
        fastest::<afe_lm9810::Spec, _>(),
    );
    port.send(afe_lm9810::Spec::CHIP.port.frame.write(4, 0x21))
        .unwrap();
    let (wires, mut latch, _) = port.release();
    let (mut clock, mut data, _) = wires.into_pins();
    clock.done();
    data.done();
    latch.done();
}

#[test]
fn an_error_keeps_that_of_the_hal() {
    let broken = MockError::Io(std::io::ErrorKind::NotConnected);
    let mut latch = Pin::new(&[Level::set(State::Low).with_error(broken.clone())]);
    let mut clock = levels("1");
    let mut data = levels("");
    let port = Latched::new(
        BitBang::new(clock.clone(), data.clone()),
        latch.clone(),
        NoopDelay,
        fastest(),
    );
    let error = afe_lm9823::Lm9823::new(port).init().unwrap_err();
    assert_eq!(error, Error::Transport(LatchedError::Pin(broken)));
    let message = (&error as &dyn std::error::Error).to_string();
    assert!(message.contains("NotConnected"));
    clock.done();
    data.done();
    latch.done();
}

#[test]
fn constants_give_the_spi_settings() {
    use embedded_hal::spi::{MODE_0, MODE_2};
    assert_eq!(
        (afe_ad9826::SPI_MODE, afe_ad9826::MAX_SERIAL_CLOCK.hz()),
        (MODE_0, 10_000_000)
    );
    assert_eq!(crate::backward::SPI_MODE, MODE_2);
    assert_eq!(
        fastest::<afe_lm9823::Spec, _>().max_serial_clock(),
        afe_lm9823::MAX_SERIAL_CLOCK
    );
    let slow = afe_lm9823::clocks(afe_runtime::units::Hertz::from_mhz(2)).unwrap();
    assert!((1_990_000..=2_000_000).contains(&slow.max_serial_clock().hz()));
}
