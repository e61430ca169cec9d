//! From all the elements of a sensor's line to the active ones, and the black level beside them.

use std::ops::Range;

use afe_codegen::model::Sensor;
use afe_codegen::timing::{Hookup, Inputs};
use afe_runtime::describe::pixel::{Region, Role, Shows};

/// A sensor's line.
pub struct Elements {
    pub count: usize,
    pub active: Range<usize>,
    /// The shielded elements, or why they cannot give a black level.
    pub black: Result<Range<usize>, String>,
    /// Whether light lowers the codes.
    pub is_negative: bool,
    /// If only the odd or only the even pixels are wired, the first of them: 0 or 1.
    pub half: Option<usize>,
}

fn black(hookup: &Hookup<'_>, sensor: &Sensor<'_>) -> Result<Range<usize>, String> {
    let signals = hookup
        .part
        .pixel_side
        .iter()
        .flat_map(|side| side.timing.waves.signals);
    let mut roles = signals.map(|signal| signal.shape(&hookup.situation()).role);
    if roles.any(|role| role == Role::During(Region::Readout)) {
        let title = hookup.part.title();
        return Err(format!(
            "the {title} has its bus off for the shielded elements"
        ));
    }
    // The settings say which way light moves the codes, so they must be ones that can work.
    hookup.check_sampling().map_err(|unfit| unfit.to_string())?;
    let shielded = sensor.sensor.shielded();
    shielded.ok_or_else(|| format!("the {} has no shielded elements", sensor.title()))
}

impl Elements {
    pub fn new(hookup: &Hookup<'_>, sensor: &Sensor<'_>, inputs: &Inputs<'_>) -> Self {
        let half = match inputs.wired[..] {
            [only] if only.output.shows == Shows::Odd => Some(0),
            [only] if only.output.shows == Shows::Even => Some(1),
            _ => None,
        };
        Self {
            count: sensor.sensor.elements(),
            active: sensor.sensor.active(),
            black: black(hookup, sensor),
            is_negative: hookup.is_negative(),
            half,
        }
    }
}

/// Cuts lines down to their active elements as they come. With no sensor it leaves them whole.
pub struct Trimmer<'e> {
    elements: Option<&'e Elements>,
    /// The samples in an element: one for each wired output.
    samples: usize,
    /// For each line that was last trimmed, the black level of each output.
    blacks: Vec<u16>,
    /// For each output, the sum of all black levels so far; and the lines that they are of.
    sums: Vec<u64>,
    lines: u64,
}

impl<'e> Trimmer<'e> {
    pub fn new(elements: Option<&'e Elements>, samples: usize) -> Self {
        Self {
            elements,
            samples,
            blacks: Vec::new(),
            sums: vec![0; samples],
            lines: 0,
        }
    }

    /// The pixels that are left of a line of so many.
    pub fn width(&self, whole: usize) -> usize {
        self.elements
            .map_or(whole, |elements| elements.active.len())
    }

    fn measure_black(&mut self, line: &[u16], black: &Range<usize>) {
        let shielded = &line[black.start * self.samples..black.end * self.samples];
        let count = black.len() as u64;
        for (output, total) in self.sums.iter_mut().enumerate() {
            let own = shielded[output..].iter().step_by(self.samples);
            let mean = (own.map(|sample| u64::from(*sample)).sum::<u64>() + count / 2) / count;
            self.blacks.push(mean as u16);
            *total += mean;
        }
        self.lines += 1;
    }

    /// Moves the active elements of some whole lines together, and returns them.
    pub fn trim<'l>(&mut self, lines: &'l mut [u16]) -> &'l mut [u16] {
        let Some(elements) = self.elements else {
            return lines;
        };
        let whole = elements.count * self.samples;
        let kept = elements.active.len() * self.samples;
        let count = lines.len() / whole;
        self.blacks.clear();
        for number in 0..count {
            let start = number * whole;
            if let Ok(black) = &elements.black {
                self.measure_black(&lines[start..], black);
            }
            let first = start + elements.active.start * self.samples;
            lines.copy_within(first..first + kept, number * kept);
        }
        &mut lines[..count * kept]
    }

    /// The mean black level of each output; none if there is no such level.
    pub fn mean_black(&self) -> Vec<u16> {
        let mean = |sum: &u64| Some((sum + self.lines / 2).checked_div(self.lines)? as u16);
        self.sums.iter().filter_map(mean).collect()
    }

    /// Brings the black of the lines that were last trimmed to a level for each output, with light
    /// above it. No code goes past `top`.
    pub fn set_black(&self, lines: &mut [u16], levels: &[u16], top: u16) {
        let Some(elements) = self.elements else {
            return;
        };
        let sign = if elements.is_negative { -1 } else { 1 };
        let lines = lines.chunks_exact_mut(elements.active.len() * self.samples);
        for (line, blacks) in lines.zip(self.blacks.chunks_exact(self.samples)) {
            for element in line.chunks_exact_mut(self.samples) {
                for ((sample, black), level) in element.iter_mut().zip(blacks).zip(levels) {
                    let light = sign * (i32::from(*sample) - i32::from(*black));
                    *sample = (i32::from(*level) + light).clamp(0, top.into()) as u16;
                }
            }
        }
    }
}
