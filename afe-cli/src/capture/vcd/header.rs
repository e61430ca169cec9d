//! What comes before `$enddefinitions`.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use super::tokens::Tokens;
use crate::capture::catalog::Catalog;
use crate::capture::rate::{Unit, parse_hertz};
use crate::capture::timescale::Timescale;

/// The most that codes of more than seven bytes may take.
const LONG_CODE_BYTES: usize = 64 << 20;

/// Where the commands begin, if some text is the start of a VCD.
pub fn start_in(head: &[u8]) -> Option<usize> {
    if head.trim_ascii_start().starts_with(b"$") {
        return Some(0);
    }
    // sigrok-cli may print a line of its own first.
    let first_command = head.windows(2).position(|pair| pair == b"\n$")?;
    head.starts_with(b"META").then_some(first_command)
}

/// A number for each of the codes by which the file knows its variables.
#[derive(Default)]
pub struct Codes {
    long: HashMap<Vec<u8>, u64>,
    long_bytes: usize,
}

impl Codes {
    /// `None` for some of the codes that were not declared.
    pub fn id(&self, code: &[u8]) -> Option<u64> {
        if code.len() >= size_of::<u64>() {
            return self.long.get(code).copied();
        }
        Some(code.iter().fold(1, |id, byte| id << 8 | u64::from(*byte)))
    }

    fn declare(&mut self, code: &[u8]) -> Result<u64> {
        if let Some(id) = self.id(code) {
            return Ok(id);
        }
        self.long_bytes += code.len() + size_of::<(Vec<u8>, u64)>();
        ensure!(
            self.long_bytes <= LONG_CODE_BYTES,
            "its codes are past the limit of {} MiB",
            LONG_CODE_BYTES >> 20
        );
        let id = u64::MAX - self.long.len() as u64;
        self.long.insert(code.to_vec(), id);
        Ok(id)
    }
}

#[derive(Default)]
pub struct Header {
    pub catalog: Catalog,
    pub codes: Codes,
    pub timescale: Timescale,
}

/// Reads a unit such as `10 ns`.
fn unit(text: &str) -> Option<Unit> {
    let letters = text.find(char::is_alphabetic)?;
    let (count, symbol) = text.split_at(letters);
    let count: f64 = count.trim().parse().ok()?;
    Unit::of_seconds(count * Unit::named(symbol)?.seconds())
}

impl Header {
    pub fn read(tokens: &mut Tokens) -> Result<Self> {
        let mut header = Self::default();
        let mut command = Vec::new();
        loop {
            let has_more = tokens.next(&mut command)?;
            ensure!(has_more, "the file is cut short before `$enddefinitions`");
            let line = tokens.line;
            match &command[..] {
                // Some writers go on to the values with no `$enddefinitions`.
                b"$dumpvars" => return Ok(header),
                b"$end" => continue,
                [b'$', ..] => {}
                _ => bail!("line {line} is not VCD: a command must begin with `$`"),
            }
            let text = tokens.rest_of_command()?;
            if command == b"$enddefinitions" {
                return Ok(header);
            }
            header
                .take(&command, &text)
                .with_context(|| format!("line {line}"))?;
        }
    }

    /// Takes in one command. Those that say nothing of levels or times are passed over.
    fn take(&mut self, command: &[u8], text: &str) -> Result<()> {
        match command {
            b"$timescale" => {
                let found = unit(text).context("`$timescale` needs a time such as `1 ns`")?;
                self.timescale.unit = Some(found);
            }
            b"$version" => self.timescale.take_version(text),
            // sigrok notes the rate at which it sampled, which is coarser than its time scale.
            b"$comment" if text.contains("Acquisition with") => {
                self.timescale.rate = text.rsplit(" at ").next().and_then(parse_hertz);
            }
            b"$scope" => self
                .catalog
                .enter(text.split_once(' ').map_or("", |(_, name)| name))?,
            b"$upscope" => self.catalog.leave(),
            b"$var" => self.declare(text)?,
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, text: &str) -> Result<()> {
        let [kind, width, code, name] = text.splitn(4, ' ').collect::<Vec<&str>>()[..] else {
            bail!("`$var` needs a type, a width, a code and a name");
        };
        if [
            "real",
            "realtime",
            "shortreal",
            "real_parameter",
            "string",
            "port",
        ]
        .contains(&kind)
        {
            return Ok(());
        }
        let width = width
            .parse()
            .ok()
            .context("the width of a `$var` must be a number")?;
        let id = self.codes.declare(code.as_bytes())?;
        self.catalog.add(name, width, id)
    }
}
