//! An AD9826 on a Raspberry Pi Pico, with the async driver under embassy. This has not been tried
//! on hardware.
//!
//! SCLK is on GP2, SDATA on GP3 and SLOAD on GP5. SDATA is two-way, so it is bit-banged. The AD9826
//! must have DRVDD at 3.3 V.
#![no_std]
#![no_main]

use core::convert::Infallible;

use afe_ad9826::runtime::embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use afe_ad9826::runtime::transport::Latched;
use afe_ad9826::runtime::transport::wires::{Tristate, TwoWay};
use afe_ad9826::runtime::units::{Hertz, Voltage};
use afe_ad9826::runtime::{config, fit, int::u6};
use afe_ad9826::{Ad9826, Channel, Config, Settings, modes::Mono, registers::Gain};
use embassy_rp::gpio::{Flex, Level, Output};
use embassy_time::Delay;
use {defmt_rtt as _, panic_halt as _};

const MONO: Config = config!(
    Settings::INIT
        .with_mode::<Mono>()
        .with_gain(Channel::Red, Gain::RESET.with_pga(fit!(u6, 13)))
);

/// A pin that can turn around. embedded-hal has no trait for that, so the runtime has its own.
struct Sdata<'a>(Flex<'a>);

impl ErrorType for Sdata<'_> {
    type Error = Infallible;
}

impl OutputPin for Sdata<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        OutputPin::set_low(&mut self.0)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        OutputPin::set_high(&mut self.0)
    }
}

impl InputPin for Sdata<'_> {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.0.is_high())
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(self.0.is_low())
    }
}

impl Tristate<Infallible> for Sdata<'_> {
    fn drive(&mut self) -> Result<(), Infallible> {
        self.0.set_as_output();
        Ok(())
    }

    fn release(&mut self) -> Result<(), Infallible> {
        self.0.set_as_input();
        Ok(())
    }
}

#[embassy_executor::main]
async fn main(_spawner: embassy_executor::Spawner) {
    let board = embassy_rp::init(Default::default());
    let Ok(clocks) = afe_ad9826::clocks(Hertz::from_mhz(5)) else {
        return;
    };
    let sclk = Output::new(board.PIN_2, Level::Low);
    let sdata = Sdata(Flex::new(board.PIN_3));
    let sload = Output::new(board.PIN_5, Level::High);
    let port = Latched::new(TwoWay::new(sclk, sdata), sload, Delay, clocks);
    let mut afe = Ad9826::new_async(port);

    defmt::info!("init: {}", afe.init().await);
    defmt::info!("mode and gain: {}", afe.apply(&MONO).await);
    let offset = Voltage::from_milli(-20);
    defmt::info!("offset: {}", afe.set_offset(Channel::Red, offset).await);
    defmt::info!("read back: {}", afe.verify().await);
}
