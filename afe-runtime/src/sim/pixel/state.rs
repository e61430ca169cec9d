//! What the modelled chip does with the edges on its pixel pins.

use std::vec::Vec;

use super::imager::Imager;
use super::pipeline::{Found, Pipeline, Samples};
use crate::coding::ones;
use crate::describe::mode::Layout;
use crate::describe::pixel::{Bus, Force, Polarity, Region, Role, Situation, Timing};
use crate::part::Part;
use crate::sim::board::Board;
use crate::sim::bus::check_capture;
use crate::sim::random::Random;
use crate::sim::violation::Violation;
use crate::sim::watch::{Happening, Setup, Taken, Watch};
use crate::units::Voltage;

/// The pixel side of one chip.
pub struct State<'a, P: Part> {
    mode: usize,
    pub imager: Option<Imager<'a>>,
    /// In words. It replaces the description's.
    pub latency: Option<usize>,
    /// The signals whose pins have been handed out.
    pub present: u32,
    pub levels: u32,
    /// When they were set, if the chip has yet to see them.
    set_at: Option<i64>,
    seen_levels: u32,
    watch: Watch<'static>,
    /// The settings and the pins that `watch` was made for.
    watched: Option<(P::Image, u32)>,
    /// For each of its tallies, the breaks that have been reported.
    reported: Vec<u64>,
    pipeline: Pipeline,
    reference: Option<Taken>,
    /// Where the chip is in its colour sequence.
    line: usize,
    pixel: usize,
    junk: Random,
}

fn picos<P: Part>(board: &Board<P>) -> i64 {
    (board.now as i64).saturating_mul(1_000)
}

impl<P: Part> State<'_, P> {
    pub fn new(mode: usize) -> Self {
        Self {
            mode,
            imager: None,
            latency: None,
            present: 0,
            levels: 0,
            set_at: None,
            seen_levels: 0,
            watch: Watch::default(),
            watched: None,
            reported: Vec::new(),
            pipeline: Pipeline::default(),
            reference: None,
            line: 0,
            pixel: 0,
            junk: Random(4),
        }
    }

    fn situation<'b>(&self, board: &'b Board<P>) -> Situation<'b> {
        Situation {
            chip: P::CHIP,
            mode: self.mode,
            image: board.chip.image.as_ref(),
        }
    }

    fn layout(&self) -> &'static Layout<'static> {
        &P::CHIP.modes[self.mode].layout
    }

    /// The bus, and the changes for which each word stays on it.
    fn bus(&self, board: &Board<P>) -> Option<(Bus, u64)> {
        let timing = P::TIMING?;
        let bus = self.situation(board).first(timing.bus)?;
        let stride = bus.stride(timing.cycles[self.mode], self.layout().words)?;
        Some((bus, stride.into()))
    }

    fn latency(&self, board: &Board<P>) -> Option<u64> {
        let described = || P::CHIP.latency(board.chip.image.as_ref(), self.mode);
        self.latency.or_else(described).map(|words| words as u64)
    }

    pub fn set(&mut self, board: &mut Board<P>, bit: u32, high: bool) {
        let now = picos(board);
        if self.set_at != Some(now) {
            self.catch_up(board);
        }
        self.levels = (self.levels & !(1 << bit)) | u32::from(high) << bit;
        self.set_at = Some(now);
    }

    /// Begins to watch afresh if the settings or the pins are not what they were.
    fn follow_settings(&mut self, board: &Board<P>, timing: &'static Timing<'static>) {
        let now = (board.chip.image, self.present);
        let Some((image, present)) = self.watched.replace(now) else {
            return self.restart(board, timing);
        };
        let situation = self.situation(board);
        let earlier = Situation {
            image: image.as_ref(),
            ..situation
        };
        if present != now.1 || (image != now.0 && !timing.is_alike(&earlier, &situation)) {
            self.restart(board, timing);
        }
    }

    fn restart(&mut self, board: &Board<P>, timing: &'static Timing<'static>) {
        self.watch = Watch::new(&Setup {
            situation: self.situation(board),
            timing,
            sensor: self.imager.as_ref().map(|imager| imager.sensor),
            settling: 0,
            present: self.present,
        });
        self.reported = self.watch.tallies().map(|_| 0).collect();
        self.reference = None;
        if let Some(imager) = &mut self.imager {
            imager.restart();
        }
    }

    /// Shows the chip the levels that were last set, and all that follows from them by now.
    pub fn catch_up(&mut self, board: &mut Board<P>) {
        let Some(timing) = P::TIMING else {
            return;
        };
        let mut happenings = Vec::new();
        let mut time = picos(board);
        if let Some(set_at) = self.set_at.take() {
            time = set_at;
            self.follow_settings(board, timing);
            self.follow_lines(board, timing);
            let tell = &mut |happening| happenings.push(happening);
            self.watch.step(time, self.levels, 0, tell);
        }
        let tell = &mut |happening| happenings.push(happening);
        self.watch.catch_up(picos(board), tell);
        for happening in happenings {
            self.on(board, timing, time, happening);
        }
        if let Some(imager) = &mut self.imager {
            imager.see(self.levels);
        }
        self.report(board);
    }

    fn report(&mut self, board: &mut Board<P>) {
        for (tally, reported) in self.watch.tallies().zip(&mut self.reported) {
            if tally.broken > *reported && tally.force != Force::Advice {
                board.report(Violation::Timing { limit: tally.name });
            }
            *reported = tally.broken;
        }
    }

    /// Moves the colour sequence on when one of the part's own line signals begins its pulse.
    fn follow_lines(&mut self, board: &mut Board<P>, timing: &Timing<'_>) {
        let changed = self.seen_levels ^ self.levels;
        self.seen_levels = self.levels;
        for (bit, signal) in (0..).zip(timing.waves.signals) {
            if changed >> bit & 1 == 0 {
                continue;
            }
            let shape = signal.shape(&self.situation(board));
            let begins = (self.levels >> bit & 1 != 0) != shape.idle.is_high();
            let ahead = match shape.role {
                Role::During(Region::Active | Region::Readout) if begins => 0,
                // This pulse ends a line.
                Role::Line if begins => 1,
                _ => continue,
            };
            self.line = board.chip.lines.expose().wrapping_add(ahead);
            self.pixel = 0;
        }
    }

    fn on(&mut self, board: &mut Board<P>, timing: &Timing<'_>, time: i64, happening: Happening) {
        match happening {
            Happening::Line => self.imager.iter_mut().for_each(Imager::begin_line),
            Happening::Change => self.pipeline.change(time),
            Happening::Origin { cause } => {
                if let Some(((_, stride), latency)) = self.bus(board).zip(self.latency(board)) {
                    let words = u64::from(self.layout().words);
                    self.pipeline.begin(cause, latency * stride, words * stride);
                }
            }
            Happening::Reference(taken) => self.reference = Some(taken),
            Happening::Video(taken) => {
                let samples = self.convert(board, timing, taken);
                self.pipeline.convert(taken.cause, samples);
                self.pixel = self.pixel.wrapping_add(1);
            }
        }
    }

    /// The channels of the pixel that is sampled now.
    fn channels(&self, board: &Board<P>) -> Vec<usize> {
        let own = P::CHIP.modes[self.mode].channels;
        if !own.is_empty() {
            return own.iter().copied().map(usize::from).collect();
        }
        let all: Vec<usize> = (0..P::CHANNELS.len()).collect();
        let pattern = P::CHIP.pattern(board.chip.image.as_ref(), &all);
        let channel = pattern.map_or(0, |pattern| pattern.channel(self.line, self.pixel));
        std::vec![channel]
    }

    fn convert(&mut self, board: &mut Board<P>, timing: &Timing<'_>, video: Taken) -> Samples {
        let mut samples = Samples::default();
        let channels = self.channels(board);
        let polarity = self.situation(board).first(timing.polarity);
        for (sample, &channel) in samples.iter_mut().zip(&channels) {
            let samples_one = channels.len() == 1;
            let rise_on =
                |imager: &mut Imager<'_>| imager.rise(channel, samples_one, self.reference, video);
            let rise = self.imager.as_mut().map_or(0, rise_on);
            let input = match polarity {
                Some(Polarity::Negative) => rise.saturating_neg(),
                Some(Polarity::Positive) | None => rise,
            };
            if let Some(path) = board.path(channel) {
                *sample = board.convert(path, Voltage::from_micro(input));
            }
        }
        samples
    }

    fn find(&self, board: &mut Board<P>) -> Found {
        let Some(((bus, stride), _)) = self.bus(board).zip(self.latency(board)) else {
            let message = "the bus timing or the latency is not known; see `with_latency`";
            board.report(Violation::Rule { message });
            return Found::Nothing;
        };
        if board.is_bus_busy() || !check_capture(board, self.mode) {
            return Found::Nothing;
        }
        let words = self.layout().words.into();
        self.pipeline.read(picos(board), &bus, stride, words)
    }

    pub fn read(&mut self, board: &mut Board<P>) -> u16 {
        // Levels that were set at this very time have not reached the bus.
        if self.set_at != Some(picos(board)) {
            self.catch_up(board);
        }
        let layout = self.layout();
        let junk = self.junk.next() as u16 & ones(layout.pins) as u16;
        match self.find(board) {
            Found::Word(samples, index) => {
                let used = layout.used_pins(index);
                layout.word(&samples, index) | (junk & !used)
            }
            Found::Changing => {
                let limit = "valid_after";
                board.report(Violation::Timing { limit });
                junk
            }
            Found::Nothing => junk,
        }
    }
}
