//! Users' text as Markdown that shows exactly that text.

use afe_runtime::describe::Slot;

use crate::model::{Assumption, Part};

const WIDTH: usize = 92;

fn escape_word(word: &str) -> String {
    let chars: Vec<char> = word.chars().collect();
    let inside = |index: usize| {
        let neighbours = [index.checked_sub(1), Some(index + 1)];
        neighbours.iter().all(|at| {
            at.and_then(|at| chars.get(at))
                .is_some_and(|char| char.is_alphanumeric())
        })
    };
    let mut text = String::new();
    for (index, &char) in chars.iter().enumerate() {
        let special = match char {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '#' | '$' | '{' => true,
            '_' => !inside(index),
            // Two of these become a dash or an ellipsis in rustdoc.
            '-' | '.' => index > 0 && chars[index - 1] == char,
            '"' => true,
            ':' => chars.get(index + 1) == Some(&'/'),
            _ => false,
        };
        if special {
            text.push('\\');
        }
        text.push(char);
    }
    text
}

/// Keeps a word at the start of a line from beginning a list, a heading or a rule.
fn escape_start(word: &str) -> String {
    let digits = word.bytes().take_while(u8::is_ascii_digit).count();
    match &word[digits..] {
        "." | ")" if digits > 0 => format!("{}\\{}", &word[..digits], &word[digits..]),
        _ if word == "+"
            || word.chars().all(|char| "-=:\\".contains(char)) && !word.starts_with('\\') =>
        {
            format!("\\{word}")
        }
        _ => word.to_owned(),
    }
}

/// Text on one line, for a table or the middle of a sentence.
pub fn inline(text: &str) -> String {
    text.split_whitespace()
        .map(escape_word)
        .collect::<Vec<_>>()
        .join(" ")
}

/// Text in paragraphs. Pass the whole of which it is a part through [`wrap`].
pub fn escape(text: &str) -> String {
    let paragraphs = text
        .split("\n\n")
        .map(inline)
        .filter(|paragraph| !paragraph.is_empty());
    paragraphs.collect::<Vec<_>>().join("\n\n")
}

/// Breaks lines. Tables and headings are ours, since users' `|` and `#` are escaped, and stay whole.
pub fn wrap(text: &str) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        if line.starts_with(['|', '#']) {
            lines.push(line.to_owned());
            continue;
        }
        let mut current = String::new();
        for word in line.split(' ') {
            if !current.is_empty() && current.len() + word.len() >= WIDTH {
                lines.push(std::mem::take(&mut current));
            }
            match (current.is_empty(), word) {
                (_, "") => {}
                (true, _) => current = escape_start(word),
                (false, _) => current.extend([" ", word]),
            }
        }
        lines.push(current);
    }
    lines.join("\n")
}

/// What is assumed and why, leaving out the first `known` keys of its path.
pub fn assumption(assumption: &Assumption, known: usize) -> String {
    let what = assumption.path.get(known..).filter(|keys| !keys.is_empty());
    let what = what.map(|keys| format!(" ({})", inline(&keys.join("."))));
    format!(
        "**Assumed**{}: {}",
        what.unwrap_or_default(),
        inline(&assumption.why)
    )
}

/// The addresses of an array: all of a few, or the ends of many.
pub fn addresses(slots: &[Slot<'_>]) -> String {
    let show = |slot: &Slot<'_>| format!("{:#04X}", slot.address);
    match slots {
        [first, _, _, _, .., last] => format!("{} to {}", show(first), show(last)),
        _ => slots.iter().map(show).collect::<Vec<_>>().join(", "),
    }
}

/// A mode's words and latency, in sentences.
pub fn mode(part: &Part<'_>, index: usize) -> String {
    let (mode, named) = (&part.chip.modes[index], &part.modes[index]);
    let words: Vec<String> = named.words.iter().map(|word| format!("`{word}`")).collect();
    let mut text = format!(
        "A pixel on {} pins: {}.",
        mode.layout.pins,
        words.join(", ")
    );
    text += &match (mode.latency, mode.delay) {
        (None, _) => " The latency is not known.".to_owned(),
        (Some(words), None) => format!(" The latency is {words} words."),
        (Some(words), Some((bits, step))) => {
            format!(
                " The latency is {words} words, and {step} more for each step of `{}`.",
                part.field_path(bits)
            )
        }
    };
    text
}
