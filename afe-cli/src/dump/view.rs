//! What the samples of a dump are in a picture.

use afe_codegen::timing::Input;
use afe_runtime::Color;
use afe_runtime::describe::pixel::{Sensor, Shows};

use super::colors::Colors;

/// The colours of a picture, which with a sensor are not the part's channels.
pub struct View {
    /// Each number is a place in `names`.
    pub colors: Colors,
    pub names: Vec<String>,
    /// The pixels of a picture in one of the bus: an odd and an even one, or one of each segment.
    pub across: usize,
    /// Whether those are of segments, and so not neighbours.
    pub has_segments: bool,
    /// The lines by which each colour comes after the last.
    pub row_distance: i32,
}

impl View {
    /// With no sensor, the colours are the channels.
    pub fn of_channels(colors: Colors, names: &[&str]) -> Self {
        Self {
            colors,
            names: names.iter().map(|name| (*name).to_owned()).collect(),
            across: 1,
            has_segments: false,
            row_distance: 0,
        }
    }

    /// With no sensor, where each sample of a pixel is of another segment of the line.
    pub fn of_segments(count: usize) -> Self {
        Self {
            across: count,
            has_segments: true,
            ..Self::of_channels(Colors::Unknown, &["code"])
        }
    }

    /// For several AFEs with no sensor, each of which gives samples of these names.
    pub fn of_lanes(afes: usize, names: &[&str]) -> Self {
        let of_afe = |afe: usize| names.iter().map(move |name| format!("{name} {afe}"));
        let names: Vec<String> = (1..=afes).flat_map(of_afe).collect();
        Self {
            colors: Colors::Pixels((0..names.len()).collect()),
            names,
            across: 1,
            has_segments: false,
            row_distance: 0,
        }
    }

    /// `wired` is in the order of a picture.
    pub fn of_sensor(sensor: &Sensor<'_>, wired: &[Input<'_>]) -> Self {
        let color_of = |input: &Input<'_>| match input.output.shows {
            Shows::Row(color) => Some(color as usize),
            _ => None,
        };
        let rows: Vec<usize> = wired.iter().filter_map(color_of).collect();
        let lamps: Vec<usize> = sensor.lamps().map(|color| color as usize).collect();
        let rows_apart = match rows[..] {
            [first, second, ..] => second - first,
            _ => 0,
        };
        let across = if rows.is_empty() { wired.len() } else { 1 };
        let colors = if !rows.is_empty() {
            Colors::Pixels(rows)
        } else if !lamps.is_empty() {
            Colors::Lines(lamps)
        } else {
            Colors::Unknown
        };
        let names = [Color::Red, Color::Green, Color::Blue].map(Color::name);
        Self {
            across,
            has_segments: sensor.has_segments(),
            row_distance: i32::from(sensor.row_distance) * rows_apart as i32,
            ..Self::of_channels(colors, &names)
        }
    }
}
