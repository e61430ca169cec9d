//! The ZIP archives in which sigrok and DSView keep a session.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use zip::ZipArchive;

use super::options::Options;
use crate::files;

const SETTINGS_BYTES: u64 = 1 << 20;

pub struct Archive(ZipArchive<BufReader<File>>);

impl Archive {
    /// `path` is where `input` is, if that is a plain file.
    pub fn open(input: Box<dyn Read>, path: Option<&Path>, options: &Options) -> Result<Self> {
        let file = BufReader::with_capacity(64 << 10, files::seekable(input, path)?);
        let archive = ZipArchive::new(file).context("the archive is cut short or corrupt")?;
        let size = archive.decompressed_size().unwrap_or(0);
        ensure!(
            size <= options.max_unpacked_bytes().into(),
            options.past_limit()
        );
        Ok(Self(archive))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        let name = |index: usize| Some(self.0.name_for_index(index)?.ok()?.to_string());
        (0..self.0.len()).filter_map(name)
    }

    pub fn member(&mut self, name: &str) -> Result<impl Read> {
        Ok(self.0.by_name(name)?)
    }

    /// All of a member that may have so many bytes.
    pub fn bytes(&mut self, name: &str, limit: u64) -> Result<Vec<u8>> {
        let corrupt = || format!("`{name}` is missing, cut short or corrupt");
        let mut bytes = Vec::new();
        let member = self.member(name).with_context(corrupt)?;
        member
            .take(limit + 1)
            .read_to_end(&mut bytes)
            .with_context(corrupt)?;
        ensure!(
            bytes.len() as u64 <= limit,
            "`{name}` is past the limit of {} MiB",
            limit >> 20
        );
        Ok(bytes)
    }

    /// The text of a member with settings.
    pub fn text(&mut self, name: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes(name, SETTINGS_BYTES)?).into_owned())
    }
}

/// The keys and values in lines such as `samplerate = 1 MHz`.
pub fn settings(text: &str) -> HashMap<&str, &str> {
    let pairs = text.lines().filter_map(|line| line.split_once('='));
    pairs
        .map(|(key, value)| (key.trim(), value.trim()))
        .collect()
}
