//! Value change dumps (IEEE 1364, section 18).

use std::collections::HashMap;
use std::io::{self, BufReader, Read, Take};

use anyhow::{Context, Result, anyhow, bail, ensure};
use vcd::{Command, IdCode, Parser, ReferenceIndex, Value};

use super::rate::{PICOS_A_SECOND, parse_hertz};
use super::source::{Change, Settler, Sink, Source, Warn};

const MAX_CHANNELS: usize = 100_000;
const MAX_SCOPE_DEPTH: usize = 64;
/// The most in one comment, declaration or value, which the parser holds whole.
const COMMAND_BYTES: u64 = 16 << 20;
/// The most in the names of all channels, each with its scope.
const NAME_BYTES: usize = 32 << 20;
/// The most in the name of one scope.
const SCOPE_BYTES: usize = 64 << 10;
const FEMTOS_A_PICO: i128 = 1_000;

/// The commands of a file, each of a bounded size.
struct Commands {
    parser: Parser<BufReader<Take<Box<dyn Read>>>>,
}

impl Commands {
    fn new(input: Box<dyn Read>) -> Self {
        // The parser takes the end of the file for a fault if it comes right after a value.
        let input: Box<dyn Read> = Box::new(input.chain(&b"\n"[..]));
        Self {
            parser: Parser::new(BufReader::new(input.take(0))),
        }
    }

    fn line(&self) -> u64 {
        self.parser.line()
    }

    fn next(&mut self) -> Result<Option<Command>> {
        let first_line = self.line();
        self.parser.reader().get_mut().set_limit(COMMAND_BYTES);
        let command = self.parser.next().transpose();
        ensure!(
            self.parser.reader().get_mut().limit() > 0,
            "what begins at line {first_line} is past the limit of {} MiB; a `$end` may be missing",
            COMMAND_BYTES >> 20
        );
        command.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                anyhow!("the file is cut short at line {}", self.line())
            }
            _ => anyhow!("line {} is not VCD: {error}", self.line()),
        })
    }
}

/// One bit of a variable, which is what a channel is.
#[derive(Clone, Copy)]
struct Wire {
    code: IdCode,
    /// Counted from the right of the variable's values.
    bit: usize,
}

/// A wire with the names under which it was declared.
struct Declared {
    scope: String,
    name: String,
    wire: Wire,
}

/// A `$var` command.
struct Variable {
    code: IdCode,
    name: String,
    width: u32,
    index: Option<ReferenceIndex>,
}

impl Variable {
    fn name_of_bit(&self, bit: u32) -> String {
        let bit = i64::from(bit);
        let number = match self.index {
            None if self.width == 1 => return self.name.clone(),
            None => bit,
            Some(ReferenceIndex::BitSelect(only)) => i64::from(only) + bit,
            Some(ReferenceIndex::Range(left, right)) if left < right => i64::from(right) - bit,
            Some(ReferenceIndex::Range(_, right)) => i64::from(right) + bit,
        };
        format!("{}[{number}]", self.name)
    }
}

/// What comes before `$enddefinitions`.
#[derive(Default)]
struct Header {
    /// The unit of time stamps.
    tick_femtos: i128,
    /// The picoseconds between samples; 0 if the file does not say.
    sample_period: i128,
    channels: Vec<Declared>,
    open_scopes: Vec<String>,
    name_bytes: usize,
}

impl Header {
    fn read(commands: &mut Commands) -> Result<Self> {
        let mut header = Self::default();
        loop {
            let command = commands
                .next()?
                .context("the file is cut short before `$enddefinitions`")?;
            match command {
                Command::Timescale(count, unit) => {
                    let femtos = i128::from(count) * FEMTOS_A_PICO * PICOS_A_SECOND;
                    header.tick_femtos = femtos / i128::from(unit.divisor());
                }
                // sigrok notes the rate at which it sampled, which is coarser than its time scale.
                Command::Comment(text) if text.contains("Acquisition with") => {
                    let rate = text.rsplit(" at ").next().and_then(parse_hertz);
                    header.sample_period = rate.map_or(0, |rate| PICOS_A_SECOND / rate);
                }
                Command::ScopeDef(_, name) => header.enter_scope(name)?,
                Command::Upscope => {
                    header.open_scopes.pop();
                }
                Command::VarDef(_, width, code, name, index) => {
                    let variable = Variable {
                        code,
                        name,
                        width,
                        index,
                    };
                    header.declare(&variable, commands.line())?;
                }
                Command::Enddefinitions => break,
                _ => {}
            }
        }
        ensure!(header.tick_femtos > 0, "it has no `$timescale`");
        Ok(header)
    }

    fn enter_scope(&mut self, name: String) -> Result<()> {
        ensure!(
            self.open_scopes.len() < MAX_SCOPE_DEPTH,
            "scopes are nested past the limit of {MAX_SCOPE_DEPTH}"
        );
        ensure!(
            name.len() <= SCOPE_BYTES,
            "a scope's name is past the limit of {} KiB",
            SCOPE_BYTES >> 10
        );
        self.open_scopes.push(name);
        Ok(())
    }

    /// Adds a channel for each bit of a variable.
    fn declare(&mut self, variable: &Variable, line: u64) -> Result<()> {
        let width = variable.width as usize;
        let scope = self.open_scopes.last().map_or("", String::as_str);
        ensure!(
            self.channels.len() + width <= MAX_CHANNELS,
            "it is past the limit of {MAX_CHANNELS} channels"
        );
        self.name_bytes += (scope.len() + variable.name.len()).saturating_mul(width);
        ensure!(
            self.name_bytes <= NAME_BYTES,
            "at line {line}, the names of its channels are past the limit of {} MiB",
            NAME_BYTES >> 20
        );
        for bit in 0..variable.width {
            self.channels.push(Declared {
                scope: scope.to_owned(),
                name: variable.name_of_bit(bit),
                wire: Wire {
                    code: variable.code,
                    bit: bit as usize,
                },
            });
        }
        Ok(())
    }

    /// Each channel's name, with its scope in front where the name is not unique.
    fn names(&self) -> Vec<String> {
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for channel in &self.channels {
            *uses.entry(&channel.name).or_default() += 1;
        }
        let name_of = |Declared { scope, name, .. }: &Declared| {
            if uses[name.as_str()] > 1 {
                format!("{scope}.{name}")
            } else {
                name.clone()
            }
        };
        self.channels.iter().map(name_of).collect()
    }
}

/// The level of one bit of a variable; `None` for `x` and `z`.
fn level_of(values: &[Value], bit: usize) -> Option<bool> {
    // A short vector is filled from the left with 0, or with its first `x` or `z`.
    let fill = match values.first() {
        None | Some(Value::V1) => Value::V0,
        Some(first) => *first,
    };
    match values.iter().rev().nth(bit).copied().unwrap_or(fill) {
        Value::V0 => Some(false),
        Value::V1 => Some(true),
        Value::X | Value::Z => None,
    }
}

/// Follows the levels of the wanted wires.
struct Tracker<'a> {
    wires: Vec<Wire>,
    now: Change,
    /// A bit for each wire that has been 0 or 1.
    defined: u32,
    has_warned: bool,
    warn: Warn<'a>,
    settler: Settler,
}

impl Tracker<'_> {
    fn wants(&self, code: IdCode) -> bool {
        self.wires.iter().any(|wire| wire.code == code)
    }

    /// Takes in a variable's new value, which is on `line` of the file.
    fn set(&mut self, code: IdCode, values: &[Value], line: u64, sink: Sink<'_>) -> Result<()> {
        for (place, wire) in self.wires.iter().enumerate() {
            if wire.code != code {
                continue;
            }
            let mask = 1 << place;
            if let Some(high) = level_of(values, wire.bit) {
                self.now.levels &= !mask;
                self.now.levels |= u32::from(high) << place;
                self.defined |= mask;
            } else if self.defined & mask != 0 && !self.has_warned {
                self.has_warned = true;
                (self.warn)(&format!(
                    "from line {line} on, `x` and `z` are taken as the level before them"
                ));
            }
            self.settler.push(self.now, sink)?;
        }
        Ok(())
    }
}

/// A file whose header has been read.
struct Vcd {
    commands: Commands,
    names: Vec<String>,
    /// One for each channel.
    wires: Vec<Wire>,
    tick_femtos: i128,
    resolution: i128,
}

pub fn open(input: Box<dyn Read>) -> Result<Box<dyn Source>> {
    let mut commands = Commands::new(input);
    let header = Header::read(&mut commands)?;
    Ok(Box::new(Vcd {
        commands,
        names: header.names(),
        wires: header.channels.iter().map(|channel| channel.wire).collect(),
        tick_femtos: header.tick_femtos,
        resolution: header.sample_period.max(header.tick_femtos / FEMTOS_A_PICO),
    }))
}

impl Vcd {
    /// A time stamp in picoseconds; `None` if it is too large to work with.
    fn picos(&self, ticks: u64) -> Option<i128> {
        let femtos = i128::from(ticks).checked_mul(self.tick_femtos)?;
        (femtos < 1 << 100).then_some(femtos / FEMTOS_A_PICO)
    }

    fn read_changes(&mut self, tracker: &mut Tracker<'_>, sink: Sink<'_>) -> Result<()> {
        while let Some(command) = self.commands.next()? {
            let line = self.commands.line();
            match command {
                Command::Timestamp(ticks) => match self.picos(ticks) {
                    Some(time) if time >= tracker.now.time => tracker.now.time = time,
                    _ => bail!(
                        "time goes backwards or too far at line {line}; the file may be cut short"
                    ),
                },
                Command::ChangeScalar(code, value) => tracker.set(code, &[value], line, sink)?,
                Command::ChangeVector(code, vector) if tracker.wants(code) => {
                    let values: Vec<Value> = vector.iter().collect();
                    tracker.set(code, &values, line, sink)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Source for Vcd {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn run(&mut self, wanted: &[usize], sink: Sink<'_>, warn: Warn<'_>) -> Result<()> {
        let mut tracker = Tracker {
            wires: wanted.iter().map(|channel| self.wires[*channel]).collect(),
            now: Change {
                time: 0,
                levels: 0,
                resolution: self.resolution,
            },
            defined: 0,
            has_warned: false,
            warn,
            settler: Settler::default(),
        };
        let outcome = self.read_changes(&mut tracker, sink);
        tracker.settler.flush(sink)?;
        outcome
    }
}
