//! Lines with the runtime's headers, from any byte of a stream on.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use afe_runtime::link::{Header, MARK};
use anyhow::Result;

use super::input::{Input, read_more};

/// The most gaps that are listed one by one.
const GAPS_SHOWN: usize = 8;

/// What is next in some bytes.
enum Found {
    /// A line whose check is right, and where its header begins.
    Line(usize, Header),
    /// None is whole. One may begin at this place or later.
    Nothing(usize),
}

/// Looks from `start` on for a line of `longest` bytes at most. With `has_ended`, a header whose
/// line is not all there is passed over.
fn search(bytes: &[u8], start: usize, longest: usize, has_ended: bool) -> Found {
    for at in start..bytes.len() {
        if bytes[at] != MARK[0] {
            continue;
        }
        let Some((head, rest)) = bytes[at..].split_first_chunk() else {
            return Found::Nothing(at);
        };
        let header = Header::from_bytes(head);
        let Some(header) = header.filter(|one| one.length() as usize <= longest) else {
            continue;
        };
        match rest.get(..header.length() as usize) {
            Some(line) if header.checks(line) => return Found::Line(at, header),
            None if !has_ended => return Found::Nothing(at),
            _ => {}
        }
    }
    Found::Nothing(bytes.len())
}

/// The bytes in a line, if the start of the input has one with a header. It is left to be read again.
///
/// A header for the `expected` length counts even if its line is damaged.
pub fn line_bytes(input: &mut Input, expected: Option<usize>) -> Result<Option<usize>> {
    let window = expected.map_or(1 << 20, |bytes| 4 * bytes + (128 << 10));
    let mut bytes = Vec::new();
    let mut start = 0;
    let found = loop {
        let has_ended = input.with_reader(|reader| read_more(reader, &mut bytes))?;
        let is_last = has_ended || bytes.len() >= window;
        match search(&bytes, start, window, is_last) {
            Found::Line(_, header) => break Some(header.length() as usize),
            Found::Nothing(_) if is_last => break None,
            Found::Nothing(next) => start = next,
        }
    };
    let has_header = |length: &usize| {
        let heads = bytes.array_windows().filter(|head| head[0] == MARK[0]);
        let mut headers = heads.filter_map(Header::from_bytes);
        headers.any(|header| header.length() as usize == *length)
    };
    let found = found.or_else(|| expected.filter(has_header));
    input.put_back(bytes);
    Ok(found)
}

/// What was wrong with the lines so far.
#[derive(Default)]
pub struct Losses {
    /// The first few gaps: the number of the line before, and how many are missing.
    gaps: Vec<(u32, u32)>,
    lost: u64,
    /// How often the numbers went back.
    restarts: u64,
    /// The bytes that were in no line, apart from the end of one at the very start.
    stray_bytes: u64,
    /// Good lines that lack another of their round of colours.
    unmatched: u64,
}

impl Losses {
    pub fn messages(&self) -> Vec<String> {
        let gap = |(before, count): &(u32, u32)| format!("{count} after line {before}");
        let mut gaps: Vec<String> = self.gaps.iter().map(gap).collect();
        let shown: u64 = self.gaps.iter().map(|(_, count)| u64::from(*count)).sum();
        gaps.extend((shown < self.lost).then(|| "and more".to_owned()));
        let lost = format!("lost lines, which the picture lacks: {}", self.lost);
        let all = [
            (self.lost, format!("{lost} ({})", gaps.join(", "))),
            (
                self.restarts,
                format!("restarts of the line numbers: {}", self.restarts),
            ),
            (
                self.stray_bytes,
                format!(
                    "bytes in no whole line with a right check: {}",
                    self.stray_bytes
                ),
            ),
            (
                self.unmatched,
                format!(
                    "lines left out for lack of their other colours: {}",
                    self.unmatched
                ),
            ),
        ];
        let told = all.into_iter().filter(|(count, _)| *count > 0);
        told.map(|(_, message)| message).collect()
    }

    fn count(&mut self, last: u32, number: u32) {
        let missing = number.wrapping_sub(last).wrapping_sub(1);
        if missing > u32::MAX / 2 {
            self.restarts += 1;
        } else if missing > 0 {
            self.lost += u64::from(missing);
            let has_room = self.gaps.len() < GAPS_SHOWN;
            self.gaps.extend(has_room.then_some((last, missing)));
        }
    }
}

/// Losses that are counted in one place and told in another.
#[derive(Clone, Default)]
pub struct SharedLosses(Arc<Mutex<Losses>>);

impl SharedLosses {
    pub fn get(&self) -> MutexGuard<'_, Losses> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Gives the words of the lines, with nothing between them.
pub struct Unframer {
    reader: Box<dyn Read + Send>,
    line_bytes: usize,
    /// The lines in a round of colours. Only whole rounds are given.
    round: usize,
    losses: SharedLosses,
    /// What has been read, and how much of that has been dealt with.
    bytes: Vec<u8>,
    used: usize,
    has_ended: bool,
    last_number: Option<u32>,
    /// The bytes that were passed over before the first line.
    leading: usize,
    /// A round, and how much of it has been given.
    lines: Vec<u8>,
    given: usize,
}

impl Unframer {
    pub fn new(
        reader: Box<dyn Read + Send>,
        line_bytes: usize,
        round: usize,
        losses: SharedLosses,
    ) -> Self {
        Self {
            reader,
            line_bytes,
            round,
            losses,
            bytes: Vec::new(),
            used: 0,
            has_ended: false,
            last_number: None,
            leading: 0,
            lines: Vec::new(),
            given: 0,
        }
    }

    /// Passes over the bytes up to a place. Less than a line before the first is to be expected.
    fn pass_to(&mut self, place: usize) {
        let passed = place - std::mem::replace(&mut self.used, place);
        if self.last_number.is_some() {
            self.losses.get().stray_bytes += passed as u64;
            return;
        }
        self.leading += passed;
        if self.leading >= Header::BYTES + self.line_bytes {
            self.losses.get().stray_bytes = self.leading as u64;
        }
    }

    /// Moves past the next line of the right length, and returns its number.
    fn next_line(&mut self) -> io::Result<Option<u32>> {
        loop {
            match search(&self.bytes, self.used, self.line_bytes, self.has_ended) {
                Found::Line(at, header) if header.length() as usize == self.line_bytes => {
                    self.pass_to(at);
                    self.used += Header::BYTES + self.line_bytes;
                    return Ok(Some(header.number()));
                }
                Found::Line(at, _) => self.pass_to(at + 1),
                Found::Nothing(_) if self.has_ended => {
                    self.pass_to(self.bytes.len());
                    return Ok(None);
                }
                Found::Nothing(next) => {
                    self.pass_to(next);
                    self.bytes.drain(..std::mem::take(&mut self.used));
                    self.has_ended = read_more(&mut self.reader, &mut self.bytes)?;
                }
            }
        }
    }

    /// Fills `lines`, or leaves it empty at the end.
    fn next_round(&mut self) -> io::Result<()> {
        self.lines.clear();
        self.given = 0;
        let mut count = 0;
        while count < self.round {
            let number = self.next_line()?;
            let mut losses = self.losses.get();
            let follows =
                number.is_some() && number == self.last_number.map(|one| one.wrapping_add(1));
            if !follows {
                losses.unmatched += std::mem::take(&mut count) as u64;
                self.lines.clear();
            }
            let Some(number) = number else {
                return Ok(());
            };
            if let Some(last) = self.last_number.replace(number) {
                losses.count(last, number);
            }
            if number as usize % self.round == count {
                self.lines
                    .extend(&self.bytes[self.used - self.line_bytes..self.used]);
                count += 1;
            } else {
                losses.unmatched += 1;
            }
        }
        Ok(())
    }
}

impl Read for Unframer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.lines.len() {
            self.next_round()?;
        }
        let count = (&self.lines[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}
