//! The words that the host takes off the bus, and the samples that it wants of them.

use crate::timing::{Solved, Unfit};

/// The buses of the AFEs, side by side in one word.
#[derive(Clone, Debug)]
pub struct Lanes {
    pub afes: usize,
    /// The bits from one AFE's bus to the next.
    pub spacing: usize,
    /// The bits from the first AFE's lowest to the last one's highest.
    pub pins: usize,
    /// For each sample of an element, its AFE and its place in a pixel of that.
    pub sources: Vec<(usize, usize)>,
    /// The words in an element, and the elements in a line.
    pub words: usize,
    pub elements: usize,
}

impl Lanes {
    pub fn new(solved: &Solved<'_>) -> Result<Self, Unfit> {
        let pairing = &solved.pairing;
        let inputs = &pairing.inputs;
        let layout = &pairing.hookup.output_mode().layout;
        let spacing = inputs.spacing(&pairing.hookup)?;
        let sources = if inputs.wired.is_empty() {
            let of_afe = |afe| (0..layout.starts.len()).map(move |place| (afe, place));
            (0..inputs.afes).flat_map(of_afe).collect()
        } else {
            inputs
                .wired
                .iter()
                .map(|one| (one.afe, one.place))
                .collect()
        };
        Ok(Self {
            afes: inputs.afes,
            spacing,
            pins: (inputs.afes - 1) * spacing + usize::from(layout.pins),
            sources,
            words: layout.words.into(),
            elements: solved.solution.layout.read.len(),
        })
    }

    /// The bits of the integer that holds a word.
    pub fn word_bits(&self) -> usize {
        if self.pins > 8 { 16 } else { 8 }
    }

    pub fn line_words(&self) -> usize {
        self.words * self.elements
    }

    pub fn line_samples(&self) -> usize {
        self.sources.len() * self.elements
    }
}
