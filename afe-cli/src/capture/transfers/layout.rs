//! Whose table it is, and what its columns are.
//!
//! | From | Headings |
//! |---|---|
//! | Saleae's Logic 2 | `name,type,start_time,duration,mosi,miso`, with rows `enable`, `result` and `disable` |
//! | Its SPI analyser, and Logic 1 | `Time [s],Packet ID,MOSI,MISO` |
//! | DSView | `Id,Time[ns],0:SPI: MOSI data`, or `MOSI transfer` |
//! | sigrok-cli | None; a line is `spi-1: 00 64` |

use crate::capture::csv::cell;
use crate::capture::csv::head::{Head, Start, column};
use crate::capture::csv::times::{Counts, Timing};
use crate::capture::rate::Unit;

/// What tells where a transfer ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// A column says when the select begins and ends.
    Events(usize),
    /// A column numbers the transfers.
    Numbers(usize),
    /// Each row is one.
    Rows,
    Nothing,
}

#[derive(Clone)]
pub struct Layout {
    pub start: Start,
    pub timing: Option<Timing>,
    pub mosi: usize,
    pub miso: Option<usize>,
    pub framing: Framing,
    /// The column that says which analyser a row is from.
    pub analyser: Option<usize>,
    /// Those that the first rows are from.
    pub analysers: Vec<String>,
    /// Whether each word begins with `0x` or `0b`.
    pub marks_radix: bool,
}

fn has_several_words(rows: &[Vec<String>], index: usize) -> bool {
    column(rows, index).any(|text| text.contains(' ') && !text.starts_with("0b"))
}

fn annotations(head: &Head<'_>) -> Option<Layout> {
    let start = head.start(0, b':');
    let first = head.cells(0, b':');
    let decoder = first.first()?.rsplit(' ').next()?;
    if !decoder.starts_with("spi-") {
        return None;
    }
    let is_whole = has_several_words(&head.rows(start), 1);
    Some(Layout {
        start,
        timing: None,
        mosi: 1,
        miso: None,
        framing: if is_whole {
            Framing::Rows
        } else {
            Framing::Nothing
        },
        analyser: None,
        analysers: Vec::new(),
        marks_radix: false,
    })
}

fn timing(headings: &[String], rows: &[Vec<String>]) -> Option<Timing> {
    let index = headings
        .iter()
        .position(|heading| heading.contains("time"))?;
    if let Some(first) = column(rows, index).next().and_then(cell::date) {
        return Some(Timing::Dates { index, first });
    }
    let unit = match Counts::of(&headings[index]) {
        Some(Counts::Time(Some(stated))) => stated,
        _ => Unit::SECOND,
    };
    Some(Timing::column(index, unit))
}

impl Layout {
    /// `None` for any other file.
    pub fn find(head: &Head<'_>) -> Option<Self> {
        let is_mosi = |heading: &String| heading.to_lowercase().contains("mosi");
        let Some((line, delimiter)) = head.find(|cells| cells.iter().any(is_mosi)) else {
            return annotations(head);
        };
        let headings = head.cells(line, delimiter);
        let headings: Vec<String> = headings.iter().map(|one| one.to_lowercase()).collect();
        let named = |name: &str| headings.iter().position(|heading| heading == name);
        let ending = |end: &str| headings.iter().position(|heading| heading.ends_with(end));
        let kind = ["mosi transfer", "mosi data", "mosi"]
            .into_iter()
            .find(|end| ending(end).is_some())?;
        let mosi = ending(kind)?;
        let start = head.start(line + 1, delimiter);
        let rows = head.rows(start);

        let events = named("type").filter(|_| named("start_time").is_some());
        let numbers = named("packet id");
        let is_marked = column(&rows, mosi)
            .next()
            .is_some_and(|one| one.starts_with("0x"));
        if kind == "mosi" && events.is_none() && numbers.is_none() && !is_marked {
            return None;
        }
        let changes = |index: usize| {
            let first = column(&rows, index).next();
            column(&rows, index).any(|one| Some(one) != first)
        };
        let framing = match (events, numbers) {
            (Some(index), _) if changes(index) => Framing::Events(index),
            (_, Some(index)) if changes(index) => Framing::Numbers(index),
            _ if kind == "mosi transfer"
                || (events.is_none() && has_several_words(&rows, mosi)) =>
            {
                Framing::Rows
            }
            _ => Framing::Nothing,
        };
        let analyser = named("name").filter(|_| events.is_some());
        let with_words = rows
            .iter()
            .filter(|row| row.get(mosi).is_some_and(|one| !one.is_empty()));
        let names = with_words.filter_map(|row| row.get(analyser?).cloned());
        let mut analysers: Vec<String> = names.collect();
        analysers.sort();
        analysers.dedup();
        Some(Self {
            start,
            timing: timing(&headings, &rows),
            mosi,
            miso: ending(&kind.replace("mosi", "miso")),
            framing,
            analyser,
            analysers,
            marks_radix: kind == "mosi",
        })
    }
}
