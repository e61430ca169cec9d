//! The channel of each sample of a dump.

use afe_runtime::describe::Mode;

use crate::assign::Settings;

pub enum Colors {
    /// Each pixel has these channels.
    Pixels(Vec<usize>),
    /// Whole lines have these channels in turn, each once.
    Lines(Vec<usize>),
    /// Lines repeat, and these channels repeat along each. One channel alone is such a mosaic.
    Mosaic(Vec<Vec<usize>>),
    /// The settings that decide it were not given.
    Unknown,
}

impl Colors {
    pub fn new(mode: &Mode<'_>, settings: &Settings<'_>) -> Self {
        if !mode.channels.is_empty() {
            return Self::Pixels(
                mode.channels
                    .iter()
                    .map(|channel| usize::from(*channel))
                    .collect(),
            );
        }
        let Some(pattern) = settings.pattern() else {
            return Self::Unknown;
        };
        let mut lines: Vec<Vec<usize>> = (0..pattern.lines())
            .map(|line| pattern.line(line).to_vec())
            .collect();
        let firsts: Vec<usize> = lines.iter().map(|line| line[0]).collect();
        let distinct = (1..firsts.len()).all(|at| !firsts[..at].contains(&firsts[at]));
        if lines.len() == 3 && distinct && lines.iter().all(|line| line.len() == 1) {
            return Self::Lines(firsts);
        }
        if lines.iter().all(|line| *line == lines[0]) {
            lines.truncate(1);
        }
        Self::Mosaic(lines)
    }

    /// After how many lines the colours repeat.
    pub fn lines(&self) -> usize {
        match self {
            Self::Lines(channels) => channels.len(),
            Self::Mosaic(lines) => lines.len(),
            Self::Pixels(_) | Self::Unknown => 1,
        }
    }

    /// The channels that repeat along the samples of a line; none if they are not known.
    pub fn along(&self, line: usize) -> &[usize] {
        match self {
            Self::Pixels(channels) => channels,
            Self::Lines(channels) => std::slice::from_ref(&channels[line % channels.len()]),
            Self::Mosaic(lines) => &lines[line % lines.len()],
            Self::Unknown => &[],
        }
    }

    /// A mosaic of several channels in words, as seen from a pixel.
    pub fn mosaic(&self, names: &[&str], left: usize, top: usize) -> Option<String> {
        let Self::Mosaic(lines) = self else {
            return None;
        };
        let rows = (top..top + lines.len()).map(|line| {
            let cycle = self.along(line);
            (left..left + cycle.len())
                .map(|pixel| names[cycle[pixel % cycle.len()]])
                .collect::<Vec<_>>()
                .join(" ")
        });
        (lines.concat().len() > 1).then(|| rows.collect::<Vec<_>>().join(" / "))
    }
}
