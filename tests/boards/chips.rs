//! The model of a part and its sensor, on the numbered pins of a host.

use std::fs;

use afe_runtime::part::{Mode, Part};
use afe_runtime::port::Table;
use afe_runtime::sim::{Model, PixelSide, Spot, Violation, vcd};
use afe_runtime::units::Voltage;
use afe_runtime::{Color, decode::Word};
use embedded_hal::{delay::DelayNs, digital::OutputPin};

use crate::run::{afe_in, root};

/// What a host is wired to. The part's type is left out, so that the emulators are compiled once.
pub struct Chips {
    pub set: Box<dyn FnMut(u32)>,
    pub read: Box<dyn Fn() -> u16>,
    pub wait: Box<dyn Fn(u32)>,
    pub check: Box<dyn Fn() -> Result<(), Violation>>,
}

impl Chips {
    /// `inverted` has a bit for each pin with an inverting driver.
    pub fn new<P: Part, D: Mode<P> + 'static>(
        model: &'static Model<P>,
        side: PixelSide<'static, P, D>,
        outputs: &[(&'static str, u8)],
        inverted: u32,
    ) -> Self {
        let side = &*Box::leak(Box::new(side));
        let mut pins = Vec::new();
        for (name, bit) in outputs.iter().filter(|(name, _)| *name != "STEP") {
            let pin = side.pin(name).or_else(|_| side.sensor_pin(name));
            pins.push((*bit, pin.unwrap()));
        }
        let mut last = None;
        let set = move |levels: u32| {
            let changed = last.replace(levels).map_or(u32::MAX, |last| last ^ levels);
            for (bit, pin) in pins.iter_mut().filter(|(bit, _)| changed >> bit & 1 != 0) {
                let high = (levels ^ inverted) >> *bit & 1 != 0;
                pin.set_state(high.into()).unwrap();
            }
        };
        Self {
            set: Box::new(set),
            read: Box::new(|| side.read().widen()),
            wait: Box::new(|nanos| model.delay().delay_ns(nanos)),
            check: Box::new(|| side.check()),
        }
    }
}

/// The model for a generated board, and its chips. The sensor shows a picture.
macro_rules! chips {
    ($board:ident, $sensor:ident, [$($output:literal => $channel:expr),*], $inverted:expr, $picture:expr) => {{
        let model = &*Box::leak(Box::new(afe_runtime::sim::Model::new($board::CLOCKS)));
        let inputs = [$(($output, $board::part::Channel::ALL[$channel])),*];
        let mut side = model.pixel_side::<$board::Mode>();
        if stringify!($board) == "with_lm9823" {
            side = side.with_latency(9);
        }
        let side = side.with_sensor($sensor::SENSOR, &inputs, $picture).unwrap();
        (model, $crate::chips::Chips::new(model, side, &$board::OUTPUTS, $inverted))
    }};
}

/// One of four shades, in no order. The chart has no pixel as dark as a dummy.
pub fn shade(x: usize, y: usize, color: Option<Color>) -> usize {
    let place = x + 20_011 * y + 7_001 * color.map_or(0, |color| color as usize);
    1 + ((place as u32).wrapping_mul(2_654_435_761) >> 13) as usize % 4
}

pub fn chart(millivolts: i32) -> impl Fn(Spot) -> Voltage {
    move |at| Voltage::from_milli(millivolts * shade(at.x, at.y, at.color) as i32)
}

/// Each tick of some lines of a table, with whether it reads the bus.
pub fn played<V: Copy + Into<u32>>(
    table: Table<V>,
    lines: std::ops::Range<u32>,
    added_pixels: u32,
) -> Vec<(u32, bool)> {
    let mut ticks = Vec::new();
    for run in lines.flat_map(|number| table.line(number, added_pixels)) {
        let tick = |(at, value): (u16, &V)| ((*value).into(), run.reads.contains(&at));
        let once: Vec<_> = (0..).zip(run.values).map(tick).collect();
        ticks.extend(once.repeat(run.repeats as usize));
    }
    ticks
}

/// Where some ticks are among the levels that a host gave.
pub fn find(levels: &[u32], ticks: &[(u32, bool)]) -> Option<usize> {
    let is_match = |window: &[u32]| window.iter().zip(ticks).all(|(one, other)| *one == other.0);
    levels.windows(ticks.len()).position(is_match)
}

/// Has `afe trace` look at the levels of some pins, each with its time in picoseconds. They must
/// break no limit. Returns the frames.
pub fn assert_traced(
    yaml: &str,
    pins: &[(&str, u8)],
    changes: impl Iterator<Item = (u64, u32)>,
) -> Vec<serde_json::Value> {
    let name_of = |bit: u8| Some(pins.iter().find(|pin| pin.1 == bit)?.0);
    let mut text = String::new();
    let mut writer = vcd::Writer::counting("1 ps", &mut text, "host", (0..32).map(name_of));
    for (time, levels) in changes {
        writer.levels(&mut text, time, levels);
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("pins.vcd"), text).unwrap();
    let yaml = root().join(yaml);
    let traced = afe_in(
        &folder,
        &format!("trace {} pins.vcd --json", yaml.display()),
    )
    .json();
    assert_eq!(traced["problems"], serde_json::json!([]));
    let margins = traced["margins"].as_array().unwrap();
    assert!(
        margins.iter().any(|one| one["limit"] == "video"),
        "{margins:?}"
    );
    traced["frames"].as_array().unwrap().clone()
}
