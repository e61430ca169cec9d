//! What there is to tell the user of a dump that could still be read.

use std::fmt;

/// The end of a dump that does not fill a line.
#[derive(Clone, Copy)]
pub struct Remainder {
    pub words: usize,
    pub odd_byte: bool,
}

impl Remainder {
    pub fn is_empty(self) -> bool {
        self.words == 0 && !self.odd_byte
    }
}

impl fmt::Display for Remainder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} words", self.words)?;
        if self.odd_byte {
            f.write_str(" and one byte")?;
        }
        Ok(())
    }
}

/// What seems wrong with a dump, once all of it has been read.
pub enum Warning {
    /// The words seem out of step with the samples: where, and what would mend it.
    OutOfStep(String),
    /// Some pins of the bus never left one level.
    Stuck { high: bool, pins: Vec<usize> },
    /// Some lines are not there.
    Missing(String),
    /// The dump ends inside a line.
    LeftOver(Remainder),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfStep(message) | Self::Missing(message) => f.write_str(message),
            Self::Stuck { high, pins } => {
                let level = if *high { "high" } else { "low" };
                let pins: Vec<String> = pins.iter().map(|pin| format!("D{pin}")).collect();
                write!(
                    f,
                    "stuck {level} throughout: bus pin {}; or the light is even",
                    pins.join(", ")
                )
            }
            Self::LeftOver(remainder) => write!(
                f,
                "{remainder} are left over after the last whole line, and were not decoded"
            ),
        }
    }
}
