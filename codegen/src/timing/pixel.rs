//! The edges of one pixel.

use afe_runtime::describe::pixel::{Bus, Event, Force, Sample, Window};

use super::builder::{Builder, Shown};
use super::margin::Margin;
use super::network::{Share, TICK};
use super::pairing::Pairing;
use super::rules::Stretch;
use super::train::{Pulse, Train};
use super::unfit::{About, Unfit};
use super::wires::Owner;
use super::words;

/// A sample, and the sensor's window for it.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    /// With the sample's own delay.
    pub at: Train,
    /// The events that open and close the window, without their delays.
    pub window: Option<(Train, Train)>,
}

/// One edge on which the bus changes, and the read of the word that it begins.
#[derive(Clone, Copy, Debug)]
struct Slot {
    change: Train,
    read: Train,
}

/// The network for a pixel of some length.
pub struct Draft<'p, 'a> {
    pub builder: Builder<'p, 'a>,
    reference: Option<Taken>,
    video: Taken,
    slots: Vec<Slot>,
}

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

fn add_pulses(builder: &mut Builder<'_, '_>) {
    let pairing = builder.pairing;
    let roots = (0..pairing.wires.len()).filter(|wire| pairing.wires[*wire].root == *wire);
    let period_of = |wire: usize| Some((wire, pairing.period(wire, builder.pixel)?));
    let mut periods: Vec<(usize, i64)> = roots.filter_map(period_of).collect();
    // Only differences matter, so the slowest signal can start the pattern.
    periods.sort_by_key(|(_, period)| -period);
    for (index, (wire, period)) in periods.into_iter().enumerate() {
        let lead = builder.add_pulse(wire, period).lead;
        builder.confine(lead, 0, if index == 0 { 0 } else { period - 1 });
    }
    builder.copy_pulses();
}

fn add_marks(builder: &mut Builder<'_, '_>) {
    for (owner, waves) in builder.pairing.sides() {
        for index in 0..waves.marks.len() as u8 {
            let mark = builder.count_of(owner, index).and_then(|count| {
                let start = match builder.train(owner, count.after) {
                    Some(start) => start,
                    // The line's signal is placed later, to suit where this one is in a pixel.
                    None if count.each_pixel => any_tick(builder),
                    None => return None,
                };
                builder.counted(owner, count, start)
            });
            builder.marks[owner as usize].push(mark);
        }
    }
}

fn any_tick(builder: &mut Builder<'_, '_>) -> Train {
    let period = builder.pixel;
    let tick = builder.like(Train {
        period,
        ..Train::ZERO
    });
    builder.confine(tick, 0, period - 1);
    tick
}

/// The train of an event that must come once in each pixel.
fn once(builder: &Builder<'_, '_>, owner: Owner, event: Event, what: &str) -> Result<Train, Unfit> {
    let train = builder.train(owner, event);
    train
        .filter(|train| train.period == builder.pixel)
        .ok_or_else(|| {
            let mut sides = builder.pairing.sides();
            let named = sides
                .find(|(own, _)| *own == owner)
                .map(|(_, waves)| words::event(waves, event));
            let message = format!(
                "{what} is timed by `{}`, which does not come once in each pixel",
                named.unwrap_or_default()
            );
            let about = match owner {
                Owner::Part => About::Part,
                Owner::Sensor => About::Sensor,
            };
            Unfit::new(
                about,
                message,
                "its signals must pulse; see that none is tied",
            )
        })
}

fn force(is_typical: bool) -> Force {
    if is_typical {
        Force::Typical
    } else {
        Force::Required
    }
}

fn add_sample<'a>(
    builder: &mut Builder<'_, 'a>,
    name: &'a str,
    sample: Sample,
    window: Option<Window>,
) -> Result<Taken, Unfit> {
    let what = format!("the {name} sample");
    let at = once(builder, Owner::Part, sample.at.event, &what)?.delayed(sample.at.delay);
    let Some(window) = window else {
        return Ok(Taken { at, window: None });
    };
    let what = format!("the {name} level");
    let settling = builder.pairing.hookup.wiring.settling;
    let stretch = Stretch {
        opens: once(builder, Owner::Sensor, window.from.event, &what)?,
        closes: once(builder, Owner::Sensor, window.to.event, &what)?,
        inside: at,
        lead: window.from.delay.max(settling) + sample.setup,
        trail: sample.hold - window.to.delay,
        // A late sample finds the level better settled.
        share: Share::Rest,
    };
    builder.begin_limit(
        name,
        Owner::Sensor,
        force(sample.is_typical || window.is_typical),
    );
    let closes = builder.add_stretch(&stretch, |at_closing| Some(words::sample(name, at_closing)));
    builder.limit = None;
    let window = closes.map(|closes| (stretch.opens, closes));
    Ok(Taken { at, window })
}

/// The changes of the bus for which a word stays on it.
fn stride(pairing: &Pairing<'_>, bus: &Bus) -> Result<i64, Unfit> {
    let mode = pairing.hookup.output_mode();
    let stride = bus.stride(pairing.clock_cycles(), mode.layout.words);
    stride.map(i64::from).ok_or_else(|| {
        let message = format!(
            "the bus does not change as often as mode `{}` has words",
            mode.name
        );
        Unfit::new(
            About::Part,
            message,
            "see `timing.bus.changes` and `words_per_cycle`",
        )
    })
}

fn add_reads(builder: &mut Builder<'_, '_>, bus: &Bus) -> Result<Vec<Slot>, Unfit> {
    once(builder, Owner::Part, bus.origin, "the latency")?;
    let stride = stride(builder.pairing, bus)?;
    let host = &builder.pairing.hookup.wiring.bus;
    let lasts = match builder.trains(Owner::Part, bus.changes).unwrap_or_default()[..] {
        [only] => vec![(only, only.later(stride * only.period))],
        [lead, trail] => vec![(lead, trail), (trail, lead.later(lead.period))],
        _ => Vec::new(),
    };
    // With no figure, all that is sure is that the word is not there at the change itself.
    let good_after = builder.picos(bus.valid_after.unwrap_or(0).max(1) + host.setup);
    let good_before = builder.picos(host.hold - bus.hold);
    let share = bus.valid_after.map_or(Share::Rest, |_| Share::Even);

    builder.begin_limit("bus", Owner::Part, force(bus.is_typical));
    let mut slots = Vec::new();
    for (change, next) in lasts {
        let read = builder.like(Train {
            period: change.period,
            ..Train::ZERO
        });
        let ends = [
            (
                "a word's change to its read",
                change,
                read,
                good_after,
                share,
            ),
            (
                "a read to the next change",
                read,
                next,
                good_before,
                Share::Even,
            ),
        ];
        for (what, early, late, figure, share) in ends {
            builder.require(builder.at_least(early, late, figure, share));
            builder.show(0, || Shown {
                what: what.to_owned(),
                is_max: false,
                figure,
                early,
                late,
            });
        }
        slots.push(Slot { change, read });
    }
    builder.limit = None;
    Ok(slots)
}

impl<'p, 'a> Draft<'p, 'a> {
    /// `is_shown` is whether the margins will be wanted.
    pub fn new(
        pairing: &'p Pairing<'a>,
        hz: u32,
        ticks: i64,
        is_shown: bool,
    ) -> Result<Self, Unfit> {
        let mut builder = Builder::new(pairing, hz, ticks);
        builder.is_shown = is_shown;
        add_pulses(&mut builder);
        add_marks(&mut builder);
        builder.add_limits(|_, _| true)?;

        let sensor = pairing.sensor;
        let reference = pairing.reference.map(|sample| {
            let window = sensor.and_then(|sensor| sensor.reference);
            add_sample(&mut builder, "reference", sample, window)
        });
        let reference = reference.transpose()?;
        let video_window = sensor.map(|sensor| sensor.video);
        let video = add_sample(&mut builder, "video", pairing.video, video_window)?;
        let slots = match &pairing.bus {
            Some(bus) => add_reads(&mut builder, bus)?,
            None => Vec::new(),
        };
        Ok(Self {
            builder,
            reference,
            video,
            slots,
        })
    }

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
