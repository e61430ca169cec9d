//! The pixel side, as a test makes and clocks it.

use core::cell::RefCell;
use core::fmt;
use core::marker::PhantomData;
use std::boxed::Box;
use std::vec::Vec;

use embedded_hal::digital;

use super::imager::{Imager, Spot};
use super::state::State;
use crate::describe::pixel::Waves;
use crate::part::{Mode, Part};
use crate::sensor::Sensor;
use crate::sim::board::Wire;
use crate::sim::model::Model;
use crate::sim::violation::{Injected, Violation};
use crate::sim::watch::SENSOR_BIT;
use crate::units::Voltage;
use crate::word::Word;

/// A name is not that of a pin of the part or the sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoSuchPin {
    /// That name.
    pub name: &'static str,
}

impl fmt::Display for NoSuchPin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the descriptions have no pixel-side pin `{}`", self.name)
    }
}

impl core::error::Error for NoSuchPin {}

/// The pixel side of a [`Model`] in the mode `D`, from [`Model::pixel_side`].
///
/// It runs on the model's time. Pins that are set with no delay between them change together.
pub struct PixelSide<'a, P: Part, D> {
    model: &'a Model<P>,
    state: RefCell<State<'a, P>>,
    mode: PhantomData<D>,
}

/// A pin of the host that clocks the part or its sensor.
pub struct PixelPin<'s, 'a, P: Part> {
    model: &'a Model<P>,
    state: &'s RefCell<State<'a, P>>,
    bit: u32,
    /// Whether it is also the pin that frees shared serial pins.
    is_gate: bool,
}

impl<P: Part> Model<P> {
    /// The pins that clock pixels in the mode `D`, and the bus that carries them. With no sensor,
    /// the inputs are at 0 V.
    pub fn pixel_side<D: Mode<P>>(&self) -> PixelSide<'_, P, D> {
        PixelSide {
            model: self,
            state: RefCell::new(State::new(D::INDEX)),
            mode: PhantomData,
        }
    }
}

/// The bit of a signal, and its level between pulses.
fn find(waves: &Waves<'_>, base: u32, name: &str) -> Option<(u32, bool)> {
    let (bit, signal) = (base..)
        .zip(waves.signals)
        .find(|(_, one)| one.name == name)?;
    Some((bit, signal.cases.first()?.value.idle.is_high()))
}

impl<'a, P: Part, D: Mode<P>> PixelSide<'a, P, D> {
    /// Adds a sensor. `inputs` has the outputs that are wired, each with its channel. `picture`
    /// gives the signal for a spot: above zero for light, whichever way the outputs move.
    ///
    /// # Errors
    /// If the sensor has no such output.
    pub fn with_sensor(
        mut self,
        sensor: Sensor,
        inputs: &[(&'static str, P::Channel)],
        picture: impl FnMut(Spot) -> Voltage + 'a,
    ) -> Result<Self, NoSuchPin> {
        let mut wires = Vec::new();
        for &(name, channel) in inputs {
            let output = sensor.0.outputs.iter().position(|one| one.name == name);
            let channel = P::CHANNELS.iter().position(|one| *one == channel);
            wires.push((output.ok_or(NoSuchPin { name })?, channel.unwrap_or(0)));
        }
        self.state.get_mut().imager = Some(Imager::new(sensor.0, wires, Box::new(picture)));
        Ok(self)
    }

    /// Gives the latency in words, for a part whose description does not know it.
    #[must_use]
    pub fn with_latency(mut self, words: usize) -> Self {
        self.state.get_mut().latency = Some(words);
        self
    }

    /// A pin of the part, by its name in the description. Limits are checked among the pins that
    /// have been taken, from the levels that they are first given.
    ///
    /// # Errors
    /// If the part has no such pin.
    pub fn pin(&self, name: &'static str) -> Result<PixelPin<'_, 'a, P>, NoSuchPin> {
        let found = P::TIMING.and_then(|timing| find(&timing.waves, 0, name));
        let port = &P::CHIP.port;
        let has_gate = port.sharing.is_some_and(|sharing| sharing.gate.is_some());
        self.take(name, found, has_gate && name == port.pins.gate)
    }

    /// As [`Self::pin`], for a pin of the sensor.
    ///
    /// # Errors
    /// If there is no sensor, or it has no such pin.
    pub fn sensor_pin(&self, name: &'static str) -> Result<PixelPin<'_, 'a, P>, NoSuchPin> {
        let sensor = self.state.borrow().imager.as_ref().map(|one| one.sensor);
        let found = sensor.and_then(|sensor| find(&sensor.waves, SENSOR_BIT, name));
        self.take(name, found, false)
    }

    fn take(
        &self,
        name: &'static str,
        found: Option<(u32, bool)>,
        is_gate: bool,
    ) -> Result<PixelPin<'_, 'a, P>, NoSuchPin> {
        let (bit, idles_high) = found.ok_or(NoSuchPin { name })?;
        let mut state = self.state.borrow_mut();
        if state.present >> bit & 1 == 0 {
            state.present |= 1 << bit;
            state.levels |= u32::from(idles_high) << bit;
        }
        Ok(PixelPin {
            model: self.model,
            state: &self.state,
            bit,
            is_gate,
        })
    }

    /// The word on the bus now. It is junk where the bus carries no pixel, and so are unused pins.
    ///
    /// A read while the word is changing is a [`Violation`]. One at the very time of the edge
    /// that changes it still gives the old word.
    pub fn read(&self) -> D::Word {
        let mut state = self.state.borrow_mut();
        Word::narrow(self.model.with(|board| state.read(board)))
    }

    /// As [`Model::check`], once the chip has seen the last changes of the pins.
    ///
    /// # Errors
    /// The first violation since the last check.
    pub fn check(&self) -> Result<(), Violation> {
        let mut state = self.state.borrow_mut();
        self.model.with(|board| state.catch_up(board));
        self.model.check()
    }
}

impl<P: Part, D> fmt::Debug for PixelSide<'_, P, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PixelSide").finish_non_exhaustive()
    }
}

impl<P: Part> fmt::Debug for PixelPin<'_, '_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PixelPin").finish_non_exhaustive()
    }
}

impl<P: Part> digital::ErrorType for PixelPin<'_, '_, P> {
    type Error = Injected;
}

impl<P: Part> digital::OutputPin for PixelPin<'_, '_, P> {
    fn set_low(&mut self) -> Result<(), Injected> {
        self.set_state(digital::PinState::Low)
    }

    fn set_high(&mut self) -> Result<(), Injected> {
        self.set_state(digital::PinState::High)
    }

    fn set_state(&mut self, level: digital::PinState) -> Result<(), Injected> {
        let high = bool::from(level);
        let mut state = self.state.borrow_mut();
        self.model.step(|board| {
            state.set(board, self.bit, high);
            if self.is_gate {
                board.set(Wire::Gate, high);
            }
        })
    }
}
