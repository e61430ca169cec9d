//! The times and values after the header.

use std::io::Read;

use afe_codegen::number::{Amount, Fraction};
use anyhow::{Result, bail};

use super::header::Header;
use super::tokens::Tokens;
use crate::capture::catalog::{Catalog, Channel};
use crate::capture::levels::{Tracker, bit_of_value};
use crate::capture::options::Options;
use crate::capture::source::Source;

/// The letters of one bit, in Verilog and VHDL.
const LEVELS: &[u8] = b"01xzXZuwlhUWLH-";

/// A file whose header has been read.
struct Vcd {
    tokens: Tokens,
    header: Header,
    options: Options,
}

pub fn open(input: Box<dyn Read>, options: &Options) -> Result<Box<dyn Source>> {
    let mut tokens = Tokens::new(input);
    let header = Header::read(&mut tokens)?;
    Ok(Box::new(Vcd {
        tokens,
        header,
        options: options.clone(),
    }))
}

/// The number of a time stamp.
fn ticks(digits: &[u8]) -> Option<Fraction> {
    let text = str::from_utf8(digits).ok()?;
    if let Ok(whole) = text.parse::<u64>() {
        return Some(Fraction::whole(whole.into()));
    }
    let amount = Amount::parse(text).ok()?;
    amount.unit.is_empty().then_some(amount.number)
}

impl Vcd {
    fn set(&self, code: &[u8], value: &[u8], wanted: &[Channel], tracker: &mut Tracker<'_>) {
        let id = self.header.codes.id(code);
        for (place, channel) in wanted.iter().enumerate() {
            if Some(channel.id) == id {
                tracker.set(place, bit_of_value(value, channel.bit));
            }
        }
    }
}

impl Source for Vcd {
    fn catalog(&self) -> &Catalog {
        &self.header.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        let (unit, resolution) = self.header.timescale.settle(&self.options)?;
        tracker.resolution = resolution;
        tracker.advance(0)?;
        let mut word = Vec::new();
        let mut code = Vec::new();
        while self.tokens.next(&mut word)? {
            let line = self.tokens.line;
            match &word[..] {
                [b'#', digits @ ..] => {
                    let Some(count) = ticks(digits) else {
                        bail!("line {line} is not VCD: `#` must have a time after it");
                    };
                    if count.bottom > 1 {
                        // Such a writer's unit is not its resolution.
                        tracker.resolution = tracker.resolution.min(unit.length() / count.bottom);
                    }
                    if !unit
                        .times(count)
                        .map_or(Ok(false), |time| tracker.advance(time))?
                    {
                        bail!(
                            "time goes backwards or too far at line {line}; the file may be cut short"
                        );
                    }
                }
                [b'b' | b'B', value @ ..] | value @ [b'0' | b'1' | b'x' | b'z' | b'X' | b'Z'] => {
                    self.tokens.expect(&mut code)?;
                    self.set(&code, value, wanted, tracker);
                }
                [level, code @ ..] if LEVELS.contains(level) && !code.is_empty() => {
                    self.set(code, &word[..1], wanted, tracker);
                }
                [b'r' | b'R' | b's' | b'S', ..] => self.tokens.expect(&mut code)?,
                // A port's value has two strengths before its code.
                [b'p', ..] => (0..3).try_for_each(|_| self.tokens.expect(&mut code))?,
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => {}
                [b'$', ..] => drop(self.tokens.rest_of_command()?),
                _ => bail!("line {line} is not VCD: it has no time, value or command"),
            }
        }
        Ok(())
    }
}
