//! The part's clocks, and the waits that follow from their rates.
//!
//! An open function works those out, inline, so that constant rates cost no code.

use afe_runtime::describe::{Chip, Clock, Step, Time};

use super::rows::braced;
use super::text::{define, truths};
use crate::names::key;

/// The parameter for the rate of a clock.
pub fn rate_name(clock: &Clock<'_>) -> String {
    let name = key(clock.name);
    let is_numeric = name.starts_with(|char: char| char.is_ascii_digit());
    format!("{}{name}_hz", if is_numeric { "clock_" } else { "" })
}

fn check_rates(clocks: &[Clock<'_>]) -> String {
    let check = |clock: &Clock<'_>| {
        let rate = rate_name(clock);
        let mut wrong = format!("{rate} < {}u", clock.min_hz);
        if clock.max_hz < u32::MAX {
            wrong += &format!(" || {rate} > {}u", clock.max_hz);
        }
        if let Time::Cycles {
            count: count @ 1..,
            clock,
        } = clock.min_period
        {
            let other = rate_name(&clocks[usize::from(clock)]);
            wrong += &format!(" || {rate} > {other} / {count}");
        }
        format!("    if ({wrong}) {{\n        return AFE_ERROR_CLOCK;\n    }}\n")
    };
    clocks.iter().map(check).collect()
}

/// Whether the latch's width is half a period of the serial clock or more, at any rates. Waits grow
/// evenly with periods, so it is enough to try each clock at its two ends.
fn is_latch_wide(chip: &Chip<'_>) -> bool {
    (0..1 << chip.clocks.len()).all(|ends: u32| {
        let rate = |(index, clock): (usize, &Clock<'_>)| match ends >> index & 1 {
            0 => clock.min_hz,
            _ => clock.max_hz,
        };
        let rates: Vec<u32> = chip.clocks.iter().enumerate().map(rate).collect();
        // Cycles are rounded up by a little in firmware.
        let half = chip
            .port
            .half_period_ns(|time| (time.picos(&rates) / 1_000 + 2) as u32);
        chip.port.timing.latch_width.picos(&rates) / 1_000 >= half.into()
    })
}

/// Something that a driver keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kept {
    /// The nanoseconds of so many cycles.
    Cycles { count: u16, clock: u8 },
    /// The period of a clock that an output mode limits.
    Period(u8),
}

/// What is in a driver's `times`.
pub struct Times(Vec<Kept>);

impl Times {
    pub fn new(chip: &Chip<'_>) -> Self {
        let mut times: Vec<Time> = chip.port.timing.limits().map(|(_, time)| time).into();
        times.extend(chip.power_down.iter().map(|state| state.wake));
        times.extend(chip.startup.iter().filter_map(|step| match step {
            Step::Wait(time) => Some(*time),
            _ => None,
        }));
        let cycles = times.into_iter().filter_map(|time| match time {
            Time::Cycles { count, clock } => Some(Kept::Cycles { count, clock }),
            Time::Picos(_) => None,
        });
        let limited = chip.modes.iter().filter_map(|mode| mode.max_clock);
        let mut all = Vec::new();
        for kept in cycles.chain(limited.map(|(clock, _)| Kept::Period(clock))) {
            if !all.contains(&kept) {
                all.push(kept);
            }
        }
        Self(all)
    }

    fn index(&self, wanted: Kept) -> usize {
        self.0.iter().position(|kept| *kept == wanted).unwrap_or(0)
    }

    pub fn index_of_period(&self, clock: u8) -> usize {
        self.index(Kept::Period(clock))
    }

    /// Whether it follows a clock; and then its index, or else its nanoseconds.
    fn locate(&self, time: Time) -> (bool, u64) {
        match time {
            Time::Picos(picos) => (false, picos.div_ceil(1_000)),
            Time::Cycles { count, clock } => {
                (true, self.index(Kept::Cycles { count, clock }) as u64)
            }
        }
    }

    /// As an `afe_time`.
    pub fn row(&self, time: Time) -> String {
        let (is_of_clock, number) = self.locate(time);
        braced([&is_of_clock, &format!("{number}u")])
    }

    /// A macro for each limit of the serial port.
    pub fn constants(&self, chip: &Chip<'_>) -> String {
        let mut text = "/* Waits */\n".to_owned();
        for (name, time) in chip.port.timing.limits() {
            let value = match self.locate(time) {
                (true, index) => format!("((afe)->times[{index}])"),
                (false, nanos) => format!("{nanos}u"),
            };
            text += &define(&format!("AFE_{}_NS(afe)", name.to_uppercase()), value);
        }
        // With no limit in the way, this is what is left.
        text += &define("AFE_LEAST_HALF_PERIOD_NS", chip.port.half_period_ns(|_| 0));
        text + &truths(&[("LATCH_IS_WIDE", is_latch_wide(chip))])
    }

    /// What the header's template needs.
    pub fn in_header(&self, chip: &Chip<'_>) -> Vec<(&'static str, String)> {
        let rates: Vec<String> = chip.clocks.iter().map(rate_name).collect();
        let period = |clock: u8| format!("afe_period({})", rates[usize::from(clock)]);
        let set = |(index, kept): (usize, &Kept)| {
            let value = match *kept {
                Kept::Cycles { count, clock } => format!("afe_cycles({}, {count})", period(clock)),
                Kept::Period(clock) => period(clock),
            };
            format!("    afe->times[{index}] = {value};\n")
        };
        let parameters = rates
            .iter()
            .map(|rate| format!(",\n        uint32_t {rate}"));
        let arguments = rates.iter().map(|rate| format!(", {rate}"));
        vec![
            ("times", self.0.len().max(1).to_string()),
            ("rates", parameters.collect()),
            ("passed_rates", arguments.collect()),
            ("check_rates", check_rates(chip.clocks)),
            ("set_times", self.0.iter().enumerate().map(set).collect()),
        ]
    }
}
