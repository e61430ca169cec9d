//! `Spi` over the devices of embedded-hal-bus, and the rates that suit an SPI controller.

use std::cell::RefCell;
use std::sync::Mutex;

use afe_runtime::part::{HasSelect, Part, TakesBytes};
use afe_runtime::sim::{self, Injected, Model};
use afe_runtime::transport::Spi;
use afe_runtime::transport::wires::Inverted;
use afe_runtime::{Async, Blocking, Driver};
use embedded_hal::spi::SpiDevice;
use embedded_hal_bus::spi::{AtomicDevice, ExclusiveDevice, MutexDevice, RefCellDevice};
use embedded_hal_bus::util::AtomicCell;

use crate::rig::{afe, fastest, finish};

fn controller<P: Part<Periods = [u8; N]>, const N: usize>(model: &Model<P>) -> sim::SpiBus<'_, P> {
    let rate = fastest::<P, N>().max_serial_clock();
    model.spi_bus(P::CHIP.port.spi_mode(), rate)
}

/// Starts a part through a device, and asserts that every frame arrives within the part's limits.
#[track_caller]
fn assert_starts<P, const N: usize>(model: &Model<P>, device: Result<impl SpiDevice, Injected>)
where
    P: Part<Periods = [u8; N]> + HasSelect + TakesBytes,
{
    let before = model.frames();
    let transport = Spi::new(device.unwrap(), model.delay(), fastest());
    Driver::<P, _, Blocking>::new(transport).init().unwrap();
    assert!(model.frames() >= before + 4);
    assert_eq!(model.check(), Ok(()));
}

fn assert_starts_on_each_device<P, const N: usize>()
where
    P: Part<Periods = [u8; N]> + HasSelect + TakesBytes,
{
    let model = Model::<P>::new(fastest());
    let device = ExclusiveDevice::new_no_delay(controller(&model), model.latch());
    assert_starts(&model, device);
    let bus = RefCell::new(controller(&model));
    assert_starts(&model, RefCellDevice::new_no_delay(&bus, model.latch()));
    let bus = Mutex::new(controller(&model));
    assert_starts(&model, MutexDevice::new_no_delay(&bus, model.latch()));
    let bus = AtomicCell::new(controller(&model));
    assert_starts(&model, AtomicDevice::new_no_delay(&bus, model.latch()));

    let device = ExclusiveDevice::new_no_delay(controller(&model), model.latch()).unwrap();
    let transport = Spi::new(device, model.delay(), fastest::<P, N>());
    finish(Driver::<P, _, Async>::new(transport).init()).unwrap();
    assert_eq!(model.check(), Ok(()));
}

macro_rules! each_device {
    ($($name:ident: $part:path,)*) => {$(
        #[test]
        fn $name() {
            use $part as part;
            assert_starts_on_each_device::<part::Spec, _>();
        }
    )*};
}

each_device! {
    ad9826_needs_no_delay_of_a_device: afe_ad9826,
    lm9823_needs_no_delay_of_a_device: afe_lm9823,
    lm98503_needs_no_delay_of_a_device: afe_lm98503,
    xrd9814b_needs_no_delay_of_a_device: afe_xrd9814b,
    xrd9816b_needs_no_delay_of_a_device: afe_xrd9816b,
    a_slower_clock_covers_a_long_set_up: crate::corner,
    a_slower_clock_covers_a_wide_frame: crate::wide,
}

#[test]
fn a_device_waits_where_no_clock_can_serve() {
    // The select must stay after a last edge that is also the last sample.
    let model = Model::<crate::corner_late::Spec>::new(fastest());
    let device = ExclusiveDevice::new(controller(&model), model.latch(), model.delay());
    assert_starts(&model, device);
    let model = Model::<crate::corner_slow::Spec>::new(fastest());
    let device = ExclusiveDevice::new(controller(&model), model.latch(), model.delay());
    assert_starts(&model, device);
    assert_eq!(crate::corner_slow::MAX_SERIAL_CLOCK.hz(), 10_000_000);
    assert_eq!(crate::corner::MAX_SERIAL_CLOCK.hz(), 2_500_000);
}

#[test]
fn a_select_that_is_active_high_needs_an_inverted_pin() {
    use crate::corner_high::{CornerHigh, MAX_SERIAL_CLOCK, SPI_MODE_SELECT_HIGH, Spec};
    let model = Model::<Spec>::new(fastest());
    let select = Inverted::new(model.latch());
    let device = ExclusiveDevice::new_no_delay(controller(&model), select);
    assert_starts(&model, device);

    let model = Model::<Spec>::new(fastest());
    let device = ExclusiveDevice::new_no_delay(controller(&model), model.latch()).unwrap();
    CornerHigh::new(Spi::new(device, model.delay(), fastest()))
        .init()
        .unwrap();
    let device = model.spi_device_select_low(SPI_MODE_SELECT_HIGH, MAX_SERIAL_CLOCK);
    CornerHigh::new(Spi::new(device, model.delay(), fastest()))
        .init()
        .unwrap();
    assert_eq!(
        model.frames(),
        0,
        "nothing reaches the chip through either device"
    );
    afe("check parts/corners.yaml")
        .ok()
        .says(&["warning: this select is active high"]);
}

#[test]
fn reads_leave_the_host_time() {
    // The WM8199's output comes up to 30 ns after the falling edge, and is taken at the rising one.
    let half_period = 500_000_000 / afe_wm8199::MAX_SERIAL_CLOCK.hz();
    assert_eq!(half_period - 30, 20);
    assert_eq!(
        fastest::<afe_wm8199::Spec, _>().max_serial_clock(),
        afe_wm8199::MAX_SERIAL_CLOCK
    );
}

#[test]
fn a_clock_with_no_limit_runs_at_1_mhz() {
    assert_eq!(crate::corner_untimed::MAX_SERIAL_CLOCK.hz(), 1_000_000);
    let clocks = crate::corner_untimed::clocks().unwrap();
    assert_eq!(clocks.max_serial_clock().hz(), 1_000_000);
    let run = afe("check parts/corners.yaml")
        .ok()
        .says(&["warning: nothing limits the rate"]);
    assert!(run.out.contains("2 warnings"), "{}", run.out);
}
