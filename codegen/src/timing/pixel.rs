//! A pixel whose edges are placed: where its pattern starts, and which words go with its samples.

use afe_runtime::describe::pixel::Event;

use super::builder::Builder;
use super::draft::{Draft, Slot, Taken, stride};
use super::margin::Margin;
use super::network::TICK;
use super::train::{Pulse, Train};
use super::unfit::{About, Unfit};
use super::wires::Owner;

/// A pixel whose edges are placed. All its trains are fixed.
#[derive(Debug)]
pub struct Pixel {
    pub ticks: i64,
    /// The ticks after which all signals repeat: one pixel, or two.
    pub pattern: i64,
    pub pulses: Vec<Option<Pulse>>,
    pub marks: [Vec<Option<Train>>; 2],
    pub video: Taken,
    /// The one that goes with that video sample.
    pub reference: Option<Taken>,
    /// The tick at which each word of that sample's pixel is read; none if that is not known.
    pub reads: Vec<i64>,
    /// The edge that begins each of those words.
    pub changes: Vec<Train>,
    pub margins: Vec<Margin>,
    pub dropped: Vec<String>,
}

impl Draft<'_, '_> {
    /// `None` if the limits cannot be kept.
    pub fn place(self) -> Result<Option<Pixel>, Unfit> {
        let Some(placed) = self.builder.place(false)? else {
            return Ok(None);
        };
        let hz = self.builder.hz;
        let start = self.start(&placed.values)?;
        let fixed = |train: Train| train.fixed(&placed.values).later(-start);
        let mut margins = placed.margins;
        for margin in &mut margins {
            margin.arrow.start -= i128::from(start) * TICK / hz;
        }

        let video = self.taken(self.video, fixed, None);
        let before_video = Some(video.at.time(hz) - 1);
        let (changes, reads) = self.words(fixed).unwrap_or_default();
        let video_tick = video.at.ticks;
        if reads.first().is_some_and(|first| *first <= video_tick) {
            let message = "the latency puts a pixel on the bus before it is sampled";
            return Err(Unfit::new(About::Part, message, "give a longer one"));
        }
        let Builder { pulses, marks, .. } = &self.builder;
        Ok(Some(Pixel {
            ticks: self.builder.pixel,
            pattern: self.builder.pixel * self.builder.pairing.pixels_in_pattern(),
            pulses: pulses
                .iter()
                .map(|pulse| Some((*pulse)?.map(fixed)))
                .collect(),
            marks: marks
                .clone()
                .map(|own| own.iter().map(|mark| mark.map(fixed)).collect()),
            reference: self
                .reference
                .map(|taken| self.taken(taken, fixed, before_video)),
            video,
            reads,
            changes,
            margins,
            dropped: placed.dropped,
        }))
    }

    /// The tick at which the pattern is to start: the first from an element's arrival at which
    /// every signal that pauses is idle. A pause can then go between two patterns.
    fn start(&self, values: &[i64]) -> Result<i64, Unfit> {
        let Some((opens, _)) = self.video.window else {
            return Ok(0);
        };
        let wires = self.builder.pairing.wires.iter().zip(&self.builder.pulses);
        let pausing = wires
            .filter(|(wire, _)| wire.pauses)
            .flat_map(|(_, pulse)| *pulse);
        let pausing: Vec<Pulse> = pausing
            .map(|one| one.map(|edge| edge.fixed(values)))
            .collect();
        let pixel = self.builder.pixel;
        let arrival = opens.fixed(values).ticks;

        let mut candidates = vec![arrival, arrival + pixel];
        for pulse in &pausing {
            let period = pulse.trail.period;
            let first = arrival + (pulse.trail.ticks - arrival).rem_euclid(period);
            candidates.extend((first..arrival + 2 * pixel).step_by(period as usize));
        }
        candidates.retain(|tick| pausing.iter().all(|pulse| !pulse.is_on(*tick)));
        let first = candidates
            .iter()
            .min_by_key(|tick| (*tick - arrival) % pixel);
        first.copied().ok_or_else(|| {
            let message = "the signals that pause are never all idle at once";
            Unfit::new(About::Sensor, message, "see `idle` and `pauses` of each")
        })
    }

    /// A sample with the window that it is in; with a time, the last sample by then.
    fn taken(&self, taken: Taken, fixed: impl Fn(Train) -> Train, by: Option<i128>) -> Taken {
        let hz = self.builder.hz;
        let at = fixed(taken.at);
        let at = by.map_or(at, |time| at.last_by(time, hz));
        let window = taken.window.map(|(opens, closes)| {
            let opened = fixed(opens).last_by(at.time(hz), hz);
            (
                opened,
                fixed(closes).later(opened.ticks - fixed(opens).ticks),
            )
        });
        Taken { at, window }
    }

    /// The edge that an event is counted from, through any marks.
    fn cause(&self, event: Event) -> Option<Train> {
        match event {
            Event::Mark(mark) => self.cause(self.builder.count_of(Owner::Part, mark)?.after),
            edge => self.builder.train(Owner::Part, edge),
        }
    }

    /// For each word of the video sample's pixel, the change that begins it and its read.
    fn words(&self, fixed: impl Fn(Train) -> Train) -> Option<(Vec<Train>, Vec<i64>)> {
        let hz = self.builder.hz;
        let pairing = self.builder.pairing;
        let bus = pairing.bus?;
        let latency = pairing.hookup.latency()? as i64;
        let stride = stride(pairing, &bus).ok()?;

        let sample_cause = fixed(self.cause(pairing.video.at.event)?).time(hz);
        let any_cause = fixed(self.cause(bus.origin)?);
        let shift = any_cause.last_by(sample_cause, hz).ticks - any_cause.ticks;
        let origin = fixed(self.builder.train(Owner::Part, bus.origin)?).later(shift);
        let mut slots: Vec<Slot> = self.slots.clone();
        for slot in &mut slots {
            let change = fixed(slot.change).last_by(origin.time(hz), hz);
            let read = fixed(slot.read).later(change.ticks - fixed(slot.change).ticks);
            *slot = Slot { change, read };
        }
        // Word 0 is that of the later one. The other has its next turn a period on.
        slots.sort_by_key(|slot| -slot.change.ticks);
        let count = slots.len().max(1) as i64;
        let words = i64::from(pairing.hookup.output_mode().layout.words);
        let word = |index: i64| {
            let number = (latency + index) * stride;
            let slot = slots.get((number % count) as usize)?;
            let later = (number + count - 1) / count * slot.change.period;
            Some((slot.change.later(later), slot.read.ticks + later))
        };
        (0..words).map(word).collect()
    }
}
