//! A folder with a file for each channel, as Logic 2 and some oscilloscopes save one capture.

use std::collections::VecDeque;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::catalog::{Catalog, Channel};
use super::grid::Grid;
use super::levels::{Change, Tracker};
use super::source::Source;
use super::spool::{Record, Spool};
use crate::files;

const MAX_FILES: usize = 64;
/// The changes of each file from which a resolution is first worked out.
const FIRST_CHANGES: usize = 1_024;

struct Member {
    name: String,
    source: Box<dyn Source>,
}

struct Folder {
    members: Vec<Member>,
    /// An id here is a place in `origins`.
    catalog: Catalog,
    /// For each signal, its member and its id there.
    origins: Vec<(usize, u64)>,
}

fn name_of(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The digital channels from Logic 2, or else the tables.
fn member_paths(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<PathBuf>>>()?;
    let is_digital =
        |path: &PathBuf| files::extension(path) == "bin" && name_of(path).starts_with("digital");
    if paths.iter().any(is_digital) {
        paths.retain(is_digital);
    } else {
        paths.retain(|path| files::extension(path) == "csv" && !name_of(path).starts_with('.'));
    }
    ensure!(
        (1..=MAX_FILES).contains(&paths.len()),
        "a folder must hold one capture: 1 to {MAX_FILES} files `digital_N.bin` from Logic 2, or \
         CSV files"
    );
    paths.sort();
    Ok(paths)
}

pub fn open(
    path: &Path,
    open_member: impl Fn(&Path) -> Result<Box<dyn Source>>,
) -> Result<Box<dyn Source>> {
    let mut members = Vec::new();
    let mut catalog = Catalog::default();
    let mut origins = Vec::new();
    for path in member_paths(path)? {
        let name = name_of(&path);
        let source = open_member(&path).with_context(|| name.clone())?;
        let stem = name.rsplit_once('.').map_or("", |(stem, _)| stem);
        catalog.enter(if stem.starts_with("digital_") {
            "digital"
        } else {
            stem
        })?;
        catalog.adopt(source.catalog(), |id| {
            origins.push((members.len(), id));
            origins.len() as u64 - 1
        })?;
        catalog.leave();
        members.push(Member { name, source });
    }
    Ok(Box::new(Folder {
        members,
        catalog,
        origins,
    }))
}

/// The changes of one member that are still to be passed on.
struct Queue {
    /// For each of its levels, the place among all wanted channels.
    places: Vec<usize>,
    next: VecDeque<Record>,
    rest: Box<dyn Iterator<Item = io::Result<Record>>>,
}

impl Queue {
    fn fill(&mut self, count: usize) -> io::Result<()> {
        for record in self.rest.by_ref().take(count) {
            self.next.push_back(record?);
        }
        Ok(())
    }

    fn next_time(&self) -> Option<i128> {
        self.next.front().map(|(time, ..)| *time)
    }
}

impl Folder {
    /// Reads one member to its end. `None` if it has no wanted channel.
    fn queue(
        &mut self,
        member: usize,
        wanted: &[Channel],
        all: &Tracker<'_>,
    ) -> Result<Option<Queue>> {
        let origin = |place: usize| self.origins[wanted[place].id as usize];
        let places: Vec<usize> = (0..wanted.len())
            .filter(|one| origin(*one).0 == member)
            .collect();
        if places.is_empty() {
            return Ok(None);
        }
        let own = |place: &usize| Channel {
            id: origin(*place).1,
            ..wanted[*place]
        };
        let channels: Vec<Channel> = places.iter().map(own).collect();
        let names: Vec<String> = places.iter().map(|one| all.names[*one].clone()).collect();

        let mut spool = Spool::new();
        let mut keep = |one: Change| Ok(spool.push((one.time, one.levels, one.resolution))?);
        let mut tracker = Tracker::new(&names, &mut keep, all.remark);
        let Member { name, source } = &mut self.members[member];
        source
            .run(&channels, &mut tracker)
            .with_context(|| name.clone())?;
        tracker.finish(true)?;
        let mut queue = Queue {
            places,
            next: VecDeque::new(),
            rest: Box::new(spool.records()?),
        };
        queue.fill(FIRST_CHANGES)?;
        Ok(Some(queue))
    }
}

/// For members that do not say how far apart their samples are.
fn first_grid(queues: &[Queue]) -> Grid {
    let long = queues
        .iter()
        .filter(|queue| queue.next.len() == FIRST_CHANGES);
    let end = long
        .filter_map(|queue| queue.next.back())
        .map(|(time, ..)| *time)
        .min();
    // A file's first time is that of its start, which need not be a sample's.
    let edges = queues.iter().flat_map(|queue| queue.next.iter().skip(1));
    let mut times: Vec<i128> = edges.map(|(time, ..)| *time).collect();
    times.retain(|time| end.is_none_or(|end| *time <= end));
    times.sort_unstable();
    Grid::new(&times, 1)
}

impl Source for Folder {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        let mut queues = Vec::new();
        for member in 0..self.members.len() {
            queues.extend(self.queue(member, wanted, tracker)?);
        }
        let mut grid = first_grid(&queues);
        loop {
            let waiting = queues.iter_mut().filter(|queue| !queue.next.is_empty());
            let Some(queue) = waiting.min_by_key(|queue| queue.next_time()) else {
                return Ok(());
            };
            let (time, levels, resolution) = queue.next.pop_front().unwrap_or_default();
            queue.fill(1)?;
            tracker.advance(time)?;
            tracker.resolution = if resolution > 0 {
                resolution
            } else {
                grid.add(time)
            };
            for (bit, place) in queue.places.iter().enumerate() {
                tracker.set(*place, Some(levels >> bit & 1 != 0));
            }
        }
    }
}
