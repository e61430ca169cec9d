//! Finding a channel by a name that need not be spelled as the capture spells it.

use super::catalog::{Catalog, Channel, Signal};

/// No more are told apart, since more than one is a miss already.
const MOST_FOUND: usize = 12;

/// Why a name does not give one channel.
pub enum Miss {
    NoChannel,
    /// With the names of some.
    SeveralChannels(Vec<String>),
}

/// How well a name fits a signal, from the best. A bare name has no case or punctuation, so that
/// `/CE`, `ce#` and `CE` are one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    Tail,
    BareWhole,
    BareTail,
}

/// Whether a character can end the name of a scope.
fn is_separator(char: char) -> bool {
    matches!(char, '.' | '/' | '|' | ':')
}

fn bare(chars: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let kept = chars.filter(|char| char.is_alphanumeric());
    kept.flat_map(char::to_lowercase)
}

/// `path` comes backwards, here and below.
fn exact_fit(mut path: impl Iterator<Item = char>, name: &str) -> Option<Fit> {
    for wanted in name.chars().rev() {
        let found = path.next()?;
        if found != wanted && !(is_separator(found) && is_separator(wanted)) {
            return None;
        }
    }
    match path.next() {
        None => Some(Fit::Whole),
        Some(before) => is_separator(before).then_some(Fit::Tail),
    }
}

fn bare_fit(mut path: impl Iterator<Item = char>, name: &str) -> Option<Fit> {
    let mut wanted = bare(name.chars().rev()).peekable();
    wanted.peek()?;
    let mut found = bare(&mut path);
    if !wanted.all(|char| found.next() == Some(char)) {
        return None;
    }
    drop(found);
    let mut ends_scope = false;
    for before in path {
        if before.is_alphanumeric() {
            return ends_scope.then_some(Fit::BareTail);
        }
        ends_scope |= is_separator(before);
    }
    Some(Fit::BareWhole)
}

/// One way to read a name.
struct Reading<'a> {
    stem: &'a str,
    /// That of a vector's bit.
    number: Option<i32>,
    /// Whether it leaves out no character, and so can fit exactly.
    is_exact: bool,
}

/// The name as it is, and as each vector and bit that it may be: `D[12]`, or `D12`.
fn readings(name: &str) -> Vec<Reading<'_>> {
    let mut readings = vec![Reading {
        stem: name,
        number: None,
        is_exact: true,
    }];
    let open = name.trim_end_matches([']', ')']);
    let before_digits = open.trim_end_matches(|char: char| char.is_ascii_digit());
    if let Some(stem) = before_digits.strip_suffix(['[', '(']) {
        readings.extend(open[before_digits.len()..].parse().map(|number| Reading {
            stem: stem.trim_end(),
            number: Some(number),
            is_exact: true,
        }));
        return readings;
    }
    for at in (before_digits.len()..open.len()).rev().take(9) {
        let (stem, digits) = open.split_at(at);
        if digits == "0" || !digits.starts_with('0') {
            readings.push(Reading {
                stem,
                number: digits.parse().ok(),
                is_exact: false,
            });
        }
    }
    readings
}

impl Reading<'_> {
    /// How well it fits a signal, and with which bit.
    fn fit(&self, catalog: &Catalog, signal: &Signal) -> Option<(Fit, u32)> {
        let bit = match self.number {
            Some(number) => signal.numbers?.bit(number)?,
            None if signal.width() == 1 => 0,
            None => return None,
        };
        let path = catalog.backwards(&signal.path);
        // Nearly every signal of a large design differs in its last letter, which is quick to see.
        let last = |name: &str| name.bytes().next_back().filter(u8::is_ascii_alphanumeric);
        if let Some((own, wanted)) = last(catalog.name(&signal.path)).zip(last(self.stem))
            && !own.eq_ignore_ascii_case(&wanted)
        {
            return None;
        }
        let leaves_out_number = self.number.is_none() && signal.numbers.is_some();
        let exact = exact_fit(path.clone(), self.stem);
        let exact = exact.filter(|_| self.is_exact && !leaves_out_number);
        Some((exact.or_else(|| bare_fit(path, self.stem))?, bit))
    }
}

/// The one channel among some bits of signals, of which several may be aliases.
fn only<'a>(
    catalog: &Catalog,
    found: impl Iterator<Item = (&'a Signal, u32)>,
) -> Result<Channel, Miss> {
    let mut channels = Vec::new();
    let mut names = Vec::new();
    for (signal, bit) in found {
        if !channels.contains(&signal.channel(bit)) && channels.len() < MOST_FOUND {
            channels.push(signal.channel(bit));
            names.push(catalog.shown(signal, Some(bit)));
        }
    }
    match channels[..] {
        [] => Err(Miss::NoChannel),
        [channel] => Ok(channel),
        _ => Err(Miss::SeveralChannels(names)),
    }
}

/// The channel that a name fits best: by its whole path or any tail of that.
pub fn named(catalog: &Catalog, name: &str) -> Result<Channel, Miss> {
    let readings = readings(name);
    let mut best = Fit::BareTail;
    let mut found = Vec::new();
    for signal in catalog.signals() {
        for (fit, bit) in readings.iter().filter_map(|one| one.fit(catalog, signal)) {
            if fit < best {
                best = fit;
                found.clear();
            }
            if fit == best {
                found.push((signal, bit));
            }
        }
    }
    only(catalog, found.into_iter())
}

/// The channel that has a pin's name as one of its words, as in `nCS`, `CS#` or `CH3 CS`.
pub fn mentioning(catalog: &Catalog, pin: &str) -> Result<Channel, Miss> {
    let pin: String = bare(pin.chars()).collect();
    let spellings = [format!("n{pin}"), format!("{pin}n"), format!("{pin}b"), pin];
    let is_pin = |word: &str| spellings.iter().any(|one| one.eq_ignore_ascii_case(word));
    let mentions_pin = |signal: &&Signal| {
        let name = catalog.name(&signal.path);
        let mut words = name.split(|char: char| !char.is_alphanumeric());
        signal.width() == 1 && words.any(is_pin)
    };
    let found = catalog.signals().iter().filter(mentions_pin);
    only(catalog, found.map(|signal| (signal, 0)))
}
