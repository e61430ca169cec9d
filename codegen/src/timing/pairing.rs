//! All that is known of a hookup before any rate is chosen.

use afe_runtime::describe::pixel::{Bus, Limit, Role, Sample, Sensor, Timing, Waves};

use super::hookup::Hookup;
use super::inputs::Inputs;
use super::unfit::{About, Unfit};
use super::wires::{self, Owner, Wire};

const MEASURING_DELAY: &str = "measure from the clock's edge to the last change of the bus, and \
    give that as `bus.valid_after` in a board";

/// A part and a sensor that suit each other, on a board that can make their signals.
#[derive(Debug)]
pub struct Pairing<'a> {
    pub hookup: Hookup<'a>,
    pub timing: &'a Timing<'a>,
    pub sensor: Option<&'a Sensor<'a>>,
    pub wires: Vec<Wire>,
    pub inputs: Inputs<'a>,
    pub(super) reference: Option<Sample>,
    pub(super) video: Sample,
    /// With the board's figure; `None` if the part does not describe it.
    pub(super) bus: Option<Bus>,
    /// What works, but may not be what the user wants.
    pub warnings: Vec<String>,
}

impl<'a> Pairing<'a> {
    pub fn new(hookup: Hookup<'a>) -> Result<Self, Unfit> {
        let title = hookup.part.title();
        let Some(side) = &hookup.part.pixel_side else {
            let message = format!("the {title} has no `timing` in its description");
            let help = "add its signals and limits, as docs/timing.md shows";
            return Err(Unfit::new(About::Part, message, help));
        };
        let timing = side.timing;
        let situation = hookup.situation();
        let Some(video) = situation.first(timing.video) else {
            let message = format!("the {title} has no video sample with these settings");
            let help = "add a case for them under `timing.samples.video`";
            return Err(Unfit::new(About::Part, message, help));
        };
        hookup.check_sampling()?;
        let bus = situation.first(timing.bus).map(|bus| Bus {
            valid_after: hookup.wiring.bus.valid_after.or(bus.valid_after),
            ..bus
        });
        let cautions = side.cautions.iter().filter(|case| situation.admits(case));
        let mut pairing = Self {
            hookup,
            timing,
            sensor: hookup.sensor.map(|sensor| sensor.sensor),
            wires: wires::wires(&hookup, &timing.waves, timing.cycles[hookup.mode])?,
            inputs: Inputs::new(&hookup)?,
            reference: situation.first(timing.reference),
            video,
            bus,
            warnings: cautions.map(|case| case.value.to_owned()).collect(),
        };
        pairing.warnings.extend(hookup.polarity_warning());
        pairing.warn_of_bus(&title);
        Ok(pairing)
    }

    fn warn_of_bus(&mut self, title: &str) {
        let Some(bus) = self.bus else {
            let message = format!("the {title}'s bus timing is not described, so no word is read");
            self.warnings.push(message);
            return;
        };
        if bus.valid_after.is_none() {
            self.warnings.push(format!(
                "the {title}'s output delay is unknown, so each word is read as late as it can \
                 be; {MEASURING_DELAY}"
            ));
        }
        if self.hookup.latency().is_none() {
            self.warnings.push(format!(
                "the {title}'s latency is unknown, so no word is read; {}",
                Hookup::MEASURING_LATENCY
            ));
        }
    }

    /// Refuses a bus of which too little is known to read it.
    pub fn require_bus(&self) -> Result<(), Unfit> {
        let title = self.hookup.part.title();
        let (unknown, help) = match self.bus {
            None => ("bus timing", "describe it under `timing.bus`"),
            Some(bus) if bus.valid_after.is_none() => ("output delay", MEASURING_DELAY),
            Some(_) if self.hookup.latency().is_none() => ("latency", Hookup::MEASURING_LATENCY),
            Some(_) => return Ok(()),
        };
        let message = format!("the {title}'s {unknown} is unknown");
        Err(Unfit::new(About::Part, message, help))
    }

    /// How long after a change a word is good, in picoseconds; no time if that is not known.
    pub fn valid_after(&self) -> i64 {
        self.bus.and_then(|bus| bus.valid_after).unwrap_or(0)
    }

    /// The signals and limits of each chip that there is.
    pub fn sides(&self) -> impl Iterator<Item = (Owner, &'a Waves<'a>)> + use<'a> {
        let of_sensor = self.sensor.map(|sensor| (Owner::Sensor, &sensor.waves));
        [(Owner::Part, &self.timing.waves)]
            .into_iter()
            .chain(of_sensor)
    }

    /// Each limit that counts with these settings.
    pub(super) fn limits(&self) -> impl Iterator<Item = (Owner, &'a Limit<'a>)> + use<'a> {
        let situation = self.hookup.situation();
        self.sides().flat_map(move |(owner, waves)| {
            let counting = waves.limits.iter().filter(move |one| situation.admits(one));
            counting.map(move |case| (owner, &case.value))
        })
    }

    /// The index of the wire of one chip's signal.
    pub fn wire(&self, owner: Owner, signal: u8) -> usize {
        let before = match owner {
            Owner::Part => 0,
            Owner::Sensor => self.timing.waves.signals.len(),
        };
        before + usize::from(signal)
    }

    /// The cycles of the bus's clock in a pixel.
    pub(super) fn clock_cycles(&self) -> u8 {
        self.timing.cycles[self.hookup.mode]
    }

    /// A wire's period in a pixel of so many ticks; `None` unless it pulses in each pixel or two.
    pub fn period(&self, wire: usize, pixel: i64) -> Option<i64> {
        match self.wires[wire].role {
            Role::Pixel(cycles) => Some(pixel / i64::from(cycles)),
            Role::Clock => Some(pixel / i64::from(self.clock_cycles())),
            Role::TwoPixels => Some(2 * pixel),
            _ => None,
        }
    }

    /// The pixels after which all signals repeat.
    pub(super) fn pixels_in_pattern(&self) -> i64 {
        let spans_two = self.wires.iter().any(|wire| wire.role == Role::TwoPixels);
        if spans_two { 2 } else { 1 }
    }
}
