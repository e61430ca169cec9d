//! What seems wrong with a dump that could still be read.

use std::fmt;

pub enum Warning {
    /// The words seem out of step with the samples: where, and what would mend it.
    OutOfStep(String),
    /// Some pins of the bus never left one level.
    Stuck { high: bool, pins: Vec<usize> },
    /// The dump ends inside a line.
    LeftOver { words: usize, odd_byte: bool },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfStep(message) => f.write_str(message),
            Self::Stuck { high, pins } => {
                let level = if *high { "high" } else { "low" };
                let pins: Vec<String> = pins.iter().map(|pin| format!("D{pin}")).collect();
                write!(
                    f,
                    "stuck {level} throughout: bus pin {}; or the light is even",
                    pins.join(", ")
                )
            }
            Self::LeftOver { words, odd_byte } => {
                let odd = if *odd_byte { " and one byte" } else { "" };
                write!(
                    f,
                    "{words} words{odd} are left over after the last whole line, and were not decoded"
                )
            }
        }
    }
}
