//! A modelled sensor: the voltage that it gives for each element of a picture.

use std::boxed::Box;
use std::vec::Vec;

use crate::color::Color;
use crate::describe::pixel::{Polarity, Role, Sensor, Shows};
use crate::sim::random::Random;
use crate::sim::watch::{Element, SENSOR_BIT, Taken};
use crate::units::Voltage;

/// How far the reference level of a sensor that has one wanders, in microvolts either way. It is
/// no sensor's figure: it only makes pixels wrong where that level is not sampled.
const RESET_NOISE: i32 = 10_000;

/// A place in the picture that a modelled sensor looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spot {
    /// The pixel along the line, among the active ones of all outputs.
    pub x: usize,
    /// The row. The sensor moves on by one with each line, or with each turn of all its lamps.
    pub y: usize,
    /// The colour of the sensor's row or lamp, if it has any.
    pub color: Option<Color>,
}

/// The signal that each spot gives: above zero for light, whichever way the output moves.
pub type Picture<'a> = Box<dyn FnMut(Spot) -> Voltage + 'a>;

/// A sensor, and the part's inputs that its outputs go to.
pub struct Imager<'a> {
    pub sensor: &'static Sensor<'static>,
    /// The index of each output that is wired, and of its channel.
    wires: Vec<(usize, usize)>,
    picture: Picture<'a>,
    /// The lamp that has been lit since this line began, and in the two lines before.
    lamps: [Option<Color>; 3],
    lines: usize,
    noise: Random,
}

impl<'a> Imager<'a> {
    pub fn new(
        sensor: &'static Sensor<'static>,
        wires: Vec<(usize, usize)>,
        picture: Picture<'a>,
    ) -> Self {
        Self {
            sensor,
            wires,
            picture,
            lamps: [None; 3],
            lines: 0,
            noise: Random(3),
        }
    }

    /// Notes which lamp is lit.
    pub fn see(&mut self, levels: u32) {
        for (bit, signal) in (SENSOR_BIT..).zip(self.sensor.waves.signals) {
            for shape in signal.cases.iter().map(|case| case.value) {
                let is_on = (levels >> bit & 1 != 0) != shape.idle.is_high();
                if let (Role::Lamp(color), true) = (shape.role, is_on) {
                    self.lamps[0] = Some(color);
                }
            }
        }
    }

    /// Counts lines from the start again.
    pub fn restart(&mut self) {
        self.lamps = [None; 3];
        self.lines = 0;
    }

    pub fn begin_line(&mut self) {
        self.lamps = [None, self.lamps[0], self.lamps[1]];
        self.lines += 1;
    }

    /// `None` where an element sees no light.
    fn spot(&self, shows: Shows, element: Element) -> Option<Spot> {
        let active = self.sensor.active();
        if !active.contains(&element.index) {
            return None;
        }
        let mut spot = Spot {
            x: element.index - active.start,
            y: element.line,
            color: None,
        };
        match shows {
            Shows::All => {}
            Shows::Odd => spot.x *= 2,
            Shows::Even => spot.x = 2 * spot.x + 1,
            Shows::Segment(number) => spot.x += usize::from(number) * active.len(),
            Shows::Row(color) => {
                let behind = color as usize * usize::from(self.sensor.row_distance);
                spot.y = spot.y.checked_sub(behind)?;
                spot.color = Some(color);
            }
        }
        if let Some(row) = spot.y.checked_div(self.sensor.lamps().count()) {
            // A line shows the light of the line before it.
            let lit = self.lamps.get(self.lines - element.line)?;
            spot.color = Some((*lit)?);
            spot.y = row;
        }
        Some(spot)
    }

    fn level(&mut self, shows: Shows, element: Option<Element>) -> i64 {
        let spot = element.and_then(|element| self.spot(shows, element));
        spot.map_or(0, |spot| (self.picture)(spot).micro())
    }

    /// The output on a channel's input. One that is wired alone serves a part that samples one
    /// input, whatever channel's gain it is given.
    fn output_on(&self, channel: usize, samples_one: bool) -> Option<Shows> {
        let (output, _) = match self.wires[..] {
            [only] if samples_one => only,
            _ => *self.wires.iter().find(|(_, own)| *own == channel)?,
        };
        Some(self.sensor.outputs.get(output)?.shows)
    }

    /// How far a channel's input rose from the one sample to the other, in microvolts.
    ///
    /// A video sample outside its window finds no signal. A reference sample outside its own finds
    /// the last element.
    pub fn rise(
        &mut self,
        channel: usize,
        samples_one: bool,
        reference: Option<Taken>,
        video: Taken,
    ) -> i64 {
        let Some(shows) = self.output_on(channel, samples_one) else {
            return 0;
        };
        let light = self.level(shows, video.element.filter(|_| video.is_inside));
        let base = match reference {
            Some(taken) if taken.is_inside => 0,
            Some(taken) => self.level(shows, taken.element),
            None if self.sensor.reference.is_none() => 0,
            None => self.noise.between(-RESET_NOISE, RESET_NOISE).into(),
        };
        match self.sensor.polarity {
            Polarity::Positive => light.saturating_sub(base),
            Polarity::Negative => base.saturating_sub(light),
        }
    }
}
