//! sigrok's `.sr`: a ZIP archive of `metadata` and raw samples. Version 1 has them in one member,
//! `logic-1`; version 2 in chunks, `logic-1-1` and on. A sample is `unitsize` bytes, lowest first.

use anyhow::{Context, Result, ensure};

use super::archive::{Archive, settings};
use super::catalog::Catalog;
use super::options::Options;
use super::packed::{Chunk, Packed};
use super::rate;
use super::source::Source;

const MAX_SAMPLE_BYTES: usize = 128;

/// `None` for a member that holds no samples.
fn chunk_number(name: &str, stem: &str) -> Option<u64> {
    if name == stem {
        return Some(1);
    }
    name.strip_prefix(stem)?.strip_prefix('-')?.parse().ok()
}

/// The members whose names begin with `stem`, in the order of their samples.
fn find_chunks(archive: &Archive, stem: &str) -> Result<Vec<Chunk>> {
    let chunk = |name: String| {
        let number = chunk_number(&name, stem)?;
        Some(Chunk { number, name })
    };
    let mut chunks: Vec<Chunk> = archive.names().filter_map(chunk).collect();
    chunks.sort();
    ensure!(
        !chunks.is_empty(),
        "it has no samples: there is no `{stem}` in the archive"
    );
    Ok(chunks)
}

pub fn open(mut archive: Archive, options: &Options) -> Result<Box<dyn Source>> {
    ensure!(
        archive.has("metadata"),
        "this archive is no session of sigrok or DSView: it has no `metadata` and no `header`"
    );
    let metadata = archive.text("metadata")?;
    let mut devices = metadata.split("[device ");
    let device = devices.find(|section| section.contains("capturefile"));
    let device = settings(device.context("it has no logic channels")?);

    let sample_bytes: usize = device
        .get("unitsize")
        .and_then(|size| size.parse().ok())
        .filter(|size| (1..=MAX_SAMPLE_BYTES).contains(size))
        .with_context(|| format!("`metadata` needs a `unitsize` from 1 to {MAX_SAMPLE_BYTES}"))?;
    let own_rate = device
        .get("samplerate")
        .and_then(|one| rate::parse_hertz(one));
    let probe = |bit: u64| {
        let name = device.get(format!("probe{}", bit + 1).as_str())?;
        Some((bit, name.replace("\\s", " ")))
    };
    let stem = device.get("capturefile").copied().unwrap_or_default();
    Ok(Box::new(Packed {
        rate: options.rate_or(own_rate, "it has no sample rate")?,
        chunks: find_chunks(&archive, stem)?,
        catalog: Catalog::of_wires((0..8 * sample_bytes as u64).filter_map(probe))?,
        archive,
        sample_bytes,
        options: options.clone(),
    }))
}
