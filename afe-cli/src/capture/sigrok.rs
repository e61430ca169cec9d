//! sigrok's `.sr`: a ZIP archive of `metadata` and raw samples. Version 1 has them in one member,
//! `logic-1`; version 2 in chunks, `logic-1-1` and on. A sample is `unitsize` bytes, lowest first.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use zip::ZipArchive;

use super::{Change, PICOS_A_SECOND, Sink, Source, hertz};

const METADATA_BYTES: u64 = 1 << 20;
const UNIT_BYTES: usize = 128;

struct Session {
    archive: ZipArchive<BufReader<File>>,
    /// Each member of samples, with the number in its name.
    chunks: Vec<(u64, String)>,
    unit: usize,
    rate: i128,
    /// The bit of each named channel.
    bits: Vec<usize>,
    limit_mib: u64,
}

fn past(limit_mib: u64) -> String {
    format!("the archive unpacks past the limit of {limit_mib} MiB; --max-unpacked raises it")
}

pub fn open(
    mut input: Box<dyn Read>,
    path: Option<&Path>,
    rate: Option<i128>,
    limit_mib: u64,
) -> Result<(Vec<String>, Box<dyn Source>)> {
    // An archive's index is at its end, so a pipe has to be kept first.
    let file = path.map_or_else(
        || tempfile::tempfile().and_then(|mut file| io::copy(&mut input, &mut file).map(|_| file)),
        File::open,
    )?;
    let mut archive = ZipArchive::new(BufReader::with_capacity(64 << 10, file))
        .context("the archive is cut short or corrupt")?;
    ensure!(
        archive
            .decompressed_size()
            .is_none_or(|size| size <= u128::from(limit_mib) << 20),
        past(limit_mib)
    );
    let mut metadata = Vec::new();
    let member = archive
        .by_name("metadata")
        .context("this archive is not a sigrok session: it has no `metadata`")?;
    member
        .take(METADATA_BYTES + 1)
        .read_to_end(&mut metadata)
        .context("`metadata` is corrupt")?;
    ensure!(
        metadata.len() as u64 <= METADATA_BYTES,
        "`metadata` is past the limit of 1 MiB"
    );
    let metadata = String::from_utf8_lossy(&metadata);
    let device = metadata
        .split("[device ")
        .find(|section| section.contains("capturefile"))
        .context("it has no logic channels")?;
    let keys: HashMap<&str, &str> = device
        .lines()
        .filter_map(|line| line.split_once('='))
        .map(|(key, value)| (key.trim(), value.trim()))
        .collect();

    let unit = keys
        .get("unitsize")
        .and_then(|unit| unit.parse().ok())
        .filter(|unit| (1..=UNIT_BYTES).contains(unit));
    let unit: usize =
        unit.with_context(|| format!("`metadata` needs a `unitsize` from 1 to {UNIT_BYTES}"))?;
    let rate = rate
        .or_else(|| hertz(keys.get("samplerate")?))
        .context("it has no sample rate; give one with --sample-rate")?;
    let named = (0..8 * unit).filter_map(|bit| {
        Some((
            keys.get(format!("probe{}", bit + 1).as_str())?
                .replace("\\s", " "),
            bit,
        ))
    });
    let (names, bits) = named.unzip();
    let stem = keys.get("capturefile").copied().unwrap_or_default();
    let number = |name: &str| {
        if name == stem {
            Some(1)
        } else {
            name.strip_prefix(stem)?.strip_prefix('-')?.parse().ok()
        }
    };
    let members = (0..archive.len())
        .filter_map(|index| Some(archive.name_for_index(index)?.ok()?.to_string()));
    let mut chunks: Vec<(u64, String)> = members
        .filter_map(|name| Some((number(&name)?, name)))
        .collect();
    chunks.sort();
    ensure!(
        !chunks.is_empty(),
        "it has no samples: there is no `{stem}` in the archive"
    );
    Ok((
        names,
        Box::new(Session {
            archive,
            chunks,
            unit,
            rate,
            bits,
            limit_mib,
        }),
    ))
}

/// How many bytes at the start of `samples` are, under `mask`, the same as `previous`. Both of
/// those hold one sample many times over, so that most of a capture is passed a block at a time.
fn unchanged(samples: &[u8], previous: &[u8], mask: &[u8]) -> usize {
    let differs = |block: &[u8]| {
        block
            .iter()
            .zip(previous)
            .zip(mask)
            .fold(0, |all, ((byte, old), mask)| all | (byte ^ old) & mask)
            != 0
    };
    samples
        .chunks(mask.len())
        .position(differs)
        .map_or(samples.len(), |blocks| blocks * mask.len())
}

impl Source for Session {
    fn run(&mut self, wanted: &[usize], sink: Sink<'_>) -> Result<()> {
        let (unit, rate) = (self.unit, self.rate);
        let bits: Vec<usize> = wanted.iter().map(|channel| self.bits[*channel]).collect();
        let mut mask = vec![0u8; unit];
        bits.iter().for_each(|bit| mask[bit / 8] |= 1 << (bit % 8));
        let (mask, mut previous) = (mask.repeat(128), vec![0; 128 * unit]);
        let levels = |sample: &[u8]| {
            bits.iter().rev().fold(0, |all, bit| {
                all << 1 | u32::from(sample[bit / 8] >> (bit % 8) & 1)
            })
        };
        let resolution = (PICOS_A_SECOND + rate - 1) / rate;

        let mut buffer = vec![0; 256 << 10];
        let (mut held, mut done, mut last) = (0, 0u64, None);
        for (expected, (number, name)) in (1..).zip(&self.chunks) {
            ensure!(
                *number == expected,
                "chunk {expected} of the samples is missing, after sample {done}"
            );
            let corrupt =
                |done: u64| format!("`{name}` is cut short or corrupt, after sample {done}");
            let mut member = self.archive.by_name(name).with_context(|| corrupt(done))?;
            while let count @ 1.. = member
                .read(&mut buffer[held..])
                .with_context(|| corrupt(done))?
            {
                let whole = (held + count) / unit * unit;
                let mut at = 0;
                while at < whole {
                    at += if last.is_some() {
                        unchanged(&buffer[at..whole], &previous, &mask)
                    } else {
                        0
                    };
                    let block = &buffer[at..whole.min(at + mask.len())];
                    let mut before = &previous[..unit];
                    for (index, sample) in block.chunks_exact(unit).enumerate() {
                        if (last.is_none() || !sample.iter().eq(before))
                            && last.replace(levels(sample)) != last
                        {
                            let time = i128::from(done + (at / unit + index) as u64)
                                * PICOS_A_SECOND
                                / rate;
                            sink(Change {
                                time,
                                levels: last.unwrap_or(0),
                                resolution,
                            })?;
                        }
                        before = sample;
                    }
                    if let Some(sample) = block.rchunks_exact(unit).next() {
                        previous = sample.repeat(128);
                    }
                    at += block.len();
                }
                buffer.copy_within(whole..held + count, 0);
                (held, done) = (held + count - whole, done + (whole / unit) as u64);
                // The sizes in an archive's index need not be true.
                ensure!(
                    (done * unit as u64) >> 20 <= self.limit_mib,
                    past(self.limit_mib)
                );
            }
        }
        ensure!(held == 0, "the samples are cut short inside sample {done}");
        Ok(())
    }
}
