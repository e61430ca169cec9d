//! The figures from which the input coupling capacitors are sized.

use afe_runtime::describe::Test;

/// What decides the size of the coupling capacitors, in ohms, amperes, volts and farads.
#[derive(Clone, Debug)]
pub struct Coupling<'a> {
    /// The highest resistance of the clamp switch.
    pub clamp_resistance: f64,
    pub modes: Vec<ClampMode<'a>>,
}

/// One way of clamping the input.
#[derive(Clone, Debug)]
pub struct ClampMode<'a> {
    pub name: String,
    /// The settings that select it.
    pub when: &'a [Test<'a>],
    /// The first whose settings hold counts.
    pub widths: Vec<ClampWidth<'a>>,
    /// Whether the input is clamped in every pixel, and not once a line.
    pub every_pixel: bool,
    /// The input's leakage current.
    pub leakage: Option<f64>,
    /// The sampling capacitor and the swing.
    pub sampling: Option<(f64, f64)>,
    /// How far the input may drift along a line.
    pub droop: Option<f64>,
    /// How close to the clamp level the input must settle.
    pub error: Option<f64>,
    /// The smallest capacitor that the datasheet advises.
    pub min: Option<f64>,
}

/// How long the clamp closes in a pixel, under some settings.
#[derive(Clone, Copy, Debug)]
pub struct ClampWidth<'a> {
    pub when: &'a [Test<'a>],
    pub time: ClampTime,
    /// Whether `time` is that for which the clamp is open, and it is closed for the rest.
    pub is_open: bool,
}

/// A time within a pixel, in the unit that the description gives it in.
#[derive(Clone, Copy, Debug)]
pub enum ClampTime {
    Seconds(f64),
    /// Of the bus's clock.
    Cycles(f64),
    Pixels(f64),
}
