//! What the checker measured, in the datasheets' words. Times are in picoseconds.

use afe_codegen::timing::{Hookup, words};
use afe_runtime::describe::pixel::{Force, Measure, Timing, Waves};
use afe_runtime::sim::watch::{End, Owner, Reading, Subject, Tally, Watch};

/// All that was measured of one limit.
pub struct Finding {
    /// Its symbol.
    pub limit: String,
    /// The part or the sensor whose it is.
    pub chip: String,
    pub force: Force,
    /// What was measured where the margin was least.
    pub what: String,
    pub worst: Reading,
    /// Whether that reading is of times, and not of counts.
    pub is_time: bool,
    /// That reading, as a sentence.
    pub message: String,
    /// How often it was broken by more than the resolution, and when first.
    pub count: u64,
    pub first: Option<i128>,
}

/// One finding for each limit that could be measured.
#[derive(Default)]
pub struct Findings {
    pub all: Vec<Finding>,
    /// The chip and the symbol of each limit that counts.
    described: Vec<(String, String)>,
    /// How far a time may have been off.
    pub resolution: i128,
    /// Whether any check was made.
    pub is_made: bool,
}

fn what(waves: &Waves<'_>, tally: &Tally<'_>) -> String {
    match tally.subject {
        Subject::Described(measure) => words::measure(waves, measure),
        Subject::Sample => words::sample(tally.name, tally.end == End::Upper),
        Subject::NoReference => "reference samples".to_owned(),
        Subject::Cycles => "cycles of the clock in a pixel".to_owned(),
        Subject::Elements => "elements in a line".to_owned(),
        Subject::Skipped | Subject::Stuck => "its pulses".to_owned(),
        Subject::Follows { source, inverts } => {
            let how = if inverts {
                "the opposite of"
            } else {
                "the same as"
            };
            format!("{how} {}", waves.signals[usize::from(source)].name)
        }
    }
}

fn message(
    hookup: &Hookup<'_>,
    title: &str,
    tally: &Tally<'_>,
    what: &str,
    worst: Reading,
) -> String {
    let actual = words::time(worst.actual);
    let bound = words::time(worst.bound);
    let name = tally.name;
    let typical = match tally.force {
        Force::Typical => ", by typical figures",
        Force::Required | Force::Advice => "",
    };
    let verb = if tally.force == Force::Advice {
        "is best with"
    } else {
        "needs"
    };
    match tally.subject {
        Subject::Described(Measure::Around { .. }) => {
            format!(
                "{name}: the {title} {verb} {what}, and it is {} outside",
                words::time(-worst.margin)
            )
        }
        Subject::Described(_) if tally.end == End::Upper => {
            format!("{name}: {what} is {actual}, where the {title} {verb} {bound} at most{typical}")
        }
        Subject::Described(_) | Subject::Sample => {
            format!("{name}: {what} is {actual}, where the {title} {verb} {bound}{typical}")
        }
        Subject::Cycles | Subject::Elements => format!(
            "{name}: there are {} {what}, where the {title} {verb} {}",
            worst.actual, worst.bound
        ),
        Subject::Skipped => format!("{name}: a pulse is missing, while the other signals go on"),
        Subject::Stuck => format!("{name}: this never rises, while the other signals pulse"),
        Subject::Follows { .. } => format!("{name}: this must be {what}"),
        Subject::NoReference => match hookup.check_sampling() {
            Err(unfit) => format!("{name}: {unfit}"),
            Ok(()) => String::new(),
        },
    }
}

impl Findings {
    /// Adds the tallies of a checker whose times count from `start`.
    pub(super) fn add(
        &mut self,
        hookup: &Hookup<'_>,
        timing: &Timing<'_>,
        watch: &Watch<'_>,
        start: i128,
    ) {
        self.is_made = true;
        let of_part = (&hookup.part.named.name, &timing.waves);
        let of_sensor = hookup
            .sensor
            .map(|sensor| (&sensor.named.name, &sensor.sensor.waves));
        let situation = hookup.situation();
        for (chip, waves) in [of_part].into_iter().chain(of_sensor) {
            for case in waves.limits.iter().filter(|case| situation.admits(case)) {
                let limit = (chip.clone(), case.value.name.to_owned());
                if !self.described.contains(&limit) {
                    self.described.push(limit);
                }
            }
        }
        for tally in watch.tallies() {
            let Some(worst) = tally.worst else {
                continue;
            };
            let (chip, waves) = of_sensor
                .filter(|_| tally.owner == Owner::Sensor)
                .unwrap_or(of_part);
            let what = what(waves, tally);
            self.merge(Finding {
                limit: tally.name.to_owned(),
                chip: chip.clone(),
                force: tally.force,
                message: message(hookup, &chip.to_uppercase(), tally, &what, worst),
                what,
                worst,
                is_time: matches!(tally.subject, Subject::Described(_) | Subject::Sample),
                count: tally.broken,
                first: tally.first_broken.map(|time| start + i128::from(time)),
            });
        }
    }

    fn merge(&mut self, new: Finding) {
        let is_same = |one: &&mut Finding| {
            one.limit == new.limit && one.chip == new.chip && one.is_advice() == new.is_advice()
        };
        let Some(known) = self.all.iter_mut().find(is_same) else {
            return self.all.push(new);
        };
        let count = known.count + new.count;
        let first = known.first.into_iter().chain(new.first).min();
        if new.worst.margin < known.worst.margin {
            *known = new;
        }
        known.count = count;
        known.first = first;
    }

    /// The limits that are broken, in the order in which that first happened.
    pub fn problems(&self) -> Vec<&Finding> {
        let is_problem = |one: &&Finding| one.count > 0 && !one.is_advice();
        let mut problems: Vec<&Finding> = self.all.iter().filter(is_problem).collect();
        problems.sort_by_key(|problem| problem.first);
        problems
    }

    /// The advice that is not kept.
    pub fn advice(&self) -> impl Iterator<Item = &Finding> {
        self.all
            .iter()
            .filter(|one| one.count > 0 && one.is_advice())
    }

    /// The limits that seem broken, but by so little that the capture cannot tell.
    pub fn doubtful(&self) -> impl Iterator<Item = &Finding> {
        // Times that were only rounded to picoseconds are no cause for doubt.
        let is_short = |one: &&Finding| one.count == 0 && one.worst.margin < -10;
        self.all
            .iter()
            .filter(is_short)
            .filter(|one| !one.is_advice())
    }

    /// The symbols of the limits that the capture gave no reading of.
    pub fn unchecked(&self) -> Vec<&str> {
        let is_measured = |(chip, limit): &&(String, String)| {
            self.all
                .iter()
                .any(|one| one.chip == *chip && one.limit == *limit)
        };
        let unchecked = self.described.iter().filter(|one| !is_measured(one));
        unchecked.map(|(_, limit)| limit.as_str()).collect()
    }
}

impl Finding {
    pub fn is_advice(&self) -> bool {
        self.force == Force::Advice
    }
}
