//! DSView's `.dsl`: a ZIP archive of a `header` and samples. Version 1 has them in `data`, two bytes
//! each. Later ones have blocks `L-CHANNEL/BLOCK` of one channel, with the first sample at bit 0.

use anyhow::{Context, Result, ensure};

use super::archive::{Archive, settings};
use super::catalog::{Catalog, Channel};
use super::levels::Tracker;
use super::options::Options;
use super::packed::{Chunk, Packed};
use super::rate;
use super::source::Source;

pub const HEADER: &str = "header";
/// DSView's blocks have 2 MiB at most.
const BLOCK_BYTES: u64 = 4 << 20;
const MAX_CHANNELS: u64 = 128;

/// A session of version 2 or later.
struct Blocks {
    archive: Archive,
    /// A channel's id is its number.
    catalog: Catalog,
    count: u64,
    rate: i128,
    options: Options,
}

pub fn open(mut archive: Archive, options: &Options) -> Result<Box<dyn Source>> {
    let text = archive.text(HEADER)?;
    let header = settings(&text);
    ensure!(
        header.get("device mode").is_none_or(|mode| *mode == "0"),
        "this session is not of the logic analyser; export it from DSView as CSV"
    );
    let own_rate = header
        .get("samplerate")
        .and_then(|one| rate::parse_hertz(one));
    let rate = options.rate_or(own_rate, "it has no sample rate")?;
    let probe = |number: u64| Some((number, *header.get(format!("probe{number}").as_str())?));
    let options = options.clone();
    if archive.has("data") {
        let name = "data".to_owned();
        return Ok(Box::new(Packed {
            archive,
            chunks: vec![Chunk { number: 1, name }],
            sample_bytes: 2,
            rate,
            catalog: Catalog::of_wires((0..16).filter_map(probe))?,
            options,
        }));
    }
    let count = header.get("total blocks").and_then(|one| one.parse().ok());
    Ok(Box::new(Blocks {
        archive,
        catalog: Catalog::of_wires((0..MAX_CHANNELS).filter_map(probe))?,
        count: count.context("its `header` has no `total blocks`")?,
        rate,
        options,
    }))
}

/// Up to 64 samples of one channel from a byte on, with the first at bit 0.
fn word_at(block: &[u8], byte: usize) -> u64 {
    let own = &block[byte..block.len().min(byte + 8)];
    let mut bytes = [0; 8];
    bytes[..own.len()].copy_from_slice(own);
    u64::from_le_bytes(bytes)
}

impl Blocks {
    /// Passes on the changes in one block of each channel, whose first sample has the number `first`.
    fn scan(&self, blocks: &[Vec<u8>], first: u64, tracker: &mut Tracker<'_>) -> Result<()> {
        let length = blocks.first().map_or(0, Vec::len);
        for byte in (0..length).step_by(8) {
            let mut edges = u64::from(byte == 0);
            for block in blocks {
                let word = word_at(block, byte);
                let before = block[byte.saturating_sub(1)] >> 7;
                edges |= word ^ (word << 1 | u64::from(before));
            }
            edges &= u64::MAX >> (64 - 8 * (length - byte).min(8));
            while edges != 0 {
                let sample = 8 * byte + edges.trailing_zeros() as usize;
                let level = |block: &Vec<u8>| u32::from(block[sample / 8] >> (sample % 8) & 1);
                let levels = blocks
                    .iter()
                    .rev()
                    .fold(0, |all, one| all << 1 | level(one));
                let time = rate::time_of((first + sample as u64).into(), self.rate);
                tracker.set_all(time, levels)?;
                edges &= edges - 1;
            }
        }
        Ok(())
    }
}

impl Source for Blocks {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        tracker.resolution = rate::period(self.rate);
        let mut bytes = 0;
        for number in (0..self.count).take_while(|_| !wanted.is_empty()) {
            let mut blocks = Vec::new();
            for channel in wanted {
                let name = format!("L-{}/{number}", channel.id);
                blocks.push(self.archive.bytes(&name, BLOCK_BYTES)?);
            }
            let length = blocks[0].len();
            let agree = blocks.iter().all(|block| block.len() == length);
            ensure!(agree, "the channels' blocks {number} differ in length");
            self.scan(&blocks, 8 * bytes, tracker)?;
            bytes += length as u64;
            // The sizes in an archive's index need not be true.
            ensure!(
                bytes <= self.options.max_unpacked_bytes(),
                self.options.past_limit()
            );
        }
        Ok(())
    }
}
