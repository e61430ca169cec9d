//! Reading typed syntax from nodes. A reader goes on after a fault, so one run finds them all.

use super::node::{Entry, Kind, Node};
use crate::diagnostic::{At, Diagnostic, closest, list, suggest};
use crate::names;

/// A fact that the datasheet does not state.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// The keys that lead to it.
    pub path: Vec<String>,
    /// Why it is believed.
    pub why: String,
}

/// A type that a node can be read as.
pub trait Read: Sized {
    /// `None` if there is a fault, which the reader then holds.
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self>;
}

/// What is gathered while one part is read.
pub struct Reader<'a> {
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The keys that lead to the node being read.
    path: Vec<String>,
    pub assumptions: Vec<Assumption>,
    /// Whether nothing has been left out for a fault.
    pub complete: bool,
}

impl<'a> Reader<'a> {
    pub fn new(diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            diagnostics,
            path: Vec::new(),
            assumptions: Vec::new(),
            complete: true,
        }
    }

    /// Whether the node being read is the value of `key`.
    pub fn is_under(&self, key: &str) -> bool {
        self.path.last().is_some_and(|last| last == key)
    }

    fn report(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
        self.complete = false;
    }

    /// Reports an error, and gives no value.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    /// Gives other help to the error that was last reported.
    pub fn help_last(&mut self, help: String) {
        if let Some(error) = self.diagnostics.pop() {
            self.diagnostics.push(error.help(help));
        }
    }

    /// Fails because `node` is not `what`, such as "a list".
    pub fn expected<T>(&mut self, node: &Node, what: &str) -> Option<T> {
        let found = match &node.kind {
            Kind::Scalar(text) if text.is_empty() => "nothing".to_owned(),
            Kind::Scalar(text) => format!("`{}`", text.chars().take(40).collect::<String>()),
            Kind::List(_) => "a list".to_owned(),
            Kind::Map(_) => "a map".to_owned(),
        };
        let mut error = Diagnostic::error(node.span, format!("expected {what}, found {found}"));
        if let Some(why) = node.text().and_then(out_of_scope) {
            return self.fail(error.help(why));
        }
        let lacks_brackets = what == "a list" && node.text().is_some_and(|text| !text.is_empty());
        if lacks_brackets {
            let help = "a list is written `[a, b]`, and a list of lists `[[a, b], [c, d]]`";
            error = error.help(help);
        }
        self.fail(error)
    }

    /// Reads a scalar with a function whose error is a sentence.
    pub fn parse<T>(
        &mut self,
        node: &Node,
        what: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        let Some(text) = node.text().filter(|text| !text.is_empty()) else {
            return self.expected(node, what);
        };
        match parse(text) {
            Ok(value) => Some(value),
            Err(message) => {
                let error = Diagnostic::error(node.span, message);
                match out_of_scope(text) {
                    Some(why) => self.fail(error.help(why)),
                    None => self.fail(error),
                }
            }
        }
    }

    /// Reads text for people, without the space around it.
    pub fn text(&mut self, node: &Node) -> Option<String> {
        self.parse(node, "text", |text| {
            if let Some(char) = text.chars().find(|char| is_hidden(*char)) {
                let escaped = char.escape_unicode();
                Err(format!(
                    "text cannot hold the control character `{escaped}`"
                ))
            } else if text.trim().is_empty() {
                Err("this text is blank".to_owned())
            } else {
                Ok(text.trim().to_owned())
            }
        })
    }

    /// Reads one of some words, in any spelling, as the value that goes with it.
    pub fn choice<T: Copy>(&mut self, node: &Node, choices: &[(&str, T)]) -> Option<T> {
        let words = || choices.iter().map(|(word, _)| *word);
        self.parse(node, &format!("one of {}", list(words())), |text| {
            let wanted = names::key(text);
            match choices.iter().find(|(word, _)| names::key(word) == wanted) {
                Some((_, value)) => Ok(*value),
                None => {
                    let help = suggest(text, words());
                    Err(format!("`{text}` is not allowed here; {help}"))
                }
            }
        })
    }

    /// Records an `assumed` entry for the node being read.
    pub fn assume(&mut self, entry: &Entry) {
        if let Some(why) = self.text(&entry.value) {
            self.diagnostics
                .push(Diagnostic::assumption(entry.span, &why));
            self.assumptions.push(Assumption {
                path: self.path.clone(),
                why,
            });
        }
    }

    /// Reads the value of a key or the item of a list.
    pub fn child<T: Read>(&mut self, key: &str, mut node: &Node) -> Option<At<T>> {
        self.path.push(key.to_owned());
        if let Some(assumed) = node.as_assumed() {
            self.assume(assumed.reason);
            node = assumed.value;
        }
        let value = T::read(node, self);
        self.path.pop();
        Some(At::new(value?, node.span))
    }

    /// Checks the keys of a map. Returns the keys that were misspelt, so that their absence is
    /// not reported as well.
    pub fn check_keys(&mut self, node: &Node, known: &[&'static str]) -> Option<Vec<&'static str>> {
        let Some(entries) = node.entries() else {
            return self.expected(node, "a map");
        };
        let mut misspelt = Vec::new();
        for entry in entries {
            let key = &*entry.key;
            if known.contains(&key) {
                continue;
            }
            if key == "assumed" {
                self.assume(entry);
                continue;
            }
            let choices = known.iter().copied().chain(["assumed"]);
            misspelt.extend(closest(key, choices.clone()));
            let value = entry.value.text().filter(|text| !text.contains(' '));
            let is_rest_of_sentence = value == Some("") && key.contains(' ');
            let help = if is_rest_of_sentence {
                "inside `{ }`, text with a comma must be in quotes".to_owned()
            } else if let Some(why) = out_of_scope(key).or(value.and_then(out_of_scope)) {
                why.to_owned()
            } else {
                suggest(key, choices)
            };
            self.report(Diagnostic::error(entry.span, format!("unknown key `{key}`")).help(help));
        }
        Some(misspelt)
    }
}

/// What to tell one whose key or value asks for a kind of chip that cannot be described.
fn out_of_scope(key: &str) -> Option<&'static str> {
    let key = key.to_lowercase().replace(['_', '-', ' '], "");
    let has = |words: &[&str]| words.iter().any(|word| key.contains(word));
    if has(&[
        "i2c",
        "i²c",
        "iic",
        "smbus",
        "twowire",
        "slaveaddress",
        "deviceaddress",
    ]) {
        Some("I2C ports are out of scope; a port has a clock, data, and a select or a latch")
    } else if has(&[
        "lvds",
        "serdes",
        "serializ",
        "serialis",
        "mipi",
        "jesd",
        "differential",
    ]) {
        Some("serial pixel outputs, such as LVDS, are out of scope; pixels are on a parallel bus")
    } else {
        None
    }
}

/// rustc refuses text that changes direction in a comment, and control characters hide things.
fn is_hidden(char: char) -> bool {
    let changes_direction = matches!(char, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    changes_direction || (char.is_control() && !"\n\t".contains(char))
}
