//! A constant table in a source file.

use std::collections::HashMap;
use std::ops::Range;

use super::text::{WIDTH, remark};

/// The rows of one table, each with a remark.
pub struct Table {
    kind: &'static str,
    name: &'static str,
    rows: Vec<(String, String)>,
    shared: HashMap<Vec<(String, String)>, String>,
}

/// Some members in braces.
pub fn braced<const N: usize>(members: [&dyn ToString; N]) -> String {
    format!("{{{}}}", members.map(ToString::to_string).join(", "))
}

/// As an `afe_rows`.
pub fn range(rows: Range<usize>) -> String {
    braced([&rows.start, &rows.end])
}

impl Table {
    pub fn new(kind: &'static str, name: &'static str) -> Self {
        Self {
            kind,
            name,
            rows: Vec::new(),
            shared: HashMap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, row: String, about: &str) {
        self.rows.push((row, about.to_owned()));
    }

    /// Adds some rows unless they are there already, and returns their place as an `afe_rows`.
    pub fn share(&mut self, rows: impl IntoIterator<Item = (String, String)>) -> String {
        let rows: Vec<(String, String)> = rows.into_iter().collect();
        if let Some(place) = self.shared.get(&rows) {
            return place.clone();
        }
        let first = self.len();
        self.rows.extend(rows.clone());
        let place = self.since(first);
        self.shared.insert(rows, place.clone());
        place
    }

    /// The same, with one remark for all.
    pub fn extend(&mut self, rows: impl IntoIterator<Item = String>, about: &str) -> String {
        self.share(rows.into_iter().map(|row| (row, about.to_owned())))
    }

    /// The rows from one on, as an `afe_rows`.
    pub fn since(&self, first: usize) -> String {
        range(if first == self.len() {
            0..0
        } else {
            first..self.len()
        })
    }

    pub fn text(&self) -> String {
        let Self {
            kind, name, rows, ..
        } = self;
        if rows.is_empty() {
            return format!("AFE_NO_ROWS({kind}, {name});\n");
        }
        let longest = rows.iter().map(|(row, _)| row.len() + 1).max().unwrap_or(0);
        let is_long = rows
            .iter()
            .any(|(_, about)| longest + about.len() + 17 > WIDTH);
        let mut text = format!("AFE_TABLE {kind} {name}[] = {{\n");
        for (index, (row, about)) in rows.iter().enumerate() {
            let row = format!("{row},");
            let about = remark(&format!("{index}: {about}"));
            text += &if is_long {
                format!("    {about}\n    {row}\n")
            } else {
                format!("    {row:longest$} {about}\n")
            };
        }
        text + "};\n"
    }
}
