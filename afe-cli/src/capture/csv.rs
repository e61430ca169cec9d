//! Tables of levels, as analysers export them: a row for each change with its time in front, or a
//! row for each sample.

use std::io::{Cursor, Read};

use afe_codegen::number::Amount;
use anyhow::{Context, Result, bail, ensure};
use csv::{ByteRecord, ReaderBuilder, Trim};

use super::{Change, PICOS_A_SECOND, Settler, Sink, Source, hertz};

const ROW_BYTES: usize = 1 << 20;

/// What the column of times counts.
enum Timing {
    /// There is no such column: rows are samples at this rate.
    Rows(i128),
    Samples(i128),
    /// Times, in this unit where they have none of their own.
    Seconds(&'static str),
}

struct Table {
    reader: csv::Reader<Box<dyn Read>>,
    timing: Timing,
    time_column: Option<usize>,
    /// The lines before the first row of levels.
    skipped: u64,
    resolution: Option<i128>,
    names: Vec<String>,
}

/// Refuses a row so long that it would fill the memory.
struct ShortRows<R> {
    input: R,
    length: usize,
    quoted: bool,
}

impl<R: Read> Read for ShortRows<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.input.read(buffer)?;
        for byte in &buffer[..count] {
            self.quoted ^= *byte == b'"';
            self.length = if matches!(byte, b'\n' | b'\r') && !self.quoted {
                0
            } else {
                self.length + 1
            };
        }
        if self.length > ROW_BYTES {
            Err(std::io::Error::other("a row is past the limit of 1 MiB"))
        } else {
            Ok(count)
        }
    }
}

fn reader<R: Read>(delimiter: u8, input: R) -> csv::Reader<R> {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(input)
}

/// Text in UTF-8, or else in Latin-1, where the micro sign is too.
fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec())
        .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect())
}

fn cells(delimiter: u8, line: &[u8]) -> Vec<String> {
    let row = reader(delimiter, line)
        .byte_records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    let mut cells: Vec<String> = row
        .iter()
        .map(|cell| text(cell).trim().to_owned())
        .collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn level(cell: &[u8]) -> Option<bool> {
    match cell {
        b"0" => Some(false),
        b"1" => Some(true),
        _ => match text(cell).trim().to_lowercase().as_str() {
            "0" | "0.0" | "0,0" | "l" | "low" | "false" => Some(false),
            "1" | "1.0" | "1,0" | "h" | "high" | "true" => Some(true),
            _ => None,
        },
    }
}

/// `4.860 530 ms`, `-1,5e-6` or `12`.
fn amount(cell: &str) -> Option<Amount> {
    let plain: String = cell
        .chars()
        .filter(|char| !char.is_whitespace())
        .map(|char| if char == ',' { '.' } else { char })
        .collect();
    Amount::parse(&plain)
        .ok()
        .filter(|amount| amount.unit.is_empty() || amount.in_unit("s").is_some())
}

fn is_comment(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_start(),
        [b';' | b'#' | b'%', ..] | [b'/', b'/', ..]
    )
}

/// Whether a row has levels, and is not a row of headings such as `Time,0,1,2` or `0,1,2`.
fn is_data(cells: &[String]) -> bool {
    let levels = cells
        .iter()
        .filter(|cell| level(cell.as_bytes()).is_some())
        .count();
    let heads_time = cells
        .iter()
        .any(|cell| amount(cell).is_none() && time_unit(cell).is_some());
    let counts = cells.len() > 2
        && cells
            .iter()
            .zip(0..)
            .all(|(cell, index)| cell.parse() == Ok(index));
    levels >= 2 && !heads_time && !counts
}

/// What a column of this name counts: `None` if it is a channel, and `""` for samples.
fn time_unit(heading: &str) -> Option<&'static str> {
    let heading = heading.to_lowercase().replace(['µ', 'μ'], "u");
    let words: Vec<&str> = heading.split(|char: char| !char.is_alphabetic()).collect();
    let units = [
        ("ps", "picoseconds"),
        ("ns", "nanoseconds"),
        ("us", "microseconds"),
        ("ms", "milliseconds"),
        ("s", "seconds"),
    ];
    let unit = units
        .iter()
        .find(|(short, long)| words.contains(short) || words.contains(long))
        .map(|(short, _)| *short);
    let counts = words
        .iter()
        .any(|word| ["sample", "samples", "index"].contains(word));
    unit.or(counts.then_some(""))
        .or((heading.contains("time") || heading == "t").then_some("s"))
}

pub fn open(
    mut head: Vec<u8>,
    rest: Box<dyn Read>,
    rate: Option<i128>,
) -> Result<(Vec<String>, Box<dyn Source>)> {
    let end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines: Vec<&[u8]> = head
        .split_inclusive(|byte| *byte == end)
        .take(1_000)
        .collect();
    let split = |line: &[u8]| {
        [b';', b'\t', b'|', b',']
            .into_iter()
            .find(|delimiter| !is_comment(line) && is_data(&cells(*delimiter, line)))
    };
    let found = lines
        .iter()
        .enumerate()
        .find_map(|(number, line)| Some((number, split(line)?)));
    let (first, delimiter) = found
        .context("this is not a .sr or VCD file, nor a CSV with rows of 0 and 1 near its start")?;
    let row = cells(delimiter, lines[first]);

    // sigrok puts the rate and the names in comments, and heads each column `logic`.
    let noted = |key: &str| {
        let mut notes = lines[..first]
            .iter()
            .map(|line| text(line))
            .filter(|line| line.to_lowercase().replace(' ', "").contains(key));
        notes.find_map(|line| {
            Some(
                line.split_once([':', '='])?
                    .1
                    .trim()
                    .trim_end_matches([';', ','])
                    .to_owned(),
            )
        })
    };
    let rate = rate.or_else(|| hertz(&noted("samplerate")?));
    let above = lines[..first]
        .iter()
        .rev()
        .filter(|line| !line.starts_with(b";"))
        .map(|line| cells(delimiter, line.strip_prefix(b"#").unwrap_or(line)));
    let mut headings = above
        .clone()
        .find(|headings| headings.len() == row.len())
        .unwrap_or_default();
    let says_time = |(column, heading): (usize, &String)| {
        Some((
            column,
            time_unit(heading)
                .filter(|_| column == 0 || heading.to_lowercase().contains("time"))?,
        ))
    };
    let unheaded =
        (amount(&row[0]).is_some() && level(row[0].as_bytes()).is_none()).then_some((0, "s"));
    let (time_column, unit) = headings
        .iter()
        .enumerate()
        .find_map(says_time)
        .or(unheaded)
        .unzip();
    if let Some(column) = time_column.filter(|column| *column < headings.len()) {
        headings.remove(column);
    }
    let columns = row.len() - usize::from(unit.is_some());
    let listed = noted("channels(").map(|names| {
        names
            .split(',')
            .map(|name| name.trim().to_owned())
            .collect::<Vec<_>>()
    });
    let names = match listed.filter(|names| names.len() == columns) {
        Some(names) if headings.iter().all(|heading| heading == "logic") => names,
        _ if headings.is_empty() => (0..columns).map(|column| column.to_string()).collect(),
        _ => headings,
    };
    let needed = || rate.context("it has no times and no sample rate; give one with --sample-rate");
    let timing = match unit {
        None => Timing::Rows(needed()?),
        Some("") => Timing::Samples(needed()?),
        Some(unit) => Timing::Seconds(unit),
    };
    let start: usize = lines[..first].iter().map(|line| line.len()).sum();
    let input: Box<dyn Read> = Box::new(ShortRows {
        input: Cursor::new(head.split_off(start)).chain(rest),
        length: 0,
        quoted: false,
    });
    let resolution = rate.map(|rate| (PICOS_A_SECOND + rate - 1) / rate);
    Ok((
        names.clone(),
        Box::new(Table {
            reader: reader(delimiter, input),
            timing,
            time_column,
            skipped: first as u64,
            resolution,
            names,
        }),
    ))
}

impl Table {
    fn time(&self, row: &ByteRecord, number: i128) -> Option<i128> {
        let first = || amount(&text(row.get(self.time_column?)?));
        let picos = match self.timing {
            Timing::Rows(rate) => number * PICOS_A_SECOND / rate,
            Timing::Samples(rate) => {
                first()
                    .filter(|count| count.unit.is_empty())?
                    .number
                    .floor()
                    * PICOS_A_SECOND
                    / rate
            }
            Timing::Seconds(unit) => {
                let time = first().map(|time| {
                    if time.unit.is_empty() {
                        Amount {
                            unit: unit.to_owned(),
                            ..time
                        }
                    } else {
                        time
                    }
                });
                time?.in_unit("s")?.shifted(12)?.round()
            }
        };
        Some(picos).filter(|picos| picos.abs() < 1 << 100)
    }

    fn read(&mut self, wanted: &[usize], settler: &mut Settler, sink: Sink<'_>) -> Result<()> {
        let time_column = self.time_column.unwrap_or(usize::MAX);
        let (mut row, mut number, mut last, mut grid) = (ByteRecord::new(), -1, None::<Change>, 0);
        while self.reader.read_byte_record(&mut row)? {
            // A comment that starts with the delimiter, as sigrok's may, has an empty first cell.
            if row.iter().all(<[u8]>::is_empty)
                || is_comment(&row[0])
                || (row[0].is_empty() && row.len() < 3)
            {
                continue;
            }
            let line = self.skipped + row.position().map_or(0, csv::Position::line);
            let (cells, needed) = (
                row.len(),
                usize::from(self.time_column.is_some()) + self.names.len(),
            );
            ensure!(
                cells >= needed,
                "line {line} has {cells} cells, not {needed}; the file may be cut short"
            );
            ensure!(
                row.iter().skip(needed).all(<[u8]>::is_empty),
                "line {line} has {cells} cells, not {needed}"
            );
            let mut levels = 0;
            for (place, column) in wanted.iter().enumerate() {
                let cell = &row[column + usize::from(*column >= time_column)];
                let high = level(cell).with_context(|| {
                    format!(
                        "line {line}: `{}` in `{}` is neither 0 nor 1",
                        text(cell),
                        self.names[*column]
                    )
                })?;
                levels |= u32::from(high) << place;
            }
            number += 1;
            if last.is_some_and(|last| last.levels == levels) {
                continue;
            }
            let time = self.time(&row, number).with_context(|| {
                format!(
                    "line {line}: `{}` is not a time such as `1.5 ms`",
                    text(row.get(time_column).unwrap_or_default())
                )
            })?;
            match last {
                Some(last) if time < last.time => bail!("time goes backwards at line {line}"),
                // With no rate given, samples are taken to lie on the coarsest grid that fits so far.
                Some(last) => grid = afe_codegen::number::gcd(grid, time - last.time),
                None => {}
            }
            settler.push(
                *last.insert(Change {
                    time,
                    levels,
                    resolution: self.resolution.unwrap_or(grid),
                }),
                sink,
            )?;
        }
        Ok(())
    }
}

impl Source for Table {
    fn run(&mut self, wanted: &[usize], sink: Sink<'_>) -> Result<()> {
        let mut settler = Settler::default();
        let read = self.read(wanted, &mut settler, sink);
        settler.flush(sink).and(read)
    }
}
