//! What a microcontroller needs besides the plan.

use super::pace::Pace;
use super::pio::Program;
use super::plan::Plan;
use crate::model::Host;
use crate::timing::{About, Unfit};

/// The most values that a table may have.
const TABLE_VALUES: i64 = 1 << 16;

/// A board as a table of port values, and as a PIO program unless its host has no PIO.
#[derive(Debug)]
pub struct Firmware<'p, 'a> {
    pub plan: &'p Plan<'p, 'a>,
    pub pace: Pace,
    pub program: Option<Program>,
}

fn check_table(plan: &Plan<'_, '_>) -> Result<(), Unfit> {
    let score = &plan.score;
    if let Some(output) = score.outputs.iter().find(|output| output.pin > 31) {
        let message = format!(
            "{} is on pin {}, and a port has 32",
            output.name, output.pin
        );
        let help = "give each signal a pin below 32; the bus can have higher ones";
        let about = output.span.map_or(About::Part, About::Board);
        return Err(Unfit::new(about, message, help));
    }
    if score.patterns.len() as i64 * score.pattern_ticks > TABLE_VALUES {
        let message = format!("the table would be past the limit of {TABLE_VALUES} values");
        return Err(Unfit::new(About::Tick, message, "give a slower tick"));
    }
    if u32::try_from(score.added_patterns()).is_err() {
        let message = "this exposure is past the limit of 2^32 pixel periods";
        let help = "give a lower `pixel_rate`";
        return Err(Unfit::new(About::Exposure, message, help));
    }
    Ok(())
}

impl<'p, 'a> Firmware<'p, 'a> {
    pub fn new(plan: &'p Plan<'p, 'a>) -> Result<Self, Unfit> {
        let program = match plan.board.wiring.host {
            Some(Host::Other) => None,
            _ => Some(Program::new(plan)?),
        };
        check_table(plan)?;
        Ok(Self {
            plan,
            pace: Pace::new(plan),
            program,
        })
    }

    /// The bits of the integer that holds a value of the port.
    pub fn value_bits(&self) -> u16 {
        let outputs = self.plan.score.outputs.iter();
        let highest = outputs.map(|output| output.pin).max().unwrap_or(0);
        (highest + 1).next_power_of_two().max(8)
    }
}
