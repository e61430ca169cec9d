//! From the names in a description to identifiers in C.
//!
//! Each begins with the name of its part or board and has two more words at least, so none is a
//! keyword or a common macro. One that would still be taken gets a number.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use super::fixed;
use crate::names::key;

/// The names of three words in the freestanding headers, by how they begin.
const STANDARD: [&str; 5] = [
    "INT_LEAST",
    "INT_FAST",
    "UINT_LEAST",
    "UINT_FAST",
    "SIG_ATOMIC",
];

fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|char: char| !char.is_ascii_alphanumeric() && char != '_');
    words.filter(|word| word.contains('_'))
}

/// What the fixed text calls a thing of every part or board.
fn own_name(identifier: &str, prefix: &str) -> Option<String> {
    let lower = identifier.strip_prefix("part_");
    let upper = identifier.strip_prefix("PART_");
    let lower = lower.map(|rest| format!("{prefix}_{rest}"));
    lower.or(upper.map(|rest| format!("{}_{rest}", prefix.to_uppercase())))
}

/// The identifiers of one part or board.
pub struct Names {
    /// The name of its files, without their endings.
    pub file: String,
    prefix: String,
    taken: RefCell<HashSet<String>>,
    given: RefCell<HashMap<(&'static str, Vec<String>), String>>,
}

impl Names {
    pub fn new(name: &str) -> Self {
        let plain = name.to_lowercase().replace('-', "_");
        let texts = fixed::texts().flat_map(identifiers);
        let mut taken: HashSet<String> = texts.map(str::to_owned).collect();
        let own = |prefix: &str| -> Vec<String> {
            let all = taken.iter().filter_map(|one| own_name(one, prefix));
            all.collect()
        };
        let is_free = |prefix: &str| {
            let clashes = |name: &String| taken.contains(name) && prefix != "part";
            !prefix.starts_with(|char: char| char.is_ascii_digit())
                && !own(prefix).iter().any(clashes)
        };
        let mut prefix = plain.clone();
        while !is_free(&prefix) {
            prefix.insert_str(0, "afe_");
        }
        let own = own(&prefix);
        taken.extend(own);
        Self {
            file: format!("afe_{plain}"),
            prefix,
            taken: RefCell::new(taken),
            given: RefCell::default(),
        }
    }

    /// Something that every part or board has, such as `init`.
    pub fn fixed(&self, name: &str) -> String {
        format!("{}_{name}", self.prefix)
    }

    pub fn guard(&self) -> String {
        format!("{}_H_INCLUDED", self.file.to_uppercase())
    }

    /// Fixed text with this prefix in place of `part_`.
    pub fn adapted(&self, template: &str) -> String {
        let is_break = |char: char| !char.is_ascii_alphanumeric() && char != '_';
        let pieces = template.split_inclusive(is_break);
        let adapt = |piece: &str| own_name(piece, &self.prefix).unwrap_or_else(|| piece.to_owned());
        pieces.map(adapt).collect()
    }

    /// A pattern with a name for each `{}`. It is a macro's if it has no small letter. The same
    /// pattern and names always give the same.
    pub fn of(&self, pattern: &'static str, names: &[&str]) -> String {
        let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
        let mut wanted = self.fixed(pattern);
        for key in &keys {
            wanted = wanted.replacen("{}", key, 1);
        }
        if !pattern.contains(char::is_lowercase) {
            wanted = wanted.to_uppercase();
        }
        let mut given = self.given.borrow_mut();
        let name = given.entry((pattern, keys));
        name.or_insert_with(|| self.claim(&wanted)).clone()
    }

    fn claim(&self, wanted: &str) -> String {
        let mut taken = self.taken.borrow_mut();
        let is_standard = STANDARD.iter().any(|start| wanted.starts_with(start));
        let plain = (!is_standard).then(|| wanted.to_owned());
        let numbered = (2..).map(|number: u32| format!("{wanted}_{number}"));
        let mut candidates = plain.into_iter().chain(numbered);
        let free = candidates.find(|name| taken.insert(name.clone()));
        free.unwrap_or_default()
    }
}
