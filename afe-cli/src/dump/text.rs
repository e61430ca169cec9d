//! Lines of numbers, as firmware prints them to a terminal, read as 16-bit numbers with the lowest
//! byte first.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, BufRead, BufReader, Read};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, bail, ensure};

const LINE_BYTES: u64 = 16 << 20;
/// Fewer numbers in a line are more likely a message than pixels.
const FEWEST_NUMBERS: usize = 4;

fn is_between(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || b",;|[](){}\"".contains(byte)
}

/// Whether a line's first word is a time and no sample: one in brackets of its own, a time of
/// day, or a fraction before whole numbers.
fn is_stamp(first: &[u8], rest: &[u8]) -> bool {
    let next = rest
        .trim_ascii_start()
        .split(u8::is_ascii_whitespace)
        .next();
    let Some(next) = next.filter(|next| !next.is_empty()) else {
        return false;
    };
    let is_bracketed = |word: &[u8]| match word {
        [b'[', inside @ .., b']'] | [b'(', inside @ .., b')'] => {
            !inside.iter().any(|byte| b",;|".contains(byte))
        }
        _ => false,
    };
    let pieces: Vec<&[u8]> = first.split(|byte| *byte == b':').collect();
    let is_time_of_day = matches!(
        pieces[..],
        [[.., b'0'..=b'9'], [b'0'..=b'5', b'0'..=b'9'], _]
    ) && !first.contains(&b',');
    let is_fraction = first.contains(&b'.') && !first.contains(&b',') && !next.contains(&b'.');
    (is_bracketed(first) && !is_bracketed(next)) || is_time_of_day || is_fraction
}

/// A line without a time stamp at its start.
fn unstamped(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii_start();
    // Stamps in brackets are often padded with spaces inside them.
    let padding = line
        .iter()
        .skip(1)
        .take_while(|byte| **byte == b' ')
        .count();
    let from = if line.starts_with(b"[") {
        1 + padding
    } else {
        0
    };
    let length = line[from..].iter().position(u8::is_ascii_whitespace);
    let (first, rest) = line.split_at(length.map_or(line.len(), |length| from + length));
    if is_stamp(first, rest) { rest } else { line }
}

/// The words of a line, after any label or time stamp.
fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let data = unstamped(line)
        .rsplit(|byte| b":=>".contains(byte))
        .next()
        .unwrap_or_default();
    data.split(is_between).filter(|word| !word.is_empty())
}

fn number(word: &[u8]) -> Option<i64> {
    let text = str::from_utf8(word).ok()?;
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return i64::from_str_radix(digits, 16).ok();
    }
    // NumPy saves whole numbers with an exponent, which has a sign.
    let is_decimal = text.contains(['.', '+']);
    let whole = || {
        text.parse::<f64>()
            .ok()
            .filter(|one| is_decimal && one.fract() == 0.0)
    };
    text.parse().ok().or_else(|| whole().map(|one| one as i64))
}

/// The longest run of whole numbers in a line.
fn numbers(line: &[u8]) -> Vec<i64> {
    let all: Vec<Option<i64>> = words(line).map(number).collect();
    let longest = all.split(Option::is_none).max_by_key(|run| run.len());
    longest
        .unwrap_or_default()
        .iter()
        .flatten()
        .copied()
        .collect()
}

/// Whether a line of which so many words were read as `numbers` is hexadecimal with no `0x`.
fn is_bare_hex(line: &[u8], numbers: usize) -> bool {
    let is_hex = |word: &[u8]| word.iter().all(u8::is_ascii_hexdigit);
    let count = words(line).count();
    count >= FEWEST_NUMBERS && words(line).all(is_hex) && numbers < count
}

/// Whether a byte can be in a terminal's text.
pub fn is_text(byte: u8) -> bool {
    !byte.is_ascii_control() || b"\t\n\r\x1B".contains(&byte)
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// What the first lines of a file are.
pub struct Survey {
    /// For each count of numbers, the lines that have nothing else, or have a label and several.
    counts: BTreeMap<usize, usize>,
    /// The most numbers above 1 in any line.
    pub most_above_one: usize,
    has_bare_hex: bool,
    has_line_end: bool,
    /// Whether it is ASCII in lines, and mostly digits.
    is_plainly_text: bool,
}

impl Survey {
    /// The last line of `start` counts only if the file `has_ended` there.
    pub fn new(start: &[u8], has_ended: bool) -> Self {
        let end = start.iter().rposition(is_line_end).unwrap_or(0);
        let whole = if has_ended { start } else { &start[..end] };
        let digits = whole.iter().filter(|byte| byte.is_ascii_digit()).count();
        let has_line_end = end > 0;
        let is_mostly_digits = whole.len() > 32 && whole.is_ascii() && 3 * digits > whole.len();
        let mut survey = Self {
            counts: BTreeMap::new(),
            most_above_one: 0,
            has_bare_hex: false,
            has_line_end,
            is_plainly_text: has_line_end && is_mostly_digits,
        };
        for line in whole.split(is_line_end) {
            let found = numbers(line);
            let count = found.len();
            if count >= FEWEST_NUMBERS || (count > 0 && count == words(line).count()) {
                *survey.counts.entry(count).or_default() += 1;
            }
            let above_one = found.iter().filter(|number| **number > 1).count();
            survey.most_above_one = survey.most_above_one.max(above_one);
            survey.has_bare_hex |= is_bare_hex(line, count);
        }
        survey
    }

    /// How many lines have so many numbers.
    pub fn lines_with(&self, count: usize) -> usize {
        self.counts.get(&count).copied().unwrap_or(0)
    }

    /// The count of numbers that most of them come in.
    pub fn usual_count(&self) -> Option<usize> {
        let most = self
            .counts
            .iter()
            .max_by_key(|(count, lines)| *count * *lines);
        most.map(|(count, _)| *count)
    }

    /// That count, if the file is to be read as text. One that `is_named` so needs less to show it.
    pub fn verdict(&self, is_named: bool) -> Result<Option<usize>> {
        let usual = self.usual_count();
        // The words of an even light may happen to be digits and spaces, but end no line.
        let has_long_lines =
            self.has_line_end && usual.is_some_and(|count| count >= FEWEST_NUMBERS);
        if !has_long_lines && !self.is_plainly_text && !is_named {
            return Ok(None);
        }
        ensure!(
            !self.has_bare_hex,
            "its numbers seem to be hexadecimal; print each with `0x`"
        );
        if usual.is_none() && self.is_plainly_text {
            bail!("it is text, but has no line of whole numbers");
        }
        Ok(usual)
    }
}

/// The lines that were left out.
#[derive(Clone, Default)]
pub struct LeftOut(Arc<Mutex<(u64, u64)>>);

impl LeftOut {
    fn add(&self, line: u64) {
        let (count, first) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *count += 1;
        if *count == 1 {
            *first = line;
        }
    }

    /// `None` if there are none.
    pub fn message(&self) -> Option<String> {
        let (count, first) = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        (count > 0).then(|| {
            format!("{count} lines of text are not whole lines of pixels, and are left out; the first is line {first}")
        })
    }
}

/// Whether the whole lines so far follow each other.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    NotBegun,
    Kept,
    /// By the line with this number, since the last whole one.
    Broken(u64),
}

/// The numbers of the lines that have so many.
pub struct Lines<R> {
    input: BufReader<R>,
    count: usize,
    /// Whether no line may be missing after the first, as where colours take turns.
    is_strict: bool,
    left_out: LeftOut,
    /// That of the last line, from 1.
    number: u64,
    ended_with_return: bool,
    step: Step,
    bytes: VecDeque<u8>,
}

impl<R: Read> Lines<R> {
    /// Each other line is added to `left_out`.
    pub fn new(input: R, count: usize, is_strict: bool, left_out: LeftOut) -> Self {
        Self {
            input: BufReader::new(input),
            count,
            is_strict,
            left_out,
            number: 0,
            ended_with_return: false,
            step: Step::NotBegun,
            bytes: VecDeque::new(),
        }
    }

    /// The next line, which may end in any of the three ways.
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        self.number += 1;
        loop {
            let piece = self.input.fill_buf()?;
            if piece.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            if std::mem::take(&mut self.ended_with_return) && piece[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = piece.iter().position(is_line_end);
            line.extend(&piece[..end.unwrap_or(piece.len())]);
            self.ended_with_return = end.is_some_and(|end| piece[end] == b'\r');
            let used = end.map_or(piece.len(), |end| end + 1);
            self.input.consume(used);
            if end.is_some() {
                return Ok(Some(line));
            }
            if line.len() as u64 > LINE_BYTES {
                return Err(self.fault("is past the limit of 16 MiB"));
            }
        }
    }

    fn fault(&self, what: &str) -> io::Error {
        io::Error::other(format!("line {} {what}", self.number))
    }

    fn take(&mut self, line: &[u8]) -> io::Result<()> {
        let found = numbers(line);
        let is_message = self.count < FEWEST_NUMBERS && found.len() < words(line).count();
        if found.len() != self.count || is_message {
            if words(line).next().is_some() {
                self.left_out.add(self.number);
            }
            let is_broken = found.len() >= FEWEST_NUMBERS.min(self.count) && !is_message;
            if is_broken && self.step == Step::Kept {
                self.step = Step::Broken(self.number);
            }
            return Ok(());
        }
        if let Step::Broken(broken) = std::mem::replace(&mut self.step, Step::Kept)
            && self.is_strict
        {
            let count = self.count;
            return Err(io::Error::other(format!(
                "line {broken} does not have {count} numbers, so all after it would be out of step"
            )));
        }
        for number in found {
            let fault = |_| self.fault(&format!("has {number}, which is not from 0 to 65535"));
            self.bytes
                .extend(u16::try_from(number).map_err(fault)?.to_le_bytes());
        }
        Ok(())
    }
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.bytes.is_empty()
            && let Some(line) = self.next_line()?
        {
            self.take(&line)?;
        }
        self.bytes.read(buffer)
    }
}
