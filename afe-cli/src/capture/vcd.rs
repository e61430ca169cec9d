//! Value change dumps (IEEE 1364, section 18).

use std::io::{self, BufReader, Read, Take};

use anyhow::{Context, Result, anyhow, bail, ensure};
use vcd::{Command, IdCode, Parser, ReferenceIndex, Value};

use super::{Change, PICOS_A_SECOND, Settler, Sink, Source, hertz};

const CHANNELS: usize = 100_000;
/// The most in one comment, declaration or value, which the parser holds whole.
const COMMAND_BYTES: u64 = 16 << 20;
/// The most in the names of all channels, each with its scope.
const NAME_BYTES: usize = 32 << 20;
/// The most in the name of one scope.
const SCOPE_BYTES: usize = 64 << 10;

struct Dump {
    parser: Parser<BufReader<Take<Box<dyn Read>>>>,
    /// The variable and the bit of each channel.
    channels: Vec<(IdCode, usize)>,
    femtos: i128,
    resolution: i128,
}

impl Dump {
    fn next(&mut self) -> Result<Option<Command>> {
        let line = self.parser.line();
        self.parser.reader().get_mut().set_limit(COMMAND_BYTES);
        let command = self.parser.next().transpose();
        ensure!(
            self.parser.reader().get_mut().limit() > 0,
            "what begins at line {line} is past the limit of {} MiB; a `$end` may be missing",
            COMMAND_BYTES >> 20
        );
        command.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                anyhow!("the file is cut short at line {}", self.parser.line())
            }
            _ => anyhow!("line {} is not VCD: {error}", self.parser.line()),
        })
    }
}

pub fn open(input: Box<dyn Read>) -> Result<(Vec<String>, Box<dyn Source>)> {
    // The parser takes the end of the file for a fault if it comes right after a value.
    let input: Box<dyn Read> = Box::new(input.chain(&b"\n"[..]));
    let mut dump = Dump {
        parser: Parser::new(BufReader::new(input.take(0))),
        channels: Vec::new(),
        femtos: 0,
        resolution: 0,
    };
    let (mut scopes, mut names): (Vec<String>, Vec<(String, String)>) = Default::default();
    let mut name_bytes = 0;
    loop {
        match dump
            .next()?
            .context("the file is cut short before `$enddefinitions`")?
        {
            Command::Timescale(count, unit) => {
                dump.femtos =
                    i128::from(count) * 1_000 * PICOS_A_SECOND / i128::from(unit.divisor())
            }
            // sigrok notes the rate at which it sampled, which is coarser than its time scale.
            Command::Comment(text) if text.contains("Acquisition with") => {
                dump.resolution = text
                    .rsplit(" at ")
                    .next()
                    .and_then(hertz)
                    .map_or(0, |rate| PICOS_A_SECOND / rate);
            }
            Command::ScopeDef(_, name) => {
                ensure!(scopes.len() < 64, "scopes are nested past the limit of 64");
                ensure!(
                    name.len() <= SCOPE_BYTES,
                    "a scope's name is past the limit of {} KiB",
                    SCOPE_BYTES >> 10
                );
                scopes.push(name);
            }
            Command::Upscope => drop(scopes.pop()),
            Command::VarDef(_, width, code, name, index) => {
                ensure!(
                    names.len() + width as usize <= CHANNELS,
                    "it is past the limit of {CHANNELS} channels"
                );
                name_bytes += (scopes.last().map_or(0, String::len) + name.len())
                    .saturating_mul(width as usize);
                ensure!(
                    name_bytes <= NAME_BYTES,
                    "at line {}, the names of its channels are past the limit of {} MiB",
                    dump.parser.line(),
                    NAME_BYTES >> 20
                );
                for bit in 0..i64::from(width) {
                    let name = match index {
                        None if width == 1 => name.clone(),
                        None => format!("{name}[{bit}]"),
                        Some(ReferenceIndex::BitSelect(only)) => {
                            format!("{name}[{}]", i64::from(only) + bit)
                        }
                        Some(ReferenceIndex::Range(left, right)) => {
                            format!(
                                "{name}[{}]",
                                i64::from(right) + if left < right { -bit } else { bit }
                            )
                        }
                    };
                    names.push((scopes.last().cloned().unwrap_or_default(), name));
                    dump.channels.push((code, bit as usize));
                }
            }
            Command::Enddefinitions => break,
            _ => {}
        }
    }
    ensure!(dump.femtos > 0, "it has no `$timescale`");
    dump.resolution = dump.resolution.max(dump.femtos / 1_000);
    let mut uses = std::collections::HashMap::<&str, usize>::new();
    names
        .iter()
        .for_each(|(_, name)| *uses.entry(name).or_default() += 1);
    let names = names.iter().map(|(scope, name)| {
        if uses[name.as_str()] > 1 {
            format!("{scope}.{name}")
        } else {
            name.clone()
        }
    });
    Ok((names.collect(), Box::new(dump)))
}

impl Source for Dump {
    fn run(&mut self, wanted: &[usize], sink: Sink<'_>) -> Result<()> {
        let wanted: Vec<(IdCode, usize)> = wanted
            .iter()
            .map(|channel| self.channels[*channel])
            .collect();
        let mut now = Change {
            time: 0,
            levels: 0,
            resolution: self.resolution,
        };
        let (mut settler, mut defined, mut warned) = (Settler::default(), 0u32, false);
        let mut step = |dump: &mut Self, settler: &mut Settler, sink: Sink<'_>| {
            let (code, values): (IdCode, Vec<Value>) = match dump.next()? {
                None => return Ok(false),
                Some(Command::Timestamp(time)) => {
                    let time = i128::from(time)
                        .checked_mul(dump.femtos)
                        .filter(|time| *time < 1 << 100)
                        .map(|time| time / 1_000);
                    let Some(time) = time.filter(|time| *time >= now.time) else {
                        bail!(
                            "time goes backwards or too far at line {}; the file may be cut short",
                            dump.parser.line()
                        );
                    };
                    now.time = time;
                    return Ok(true);
                }
                Some(Command::ChangeScalar(code, value))
                    if wanted.iter().any(|(one, _)| *one == code) =>
                {
                    (code, vec![value])
                }
                Some(Command::ChangeVector(code, vector)) => (code, vector.iter().collect()),
                Some(_) => return Ok(true),
            };
            for (place, (_, bit)) in wanted
                .iter()
                .enumerate()
                .filter(|(_, (one, _))| *one == code)
            {
                // A short vector is filled from the left with 0, or with its first `x` or `z`.
                let fill = values
                    .first()
                    .copied()
                    .filter(|first| *first != Value::V1)
                    .unwrap_or(Value::V0);
                match values.iter().rev().nth(*bit).copied().unwrap_or(fill) {
                    value @ (Value::V0 | Value::V1) => {
                        now.levels =
                            now.levels & !(1 << place) | u32::from(value == Value::V1) << place;
                        defined |= 1 << place;
                    }
                    _ if defined >> place & 1 != 0 && !std::mem::replace(&mut warned, true) => {
                        eprintln!(
                            "warning: from line {} on, `x` and `z` are taken as the level before them",
                            dump.parser.line()
                        );
                    }
                    _ => {}
                }
                settler.push(now, sink)?;
            }
            Ok(true)
        };
        loop {
            match step(self, &mut settler, sink) {
                Ok(true) => {}
                end => return settler.flush(sink).and(end.map(drop)),
            }
        }
    }
}
