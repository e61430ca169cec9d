//! A board, as far as it can be checked without its part and its sensor. Times are in picoseconds.

use super::named::Named;
use crate::diagnostic::{At, Span};
use crate::syntax::{Assumption, Host};

/// What drives a signal.
#[derive(Clone, Debug)]
pub enum Drive {
    /// A pin of the host.
    Host {
        /// Its number, if the board gives one.
        pin: Option<At<u16>>,
        /// Whether a driver inverts it.
        inverts: bool,
    },
    /// Nothing: it is tied high, or else low.
    Tied(bool),
    /// Another signal.
    From { signal: At<String>, inverts: bool },
}

/// How one signal gets to its chip.
#[derive(Clone, Debug)]
pub struct Wire {
    pub name: At<String>,
    pub drive: Drive,
    pub delay: i64,
    /// How much longer or shorter the delay may be.
    pub spread: i64,
}

/// How the pixel bus gets to the host.
#[derive(Clone, Debug, Default)]
pub struct BoardBus {
    /// For each AFE, the host's pin for its lowest bit; none if they are to be chosen.
    pub pins: Vec<At<u16>>,
    pub setup: i64,
    pub hold: i64,
    /// In place of the part's figure.
    pub valid_after: Option<i64>,
    /// In words, in place of the part's figure.
    pub latency: Option<u32>,
}

/// All that a board says beyond which chips it has. The default is a board that says nothing.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    /// Each wired output of the sensor, and the channel that it goes to.
    pub inputs: Vec<(At<String>, At<String>)>,
    pub inverts_video: bool,
    pub settling: i64,
    /// With no sensor, the pixels in a line and the AFEs.
    pub pixels: Option<u32>,
    pub afes: Option<u8>,
    pub margin: i64,
    pub wires: Vec<Wire>,
    pub bus: BoardBus,
    pub step: Option<StepPin>,
    /// By default a Pico.
    pub host: Option<Host>,
    pub places: Places,
}

impl Wiring {
    pub fn has_pico(&self) -> bool {
        matches!(self.host, None | Some(Host::Pico))
    }
}

/// A pin that is high at the start of each line.
#[derive(Clone, Debug)]
pub struct StepPin {
    pub pin: Option<At<u16>>,
    pub width: At<i64>,
}

/// Where the board's file gives the figures that can rule out every waveform.
#[derive(Clone, Copy, Debug, Default)]
pub struct Places {
    pub settling: Option<Span>,
    pub margin: Option<Span>,
    pub bus: Option<Span>,
}

/// One checked board.
#[derive(Clone, Debug)]
pub struct Board {
    /// The name in lower case.
    pub named: Named,
    /// A built-in name or a file.
    pub afe: At<String>,
    pub mode: Option<At<String>>,
    /// Each as `afe encode` takes it.
    pub settings: Vec<At<String>>,
    /// A built-in name or a file.
    pub sensor: Option<At<String>>,
    pub tick_hz: At<u32>,
    pub system_hz: Option<u32>,
    pub pixel_hz: Option<At<u32>>,
    pub exposure: Option<At<i64>>,
    pub wiring: Wiring,
    pub assumptions: Vec<Assumption>,
}
