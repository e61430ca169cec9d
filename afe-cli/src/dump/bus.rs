//! A part's pixel bus, as one mode and its settings make it.

use afe_codegen::model::Part;
use afe_codegen::number::Fraction;
use afe_runtime::describe::Mode;
use anyhow::{Context, Result};

use super::colors::Colors;
use crate::settings::Settings;

/// A part in one mode, with its settings.
pub struct Bus<'p> {
    pub part: &'p Part<'p>,
    pub mode: &'p Mode<'p>,
    pub settings: Settings<'p>,
    pub colors: Colors,
    /// The words in a cycle of the bus's clock.
    pub words_per_cycle: Fraction,
    latency: Option<usize>,
}

impl<'p> Bus<'p> {
    /// Refuses assignments that would take the part out of the mode.
    pub fn new(part: &'p Part<'p>, mode_index: usize, assignments: &[String]) -> Result<Self> {
        let mode = &part.chip.modes[mode_index];
        let described = &part.modes[mode_index];
        let settings = Settings::new(part, Some(mode_index), assignments)?;
        // Other rules are about the analog side, and leave the words as they are.
        settings.check_rules(|rule| described.select.contains(&rule))?;
        Ok(Self {
            part,
            mode,
            colors: Colors::new(mode, &settings),
            words_per_cycle: described.words_per_cycle,
            latency: part.chip.latency(&settings.image, mode_index),
            settings,
        })
    }

    /// The words by which the pipeline delays a pixel.
    pub fn latency(&self) -> Result<usize> {
        self.latency.with_context(|| {
            let title = self.part.title();
            format!("the latency of the {title} is unknown; give the number of words")
        })
    }

    pub fn words_in_pixel(&self) -> usize {
        usize::from(self.mode.layout.words)
    }

    pub fn samples_in_pixel(&self) -> usize {
        self.mode.layout.starts.len()
    }

    /// The highest code that the mode can carry.
    pub fn top_code(&self) -> u16 {
        let pieces = self.mode.layout.pieces.iter();
        pieces.fold(0, |code, piece| code | piece.take(u16::MAX) as u16)
    }

    /// The pins that carry a bit of a sample in some word.
    pub fn used_pins(&self) -> Vec<usize> {
        let layout = &self.mode.layout;
        let pieces = layout.pieces.iter();
        let used = pieces.fold(0, |used, piece| used | piece.place(u32::MAX));
        (0..usize::from(layout.pins))
            .filter(|pin| used >> pin & 1 != 0)
            .collect()
    }
}
