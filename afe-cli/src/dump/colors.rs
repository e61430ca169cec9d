//! The channel of each sample of a dump.

use afe_runtime::describe::Mode;

use afe_codegen::settings::Settings;

/// How the channels take turns on the bus. Each number is a channel's index.
#[derive(Clone)]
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

/// Whether there are three lines, each all of one channel, and no two of the same.
fn is_line_rate_color(lines: &[Vec<usize>]) -> bool {
    let [first, second, third] = lines else {
        return false;
    };
    let all_differ = first != second && second != third && first != third;
    all_differ && lines.iter().all(|line| line.len() == 1)
}

impl Colors {
    /// What to tell the user where [`Self::Unknown`] matters.
    pub const UNKNOWN_ADVICE: &str =
        "the colours are not known; give the register that sets their sequence with --set";

    /// The mode's own channels, or else the sequence that the settings select.
    pub fn new(mode: &Mode<'_>, settings: &Settings<'_>) -> Self {
        if !mode.channels.is_empty() {
            let channels = mode.channels.iter().copied().map(usize::from);
            return Self::Pixels(channels.collect());
        }
        let Some(pattern) = settings.pattern() else {
            return Self::Unknown;
        };
        let mut lines: Vec<Vec<usize>> = (0..pattern.lines())
            .map(|line| pattern.line(line).to_vec())
            .collect();
        if is_line_rate_color(&lines) {
            return Self::Lines(lines.concat());
        }
        if lines.iter().all(|line| *line == lines[0]) {
            lines.truncate(1);
        }
        Self::Mosaic(lines)
    }

    /// The channels when only some samples are kept. `places` has the place of each in a pixel of
    /// its AFE, and lines come in turns of `lamps`.
    pub fn picked(&self, places: &[usize], lamps: usize) -> Self {
        let lines = (1..).find(|count| count % self.lines() == 0 && count % lamps.max(1) == 0);
        let along = |line: usize| match self {
            Self::Pixels(channels) => places.iter().map(|place| channels[*place]).collect(),
            _ => {
                let for_each = |channel: &usize| vec![*channel; places.len()];
                self.along(line).iter().flat_map(for_each).collect()
            }
        };
        Self::Mosaic((0..lines.unwrap_or(1)).map(along).collect())
    }

    /// How many lines of the sensor make one row of a picture.
    pub fn lines_in_row(&self) -> usize {
        match self {
            Self::Lines(channels) => channels.len(),
            _ => 1,
        }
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
    pub fn mosaic(&self, names: &[String], left: usize, top: usize) -> Option<String> {
        let Self::Mosaic(lines) = self else {
            return None;
        };
        if lines.concat().len() <= 1 {
            return None;
        }
        let mut rows = Vec::new();
        for line in top..top + lines.len() {
            let cycle = self.along(line);
            let pixels = left..left + cycle.len();
            let row: Vec<&str> = pixels.map(|x| &*names[cycle[x % cycle.len()]]).collect();
            rows.push(row.join(" "));
        }
        Some(rows.join(" / "))
    }
}
