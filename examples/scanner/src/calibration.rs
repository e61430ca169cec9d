//! Finding the gains and offsets, with a white target in front of the sensor.

use afe_scanner as board;
use board::runtime::calibrate::{Goal, Levels, Light};
use board::runtime::rp::ScanError;
use embassy_rp::gpio::Output;

use crate::{CHANNELS, Camera, Scanner};

/// Black stays clear of zero, and white of full scale.
const GOAL: Goal = Goal::new(1_000, 60_000);

/// Adds one line in the light that is asked for.
async fn look(
    scanner: &mut Scanner,
    lamp: &mut Output<'_>,
    light: Light,
    levels: &mut Levels<board::part::Spec>,
) -> Result<(), ScanError> {
    lamp.set_level((light == Light::White).into());
    scanner.settle().await?;
    let mut samples = [0; board::SAMPLES];
    if scanner.next_line().await?.decode(&mut samples).is_ok() {
        for (sample, channel) in samples[board::ACTIVE].iter().zip(CHANNELS.iter().cycle()) {
            levels.add(*channel, &[*sample]);
        }
    }
    Ok(())
}

/// Returns whether the goal was met. If not, the settings are as before. The lamp is left on.
pub async fn run(camera: &mut Camera) -> bool {
    let Camera { scanner, afe, lamp } = camera;
    let capture = async |_: &mut _, light, levels: &mut _| look(scanner, lamp, light, levels).await;
    let found = afe.calibrate(GOAL, capture).await;
    lamp.set_high();
    found.is_ok()
}
