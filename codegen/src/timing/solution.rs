//! A schedule, with what there is to say and to draw of it.

use super::draft::Taken;
use super::line::{Layout, Line};
use super::margin::Margin;
use super::pairing::Pairing;
use super::pixel::Pixel;
use super::schedule::Schedule;
use super::train::Train;

/// What a diagram shows besides the signals. Times are in picoseconds from the start of a pattern,
/// and come again with each pixel.
#[derive(Clone, Debug, Default)]
pub struct Landmarks {
    pub reference: Option<i128>,
    pub video: i128,
    /// The events that open and close the sensor's window for each of those samples.
    pub reference_window: Option<(i128, i128)>,
    pub video_window: Option<(i128, i128)>,
    /// When each word of that pixel begins, and when it is read.
    pub words: Vec<(i128, i128)>,
    /// By how much all of these are later for element 0, from the start of the line.
    pub first_element: i128,
}

/// A schedule, and what there is to say of it.
#[derive(Clone, Debug)]
pub struct Solution {
    pub schedule: Schedule,
    pub layout: Layout,
    pub line_ticks: i64,
    pub exposure_ticks: i64,
    pub landmarks: Landmarks,
    /// For each end of each limit, its tightest place.
    pub margins: Vec<Margin>,
    /// The advice that would have cost a tick.
    pub dropped: Vec<String>,
    /// Where the result is not quite what was asked for.
    pub warnings: Vec<String>,
}

fn landmarks(pixel: &Pixel, line: &Line, hz: u32) -> Landmarks {
    let hz = i128::from(hz);
    let picos = |train: Train| train.time(hz).div_euclid(hz);
    let tick = |tick: i64| picos(Train::ZERO.later(tick));
    let window = |taken: Taken| taken.window.map(|(from, to)| (picos(from), picos(to)));
    let words = pixel.changes.iter().zip(&pixel.reads);
    Landmarks {
        reference: pixel.reference.map(|taken| picos(taken.at)),
        video: picos(pixel.video.at),
        reference_window: pixel.reference.and_then(window),
        video_window: window(pixel.video),
        words: words
            .map(|(change, read)| (picos(*change), tick(*read)))
            .collect(),
        first_element: tick(line.shift),
    }
}

/// Of the places of each limit, the tightest for each end.
fn tightest(all: impl Iterator<Item = Margin>) -> Vec<Margin> {
    let mut kept: Vec<Margin> = Vec::new();
    for margin in all {
        let is_same = |one: &&mut Margin| {
            let has_two_sides = one.is_sample() || one.is_read();
            let same_side =
                one.is_max == margin.is_max && (!has_two_sides || one.what == margin.what);
            one.name == margin.name && one.owner == margin.owner && same_side
        };
        match kept.iter_mut().find(is_same) {
            Some(known) if margin.margin < known.margin => *known = margin,
            Some(_) => {}
            None => kept.push(margin),
        }
    }
    kept
}

impl Solution {
    pub(super) fn new(pairing: &Pairing<'_>, pixel: Pixel, line: Line, hz: u32) -> Self {
        let margins = pixel.margins.iter().chain(&line.margins).cloned();
        Self {
            schedule: Schedule::new(pairing, &pixel, &line, hz),
            landmarks: landmarks(&pixel, &line, hz),
            margins: tightest(margins),
            dropped: [pixel.dropped, line.dropped].concat(),
            layout: line.layout,
            line_ticks: line.ticks,
            exposure_ticks: line.exposure,
            warnings: Vec::new(),
        }
    }
}
