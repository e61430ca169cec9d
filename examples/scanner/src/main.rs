//! A line scanner on a Raspberry Pi Pico. The README has its wiring. It has not been tried on
//! hardware.
#![no_std]
#![no_main]

mod calibration;
mod command;
mod usb;

use afe_scanner as board;
use board::part::{Ad9826, Channel};
use board::runtime::Async;
use board::runtime::rp::ScanError;
use board::runtime::rp::embassy::{Block, InterruptHandler};
use board::runtime::units::Ratio;
use embassy_futures::join::join3;
use embassy_rp::clocks::ClockConfig;
use embassy_rp::gpio::{Flex, Level, Output};
use embassy_rp::peripherals::{PIO0, USB};
use embassy_time::{Delay, Timer};
use panic_halt as _;

use crate::command::{Command, Commands};

embassy_rp::bind_interrupts!(struct Irqs {
    DMA_IRQ_1 => InterruptHandler<PIO0>;
    USBCTRL_IRQ => embassy_rp::usb::InterruptHandler<USB>;
});

/// As in `scanner.yaml`.
const SYSTEM_HZ: u32 = 120_000_000;
/// The inputs that have the odd pixels and the even ones.
const CHANNELS: [Channel; 2] = [Channel::Red, Channel::Green];

type Scanner = board::Scanner<Block<PIO0>>;
type Afe = Ad9826<board::Port<Flex<'static>, Delay>, Async>;

/// All that takes a picture.
struct Camera {
    scanner: Scanner,
    afe: Afe,
    lamp: Output<'static>,
}

impl Camera {
    async fn set_gain(&mut self, gain: Ratio) -> bool {
        let mut is_set = true;
        for channel in CHANNELS {
            is_set &= self.afe.set_gain(channel, gain).await.is_ok();
        }
        is_set
    }

    /// Returns whether it could be done.
    async fn obey(&mut self, command: Command) -> bool {
        let is_done = match command {
            Command::Exposure(time) => self.scanner.set_exposure(time).is_ok(),
            Command::Gain(gain) => self.set_gain(gain).await,
            Command::Calibrate => calibration::run(self).await,
            Command::Unknown => false,
        };
        is_done && self.scanner.settle().await.is_ok()
    }

    /// Sends lines for ever. The LED is lit while the last command, or the first calibration, has failed.
    async fn scan(
        &mut self,
        link: &mut usb::Sender<'_>,
        commands: &Commands,
        led: &mut Output<'_>,
    ) {
        self.scanner.start();
        led.set_level((!self.obey(Command::Calibrate).await).into());
        loop {
            while let Ok(command) = commands.try_receive() {
                led.set_level((!self.obey(command).await).into());
            }
            match self.scanner.next_line().await {
                Ok(line) => {
                    usb::send(
                        link,
                        line.header().to_bytes().into_iter().chain(line.bytes()),
                    )
                    .await
                }
                // The host sees the gap in the numbers.
                Err(ScanError::Lost { .. }) => {}
                Err(_) => self.scanner.start(),
            }
        }
    }
}

/// Blinks for ever, where there is no way to go on.
async fn give_up(led: &mut Output<'_>) {
    loop {
        led.toggle();
        Timer::after_millis(200).await;
    }
}

#[embassy_executor::main]
async fn main(_spawner: embassy_executor::Spawner) {
    // If this rate cannot be had, the scanner refuses the one that there is.
    let clocks = ClockConfig::system_freq(SYSTEM_HZ);
    let p = embassy_rp::init(
        clocks
            .map(embassy_rp::config::Config::new)
            .unwrap_or_default(),
    );
    let mut led = Output::new(p.PIN_25, Level::Low);
    let lamp = Output::new(p.PIN_22, Level::Low);

    let dma = (p.DMA_CH0, p.DMA_CH1, p.DMA_CH2, p.DMA_CH3);
    let (block, serial) = Block::new(p.PIO0, dma, board::pins!(p), Irqs);
    let Ok(scanner) = Scanner::new(block) else {
        return give_up(&mut led).await;
    };
    let Ok(mut afe) = board::driver_async(serial, Delay).await else {
        return give_up(&mut led).await;
    };
    if afe.verify().await.is_err() {
        return give_up(&mut led).await;
    }
    let mut camera = Camera { scanner, afe, lamp };

    let mut memory = usb::Memory::new();
    let driver = embassy_rp::usb::Driver::new(p.USB, Irqs);
    let (mut device, mut sender, mut receiver) = usb::serial_port(driver, &mut memory);
    let commands = Commands::new();
    let listening = command::listen(&mut receiver, &commands);
    join3(
        device.run(),
        listening,
        camera.scan(&mut sender, &commands, &mut led),
    )
    .await;
}
