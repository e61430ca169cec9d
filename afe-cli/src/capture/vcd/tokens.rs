//! The words of a file, each of a bounded size.

use std::io::{BufRead, BufReader, Read};

use anyhow::{Result, ensure};

/// The most in one word, or between a command and its `$end`.
const MOST_BYTES: usize = 16 << 20;

pub struct Tokens {
    input: BufReader<Box<dyn Read>>,
    /// That of the last word, from 1.
    pub line: u64,
}

fn check_size(bytes: usize, line: u64) -> Result<()> {
    ensure!(
        bytes <= MOST_BYTES,
        "what begins at line {line} is past the limit of {} MiB; a `$end` may be missing",
        MOST_BYTES >> 20
    );
    Ok(())
}

impl Tokens {
    pub fn new(input: Box<dyn Read>) -> Self {
        Self {
            input: BufReader::with_capacity(64 << 10, input),
            line: 1,
        }
    }

    /// Reads the next word into `word`, and returns whether there is one.
    pub fn next(&mut self, word: &mut Vec<u8>) -> Result<bool> {
        word.clear();
        loop {
            let bytes = self.input.fill_buf()?;
            if bytes.is_empty() {
                return Ok(!word.is_empty());
            }
            let mut start = 0;
            while word.is_empty() && bytes.get(start).is_some_and(u8::is_ascii_whitespace) {
                self.line += u64::from(bytes[start] == b'\n');
                start += 1;
            }
            let length = bytes[start..].iter().position(u8::is_ascii_whitespace);
            let end = length.map_or(bytes.len(), |length| start + length);
            word.extend_from_slice(&bytes[start..end]);
            self.input.consume(end);
            if length.is_some() {
                return Ok(true);
            }
            check_size(word.len(), self.line)?;
        }
    }

    /// As `next`, for a word that must be there.
    pub fn expect(&mut self, word: &mut Vec<u8>) -> Result<()> {
        let line = self.line;
        ensure!(self.next(word)?, "the file is cut short at line {line}");
        Ok(())
    }

    /// The words up to `$end`, with a space between each two.
    pub fn rest_of_command(&mut self) -> Result<String> {
        let first_line = self.line;
        let mut text = String::new();
        let mut word = Vec::new();
        loop {
            self.expect(&mut word)?;
            if word == b"$end" {
                text.pop();
                return Ok(text);
            }
            text += &String::from_utf8_lossy(&word);
            text.push(' ');
            check_size(text.len(), first_line)?;
        }
    }
}
