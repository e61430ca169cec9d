//! The model rejects wrong waveforms.

use afe_runtime::part::Part;
use afe_runtime::sim::{Model, Violation};
use afe_runtime::transport::wires::Tristate;
use afe_runtime::units::Hertz;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::{MODE_0, MODE_1, MODE_3, SpiBus, SpiDevice};

use crate::rig::fastest;

const SLOW: Hertz = Hertz::from_mhz(1);

fn send<P: Part>(
    model: &Model<P>,
    mode: embedded_hal::spi::Mode,
    rate: Hertz,
    frames: &[&[u8]],
) -> Result<(), Violation> {
    let mut device = model.spi_device(mode, rate);
    for frame in frames {
        device.write(frame).unwrap();
    }
    model.check()
}

fn limit(result: Result<(), Violation>) -> &'static str {
    let Err(Violation::Timing { limit, .. }) = result else {
        panic!("{result:?}")
    };
    limit
}

#[test]
fn a_right_frame_by_hand_is_taken() {
    let model = Model::<afe_lm9823::Spec>::new(fastest());
    assert_eq!(send(&model, MODE_3, SLOW, &[&[0xE4, 0x21]]), Ok(()));
    assert_eq!(model.register(4), Some(0x21));
}

#[test]
fn timing() {
    let lm9823 = || Model::<afe_lm9823::Spec>::new(fastest());
    assert_eq!(
        limit(send(&lm9823(), MODE_3, Hertz::from_mhz(13), &[&[4, 0]])),
        "clock_period"
    );
    assert_eq!(
        limit(send(&lm9823(), MODE_3, SLOW, &[&[4, 0], &[5, 0]])),
        "latch_width"
    );
    let xrd = Model::<afe_xrd9816b::Spec>::new(fastest());
    assert_eq!(
        limit(send(&xrd, MODE_0, Hertz::from_mhz(50), &[&[0x0A, 0xAA]])),
        "data_setup"
    );
}

#[test]
fn the_wrong_edge_spoils_the_frame() {
    let model = Model::<afe_ad9826::Spec>::new(fastest());
    assert!(send(&model, MODE_1, SLOW, &[&[0x50, 0x0A]]).is_err());
    assert_ne!(model.register(5), Some(0x0A));
}

#[test]
fn frames_of_the_wrong_length() {
    let model = Model::<afe_lm9823::Spec>::new(fastest());
    let short = send(&model, MODE_3, SLOW, &[&[4]]);
    assert!(matches!(
        short,
        Err(Violation::FrameLength { clocks: 8, .. })
    ));
    let model = Model::<afe_ad9826::Spec>::new(fastest());
    assert!(matches!(
        send(&model, MODE_0, SLOW, &[&[0, 0x20, 0x0D]]),
        Err(Violation::FrameLength { clocks: 24, .. })
    ));
    assert_eq!(model.register(2), Some(0));
}

#[test]
fn frames_that_the_part_does_not_allow() {
    for (frame, address) in [([0x09, 0x00], 9), ([0x0B, 0x00], 11)] {
        let model = Model::<afe_lm9823::Spec>::new(fastest());
        let found = send(&model, MODE_3, SLOW, &[&frame]);
        assert!(matches!(found, Err(Violation::BadFrame { address: at, .. }) if at == address));
    }
    let model = Model::<afe_lm98503::Spec>::new(fastest());
    assert!(matches!(
        send(&model, MODE_3, SLOW, &[&[0x04, 0x11]]),
        Err(Violation::BadFrame { .. })
    ));
    assert_eq!(
        model.register(4),
        Some(0),
        "the offsets are read-only at reset"
    );
}

#[test]
fn the_lm9810_needs_clocks_during_its_latch_and_its_pins_back() {
    let model = Model::<afe_lm9810::Spec>::new(fastest());
    let mut bus = model.spi_bus(MODE_0, SLOW);
    let mut latch = model.latch();
    let mut gate = model.gate();
    let mut delay = model.delay();
    bus.drive().unwrap();
    assert_eq!(model.check(), Err(Violation::Contention), "NewLine is low");
    gate.set_high().unwrap();
    assert_eq!(limit(model.check()), "bus_release");
    delay.delay_us(1);
    latch.drive().unwrap();
    let before = model.register(4);
    for (clocks, outcome, value) in [
        (&[][..], Err(Violation::MissingLatchClocks), before),
        (&[0], Ok(()), Some(0x21)),
    ] {
        bus.write(&[0x01, 0x21]).unwrap();
        latch.set_high().unwrap();
        delay.delay_ns(200);
        bus.write(clocks).unwrap();
        latch.set_low().unwrap();
        assert_eq!((model.check(), model.register(4)), (outcome, value));
    }
    model.bus::<afe_lm9810::modes::Mclk>(&[]).count();
    assert_eq!(model.check(), Err(Violation::BusBusy));
    gate.set_low().unwrap();
    assert_eq!(
        model.check(),
        Err(Violation::Contention),
        "the host has not let go"
    );
}

#[test]
fn a_host_that_drives_a_two_way_pin_through_a_read() {
    let model = Model::<afe_ad9826::Spec>::new(fastest());
    assert_eq!(
        send(&model, MODE_0, SLOW, &[&[0x80, 0x00]]),
        Err(Violation::Contention)
    );
}

#[test]
fn a_mode_that_the_registers_do_not_select() {
    let model = Model::<afe_lm9823::Spec>::new(fastest());
    model.bus::<afe_lm9823::modes::Mono6>(&[0]).count();
    let message = model.check().unwrap_err().to_string();
    assert!(message.contains("color_mode.input"));
}
