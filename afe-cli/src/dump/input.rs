//! The bytes of a dump, with errors that name it.

use std::io::{self, Cursor, Read};
use std::mem;

use anyhow::{Context, Result, ensure};
use bytemuck::Pod;

use crate::files;

/// The most that is read at once. A port gives less, and nothing waits for more.
const PIECE_BYTES: usize = 64 << 10;

/// Appends what one read gives, and returns whether the input has ended.
pub fn read_more(reader: &mut dyn Read, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let mut piece = [0; PIECE_BYTES];
    loop {
        match reader.read(&mut piece) {
            Ok(count) => {
                bytes.extend(&piece[..count]);
                return Ok(count == 0);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// The part of a dump that is still to be read.
pub struct Input {
    reader: Box<dyn Read + Send>,
    /// The bytes in all of it, if it is a plain file.
    pub size: Option<u64>,
    /// What messages call it.
    pub shown: String,
    /// Whether it is a serial port, which never ends.
    pub is_port: bool,
}

impl Input {
    pub fn new(opened: files::Input, shown: String) -> Self {
        Self {
            reader: opened.reader,
            size: opened.size,
            is_port: opened.is_port,
            shown,
        }
    }

    fn cannot_read(&self) -> String {
        format!("cannot read {}", self.shown)
    }

    /// Passes over some words, which must be there.
    pub fn skip(&mut self, words: u64, word_bytes: u64) -> Result<()> {
        let bytes = words.saturating_mul(word_bytes);
        let mut unwanted = self.reader.by_ref().take(bytes);
        let skipped =
            io::copy(&mut unwanted, &mut io::sink()).with_context(|| self.cannot_read())?;
        ensure!(
            skipped == bytes,
            "{} ends after {} words, before the {words} to skip",
            self.shown,
            skipped / word_bytes
        );
        Ok(())
    }

    /// Reads as many words as there is room for, and returns how many bytes it got.
    pub fn fill<W: Pod>(&mut self, words: &mut [W]) -> Result<usize> {
        let bytes = bytemuck::cast_slice_mut(words);
        files::fill(&mut self.reader, bytes).with_context(|| self.cannot_read())
    }

    /// Its next bytes, which are left to be read again: `limit` of them, or all that there are, or as
    /// many as have come when they are `enough`. Also says whether the input has ended there.
    pub fn peek(
        &mut self,
        limit: usize,
        enough: impl Fn(&[u8]) -> bool,
    ) -> Result<(Vec<u8>, bool)> {
        let mut bytes = Vec::new();
        let mut has_ended = false;
        while bytes.len() < limit && !has_ended && !enough(&bytes) {
            has_ended = self.with_reader(|reader| read_more(reader, &mut bytes))?;
        }
        self.put_back(bytes.clone());
        Ok((bytes, has_ended))
    }

    /// Takes the rest away, to be read through something that can fail to open.
    pub fn take(&mut self) -> Box<dyn Read + Send> {
        mem::replace(&mut self.reader, Box::new(io::empty()))
    }

    /// Lets `act` read, and names the dump in its error.
    pub fn with_reader<T>(
        &mut self,
        act: impl FnOnce(&mut dyn Read) -> io::Result<T>,
    ) -> Result<T> {
        act(&mut self.reader).with_context(|| self.cannot_read())
    }

    /// Reads through another reader from now on.
    pub fn wrap<R: Read + Send + 'static>(&mut self, wrap: impl FnOnce(Box<dyn Read + Send>) -> R) {
        let rest = self.take();
        self.reader = Box::new(wrap(rest));
    }

    /// Makes some bytes the next to be read.
    pub fn put_back(&mut self, bytes: Vec<u8>) {
        self.wrap(|rest| Cursor::new(bytes).chain(rest));
    }
}
