//! A hookup with its waveform and its pins.

use super::blame::solve;
use super::hookup::Hookup;
use super::pairing::Pairing;
use super::pins::Connection;
use super::solution::Solution;
use super::solve::Rates;
use super::unfit::Unfit;

/// A schedule, and all that goes with it.
#[derive(Debug)]
pub struct Solved<'a> {
    pub pairing: Pairing<'a>,
    pub solution: Solution,
    pub connections: Vec<Connection>,
}

impl<'a> Solved<'a> {
    pub fn new(hookup: Hookup<'a>, rates: Rates) -> Result<Self, Unfit> {
        let pairing = Pairing::new(hookup)?;
        Ok(Self {
            connections: pairing.connections()?,
            solution: solve(&pairing, rates)?,
            pairing,
        })
    }

    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.pairing.warnings.iter().chain(&self.solution.warnings)
    }

    /// The row of the wiring table with this name, unless it takes no pin.
    pub fn connection(&self, name: &str) -> Option<&Connection> {
        let mut all = self.connections.iter();
        all.find(|one| one.name == name && one.pins > 0 && !one.is_bus)
    }

    /// The rows for the AFEs' buses.
    pub fn buses(&self) -> impl Iterator<Item = &Connection> {
        self.connections.iter().filter(|one| one.is_bus)
    }
}
