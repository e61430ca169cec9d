//! A serial port over USB.

use embassy_rp::peripherals::USB;
use embassy_time::{Duration, with_timeout};
use embassy_usb::class::cdc_acm::{self, CdcAcmClass, State};
use embassy_usb::{Builder, Config, UsbDevice};

/// The bytes in a packet at full speed.
pub const PACKET: usize = 64;
/// A host that takes no packet for so long has stopped reading.
const PATIENCE: Duration = Duration::from_millis(500);

type Driver<'d> = embassy_rp::usb::Driver<'d, USB>;
pub type Sender<'d> = cdc_acm::Sender<'d, Driver<'d>>;
pub type Receiver<'d> = cdc_acm::Receiver<'d, Driver<'d>>;

/// What the USB stack keeps.
pub struct Memory<'d> {
    descriptors: [u8; 128],
    capabilities: [u8; 32],
    control: [u8; PACKET],
    state: State<'d>,
}

impl Memory<'_> {
    pub fn new() -> Self {
        Self {
            descriptors: [0; _],
            capabilities: [0; _],
            control: [0; _],
            state: State::new(),
        }
    }
}

pub fn serial_port<'d>(
    driver: Driver<'d>,
    memory: &'d mut Memory<'d>,
) -> (UsbDevice<'d, Driver<'d>>, Sender<'d>, Receiver<'d>) {
    // These are the IDs that pid.codes sets aside for tests. A product needs its own.
    let mut config = Config::new(0x1209, 0x0001);
    config.product = Some("Line scanner");
    let mut builder = Builder::new(
        driver,
        config,
        &mut memory.descriptors,
        &mut memory.capabilities,
        &mut [],
        &mut memory.control,
    );
    let (sender, receiver) =
        CdcAcmClass::new(&mut builder, &mut memory.state, PACKET as u16).split();
    (builder.build(), sender, receiver)
}

/// Sends some bytes if a program on the host has the port open. If that stops reading, the rest are
/// not sent, and it finds the line's check wrong.
pub async fn send(sender: &mut Sender<'_>, mut bytes: impl Iterator<Item = u8>) {
    let mut packet = [0; PACKET];
    while sender.dtr() {
        let places = packet.iter_mut().zip(&mut bytes);
        let count = places.map(|(place, byte)| *place = byte).count();
        let sent = with_timeout(PATIENCE, sender.write_packet(&packet[..count])).await;
        // A packet that is not full ends the transfer, so the host hands the line on at once.
        if count < PACKET || sent != Ok(Ok(())) {
            return;
        }
    }
}
