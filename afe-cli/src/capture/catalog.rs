//! The signals of a capture, with their scopes. It is compact, since a design may have millions.

use std::ops::Range;

use anyhow::{Result, ensure};

/// The most that it may take.
const MAX_BYTES: usize = 256 << 20;
const MAX_DEPTH: usize = 256;
/// The most characters of a name that a message shows.
const SHOWN_CHARS: usize = 200;

/// One bit of a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel {
    /// What the format knows the signal by. Aliases have the same.
    pub(super) id: u64,
    /// From 0 for the last bit of a value.
    pub(super) bit: u32,
}

/// The numbers of a vector's first and last bit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Numbers {
    left: i32,
    right: i32,
}

impl Numbers {
    /// Splits an ending such as `[7:0]`, `[7..0]` or `[3]` off a name.
    pub fn split(name: &str) -> Option<(&str, Self)> {
        let (stem, inside) = name.strip_suffix(']')?.rsplit_once('[')?;
        let ends = inside.split_once(':').or(inside.split_once(".."));
        let (left, right) = ends.unwrap_or((inside, inside));
        let numbers = Self {
            left: left.trim().parse().ok()?,
            right: right.trim().parse().ok()?,
        };
        Some((stem.trim_end(), numbers))
    }

    pub fn width(self) -> u32 {
        self.left.abs_diff(self.right).saturating_add(1)
    }

    /// Which bit has a number.
    pub fn bit(self, number: i32) -> Option<u32> {
        let all = self.left.min(self.right)..=self.left.max(self.right);
        all.contains(&number).then(|| number.abs_diff(self.right))
    }

    fn of_bit(self, bit: u32) -> i64 {
        let step = if self.left < self.right { -1 } else { 1 };
        i64::from(self.right) + step * i64::from(bit)
    }
}

/// A name in a scope.
#[derive(Clone)]
pub struct Path {
    /// Its place among the scopes.
    scope: Option<u32>,
    /// Its place in the catalog's text.
    name: Range<u32>,
}

pub struct Signal {
    pub path: Path,
    pub id: u64,
    /// `None` for a plain wire.
    pub numbers: Option<Numbers>,
}

impl Signal {
    pub fn width(&self) -> u32 {
        self.numbers.map_or(1, Numbers::width)
    }

    pub fn channel(&self, bit: u32) -> Channel {
        Channel { id: self.id, bit }
    }
}

#[derive(Default)]
pub struct Catalog {
    /// All names, one after the other.
    text: String,
    scopes: Vec<Path>,
    signals: Vec<Signal>,
    /// The scopes that are open, from the outermost. One with no name stands as the one around it.
    open: Vec<Option<u32>>,
}

impl Catalog {
    /// Of plain wires, each with its id.
    pub fn of_wires<N: AsRef<str>>(wires: impl IntoIterator<Item = (u64, N)>) -> Result<Self> {
        let mut catalog = Self::default();
        for (id, name) in wires {
            catalog.add(name.as_ref(), 1, id)?;
        }
        Ok(catalog)
    }

    fn innermost(&self) -> Option<u32> {
        self.open.last().copied().flatten()
    }

    fn path(&mut self, name: &str) -> Result<Path> {
        // Verilog's escape is no part of a name.
        let name = name.strip_prefix('\\').unwrap_or(name);
        let entries = size_of_val(&self.scopes[..]) + size_of_val(&self.signals[..]);
        ensure!(
            self.text.len() + name.len() + entries <= MAX_BYTES,
            "its list of signals is past the limit of {} MiB; dump fewer scopes",
            MAX_BYTES >> 20
        );
        let start = self.text.len() as u32;
        self.text += name;
        Ok(Path {
            scope: self.innermost(),
            name: start..self.text.len() as u32,
        })
    }

    pub fn enter(&mut self, name: &str) -> Result<()> {
        ensure!(
            self.open.len() < MAX_DEPTH,
            "scopes are nested past the limit of {MAX_DEPTH}"
        );
        if name.is_empty() {
            self.open.push(self.innermost());
            return Ok(());
        }
        let path = self.path(name)?;
        self.open.push(Some(self.scopes.len() as u32));
        self.scopes.push(path);
        Ok(())
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Adds a signal to the open scope. Its name may end in the numbers of its bits.
    pub fn add(&mut self, name: &str, width: u32, id: u64) -> Result<()> {
        let own = Numbers::split(name).filter(|(_, numbers)| numbers.width() == width);
        let from_zero = Numbers {
            left: i32::try_from(width).unwrap_or(i32::MAX) - 1,
            right: 0,
        };
        let (name, numbers) = match own {
            Some((stem, numbers)) => (stem, Some(numbers)),
            None if width == 0 => return Ok(()),
            None => (name, (width > 1).then_some(from_zero)),
        };
        let path = self.path(name)?;
        self.signals.push(Signal { path, id, numbers });
        Ok(())
    }

    /// Adds the signals of another, which has no scopes, to the open scope.
    pub fn adopt(&mut self, other: &Self, mut new_id: impl FnMut(u64) -> u64) -> Result<()> {
        for signal in &other.signals {
            let path = self.path(other.name(&signal.path))?;
            let id = new_id(signal.id);
            self.signals.push(Signal {
                path,
                id,
                ..*signal
            });
        }
        Ok(())
    }

    pub fn signals(&self) -> &[Signal] {
        &self.signals
    }

    /// The last name of a path.
    pub fn name(&self, path: &Path) -> &str {
        &self.text[path.name.start as usize..path.name.end as usize]
    }

    /// The characters of a whole path from the last to the first, with `.` after each scope.
    pub fn backwards<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = char> + Clone {
        let around = |path: &&Path| Some(&self.scopes[path.scope? as usize]);
        std::iter::successors(Some(path), around).flat_map(|path| {
            let dot = path.scope.map(|_| '.');
            self.name(path).chars().rev().chain(dot)
        })
    }

    /// A signal's path for a message, with one bit's number or else those of all.
    pub fn shown(&self, signal: &Signal, bit: Option<u32>) -> String {
        let mut chars: Vec<char> = self.backwards(&signal.path).take(SHOWN_CHARS + 1).collect();
        if chars.len() > SHOWN_CHARS {
            chars.splice(SHOWN_CHARS.., "...".chars());
        }
        let path: String = chars.into_iter().rev().collect();
        match (signal.numbers, bit) {
            (None, _) => path,
            (Some(numbers), Some(bit)) => format!("{path}[{}]", numbers.of_bit(bit)),
            (Some(Numbers { left, right }), _) if left == right => format!("{path}[{left}]"),
            (Some(Numbers { left, right }), _) => format!("{path}[{left}:{right}]"),
        }
    }

    /// The same for a channel, by the first of its names.
    pub fn shown_channel(&self, channel: Channel) -> String {
        let signal = self.signals.iter().find(|signal| signal.id == channel.id);
        signal.map_or(String::new(), |one| self.shown(one, Some(channel.bit)))
    }
}
