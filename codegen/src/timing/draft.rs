//! The network for one pixel: its pulses, marks, limits, samples and reads.

use afe_runtime::describe::pixel::{Bus, Event, Force, Sample, Window};

use super::builder::{Builder, Shown};
use super::network::Share;
use super::pairing::Pairing;
use super::rules::Stretch;
use super::train::Train;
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
pub struct Slot {
    pub change: Train,
    pub read: Train,
}

/// The network for a pixel of some length.
pub struct Draft<'p, 'a> {
    pub builder: Builder<'p, 'a>,
    pub reference: Option<Taken>,
    pub video: Taken,
    pub slots: Vec<Slot>,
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
    if let Some(event) = sample.clamps_from {
        let clamp = Stretch {
            inside: once(builder, Owner::Part, event, "the clamp")?,
            lead: window.from.delay,
            trail: -window.to.delay,
            share: Share::Even,
            ..stretch
        };
        builder.begin_limit("clamp", Owner::Sensor, Force::Advice);
        builder.yielding.extend(builder.limit);
        let what = |at_closing: bool| (!at_closing).then(|| words::sample("clamp", false));
        builder.add_stretch(&clamp, what);
    }
    builder.limit = None;
    let window = closes.map(|closes| (stretch.opens, closes));
    Ok(Taken { at, window })
}

/// The changes of the bus for which a word stays on it.
pub fn stride(pairing: &Pairing<'_>, bus: &Bus) -> Result<i64, Unfit> {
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
}
