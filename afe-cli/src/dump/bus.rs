//! A part's pixel bus, as one mode and its settings make it, and as a board wires it.

use afe_codegen::model::Part;
use afe_codegen::number::Fraction;
use afe_codegen::timing::{Hookup, Inputs, Unfit, WORD_PINS};
use afe_runtime::decode::{NOT_WIRED, Plan, Word};
use afe_runtime::describe::Mode;
use anyhow::{Context, Result, ensure};

use super::colors::Colors;
use super::elements::Elements;
use super::lanes::{Source, all_sources};
use super::view::View;
use afe_codegen::settings::Settings;

/// One or more parts in one mode, with their settings.
pub struct Bus<'p> {
    pub part: &'p Part<'p>,
    pub mode: &'p Mode<'p>,
    pub settings: Settings<'p>,
    /// The channel of each decoded sample.
    pub colors: Colors,
    pub view: View,
    /// The words in a cycle of the bus's clock.
    pub words_per_cycle: Fraction,
    latency: Option<usize>,
    /// The AFEs that share each word, and the bits from one's lane to the next.
    afes: usize,
    pub spacing: usize,
    /// For each sample of a decoded pixel.
    pub sources: Vec<Source>,
    /// The sensor's line, if there is a sensor.
    pub elements: Option<Elements>,
    /// The pixels in a line, if a sensor or a board gives them.
    pub width: Option<usize>,
    /// Whether there is a sensor or a board, with which a dump begins with the latency.
    pub is_wired: bool,
}

impl<'p> Bus<'p> {
    /// Refuses settings that take the part out of the mode.
    pub fn new(part: &'p Part<'p>, mode_index: usize, settings: Settings<'p>) -> Result<Self> {
        let mode = &part.chip.modes[mode_index];
        let described = &part.modes[mode_index];
        // Other rules are about the analog side, and leave the words as they are.
        settings.check_rules(|rule| described.select.contains(&rule))?;
        let colors = Colors::new(mode, &settings);
        let view = if mode.has_segments {
            View::of_segments(mode.channels.len())
        } else {
            View::of_channels(colors.clone(), part.chip.channels)
        };
        Ok(Self {
            part,
            mode,
            view,
            colors,
            words_per_cycle: described.words_per_cycle,
            latency: part.chip.latency(&settings.image, mode_index),
            settings,
            afes: 1,
            spacing: 0,
            sources: all_sources(1, &mode.layout),
            elements: None,
            width: None,
            is_wired: false,
        })
    }

    /// The same on a board, or with a sensor.
    pub fn wired(mut self, hookup: &Hookup<'_>) -> Result<Self, Unfit> {
        let inputs = Inputs::new(hookup)?;
        self.is_wired = true;
        self.latency = hookup.latency();
        self.afes = inputs.afes;
        self.spacing = inputs.spacing(hookup)?;
        self.width = hookup.wiring.pixels.map(|pixels| pixels as usize);
        self.sources = all_sources(inputs.afes, &self.mode.layout);
        let mut lamps = 0;
        if let Some(sensor) = hookup.sensor {
            let wired = inputs.wired.iter();
            self.sources = wired
                .map(|one| Source {
                    afe: one.afe,
                    place: one.place,
                })
                .collect();
            self.view = View::of_sensor(sensor.sensor, &inputs.wired);
            self.elements = Some(Elements::new(hookup, sensor, &inputs));
            self.width = Some(sensor.sensor.elements());
            lamps = sensor.sensor.lamps().count();
        } else if self.mode.has_segments {
            self.view = View::of_segments(self.sources.len());
        } else if inputs.afes > 1 {
            let mut channels = self.mode.channels.to_vec();
            channels.sort_unstable();
            let name = |channel: &u8| self.part.chip.channels[usize::from(*channel)];
            let names: Vec<&str> = channels.iter().map(name).collect();
            let names = if names.is_empty() {
                &["code"][..]
            } else {
                &names
            };
            self.view = View::of_lanes(inputs.afes, names);
        } else {
            return Ok(self);
        }
        let places: Vec<usize> = self.sources.iter().map(|source| source.place).collect();
        self.colors = self.colors.picked(&places, lamps);
        Ok(self)
    }

    /// The words by which the pipeline delays a pixel.
    pub fn latency(&self) -> Result<usize> {
        self.latency.with_context(|| {
            let title = self.part.title();
            let help = if self.is_wired {
                Hookup::MEASURING_LATENCY
            } else {
                "give the number of words"
            };
            format!("the latency of the {title} is unknown; {help}")
        })
    }

    /// The decoder for words in which the first AFE's pin `n` is at bit `bits[n]`.
    pub fn plan<W: Word>(&self, bits: &[u8]) -> Result<Plan<W>> {
        // With the bytes of a word the other way round, the first AFE has the higher lane.
        let is_swapped = self.afes > 1 && bits.iter().all(|bit| *bit >= 8);
        ensure!(
            !is_swapped || self.spacing == 8,
            "with the high byte first, each AFE must have a byte of its own"
        );
        let lowest: Vec<u8> = bits
            .iter()
            .map(|bit| match *bit {
                NOT_WIRED => NOT_WIRED,
                bit => bit - 8 * u8::from(is_swapped),
            })
            .collect();
        let in_afe = self.mode.layout.starts.len();
        let place = |source: &Source| {
            let lane = if is_swapped {
                self.afes - 1 - source.afe
            } else {
                source.afe
            };
            (lane * in_afe + source.place) as u8
        };
        let order: Vec<u8> = self.sources.iter().map(place).collect();
        let all = Plan::new(&self.mode.layout, &lowest)?;
        Ok(all
            .side_by_side(self.afes as u8, self.spacing as u8)?
            .picking(&order)?)
    }

    /// The pins from the first AFE's lowest to the last one's highest.
    pub fn pins(&self) -> usize {
        (self.afes - 1) * self.spacing + usize::from(self.mode.layout.pins)
    }

    /// The bit of a word for each of those, from the `bits` of the first AFE.
    pub fn all_bits(&self, bits: &[u8]) -> Vec<u8> {
        let mut all = vec![0; self.pins()];
        for afe in 0..self.afes {
            for (own, bit) in all[afe * self.spacing..].iter_mut().zip(bits) {
                *own = match *bit {
                    NOT_WIRED => NOT_WIRED,
                    bit => (bit + (afe * self.spacing) as u8) % WORD_PINS as u8,
                };
            }
        }
        all
    }

    pub fn words_in_pixel(&self) -> usize {
        usize::from(self.mode.layout.words)
    }

    pub fn samples_in_pixel(&self) -> usize {
        self.sources.len()
    }

    /// For each sample of a pixel, how many come before it in a dump of whole samples. They come in
    /// the order of the bus; but with a sensor or several AFEs, as a board's decoder gives them.
    pub fn sample_turns(&self) -> Vec<u8> {
        let places = 0..self.samples_in_pixel();
        if self.elements.is_some() || self.afes > 1 {
            return places.map(|place| place as u8).collect();
        }
        let layout = &self.mode.layout;
        let time = |place: usize| (layout.starts[place], layout.lane(place));
        let turn = |place: usize| {
            places
                .clone()
                .filter(|one| time(*one) < time(place))
                .count()
        };
        places.clone().map(|place| turn(place) as u8).collect()
    }

    /// The highest code that the mode can carry.
    pub fn top_code(&self) -> u16 {
        self.mode.layout.present_bits()
    }

    /// The pins that carry a bit of a sample in some word.
    pub fn used_pins(&self) -> Vec<usize> {
        let layout = &self.mode.layout;
        let words = (0..self.words_in_pixel()).map(|index| layout.used_pins(index));
        let used = words.fold(0, |used, word| used | word);
        let lanes = (0..self.afes).map(|afe| used << (afe * self.spacing));
        let used = lanes.fold(0, |all, lane| all | lane);
        (0..self.pins())
            .filter(|pin| used >> pin & 1 != 0)
            .collect()
    }
}
