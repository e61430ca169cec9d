//! What the host can ask for, as lines of text.

use core::time::Duration;

use afe_scanner::runtime::units::Ratio;
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embassy_sync::channel::Channel;

use crate::usb;

#[derive(Clone, Copy)]
pub enum Command {
    Exposure(Duration),
    Gain(Ratio),
    Calibrate,
    Unknown,
}

pub type Commands = Channel<NoopRawMutex, Command, 4>;

fn parse(line: &[u8]) -> Option<Command> {
    let text = str::from_utf8(line).ok()?.trim_ascii();
    Some(match text.split_once(' ') {
        Some(("exposure", micros)) => {
            Command::Exposure(Duration::from_micros(micros.parse().ok()?))
        }
        Some(("gain", milli)) => Command::Gain(Ratio::from_milli(milli.parse().ok()?)),
        None if text == "calibrate" => Command::Calibrate,
        _ => return None,
    })
}

/// Reads commands for ever.
pub async fn listen(receiver: &mut usb::Receiver<'_>, commands: &Commands) {
    let mut packet = [0; usb::PACKET];
    let mut line = [0; 32];
    let mut length = 0;
    loop {
        receiver.wait_connection().await;
        let count = receiver.read_packet(&mut packet).await.unwrap_or(0);
        for byte in packet.iter().take(count) {
            if !b"\r\n".contains(byte) {
                if let Some(place) = line.get_mut(length) {
                    *place = *byte;
                }
                length = length.saturating_add(1);
            } else if length > 0 {
                let command = line.get(..length).and_then(parse);
                commands.send(command.unwrap_or(Command::Unknown)).await;
                length = 0;
            }
        }
    }
}
