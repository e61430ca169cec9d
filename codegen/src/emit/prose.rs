//! Users' text as Markdown that shows exactly that text, and phrases that code and pages share.

use std::mem;

use afe_runtime::describe::{Mode, Quantity, Slot};

use crate::model::{Assumption, Part};

const WIDTH: usize = 92;

/// Whether Markdown could give a character a meaning, between these neighbours in its word.
fn is_special(before: Option<char>, char: char, after: Option<char>) -> bool {
    match char {
        '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '#' | '$' | '{' | '"' => true,
        '_' => {
            let is_inside_word = before.is_some_and(char::is_alphanumeric)
                && after.is_some_and(char::is_alphanumeric);
            !is_inside_word
        }
        // Two of these become a dash or an ellipsis in rustdoc.
        '-' | '.' => before == Some(char),
        ':' => after == Some('/'),
        _ => false,
    }
}

fn escape_word(word: &str) -> String {
    let mut text = String::new();
    let mut before = None;
    let mut chars = word.chars().peekable();
    while let Some(char) = chars.next() {
        if is_special(before, char, chars.peek().copied()) {
            text.push('\\');
        }
        text.push(char);
        before = Some(char);
    }
    text
}

/// Keeps a word at the start of a line from beginning a list, a heading or a rule.
fn escape_start(word: &str) -> String {
    let digit_count = word.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, rest) = word.split_at(digit_count);
    if !digits.is_empty() && [".", ")"].contains(&rest) {
        return format!("{digits}\\{rest}");
    }
    let is_marker = word == "+" || word.chars().all(|char| "-=:\\".contains(char));
    if is_marker && !word.starts_with('\\') {
        format!("\\{word}")
    } else {
        word.to_owned()
    }
}

/// Text on one line, for a table or the middle of a sentence.
pub fn inline(text: &str) -> String {
    let words: Vec<String> = text.split_whitespace().map(escape_word).collect();
    words.join(" ")
}

/// Text in paragraphs. Pass the whole of which it is a part through [`wrap`].
pub fn escape(text: &str) -> String {
    let mut paragraphs: Vec<String> = text.split("\n\n").map(inline).collect();
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n")
}

fn wrap_line(line: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let mut current = String::new();
    for word in line.split(' ') {
        if !current.is_empty() && current.len() + word.len() >= WIDTH {
            lines.push(mem::take(&mut current));
        }
        if word.is_empty() {
            continue;
        }
        if current.is_empty() {
            current = escape_start(word);
        } else {
            current.push(' ');
            current.push_str(word);
        }
    }
    lines.push(current);
    lines
}

/// Breaks lines. Tables and headings are ours, since users' `|` and `#` are escaped, and stay
/// whole.
pub fn wrap(text: &str) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        if line.starts_with(['|', '#']) {
            lines.push(line.to_owned());
        } else {
            lines.extend(wrap_line(line));
        }
    }
    lines.join("\n")
}

/// What is assumed and why, leaving out the first `known` keys of its path.
pub fn assumption(assumption: &Assumption, known: usize) -> String {
    let why = inline(&assumption.why);
    let keys = assumption.path.get(known..).unwrap_or_default();
    if keys.is_empty() {
        format!("**Assumed**: {why}")
    } else {
        format!("**Assumed** ({}): {why}", inline(&keys.join(".")))
    }
}

/// The addresses of an array: all of a few, or the ends of many.
pub fn addresses(slots: &[Slot<'_>]) -> String {
    let show = |slot: &Slot<'_>| format!("{:#04X}", slot.address);
    match slots {
        [first, _, _, _, .., last] => format!("{} to {}", show(first), show(last)),
        _ => slots.iter().map(show).collect::<Vec<_>>().join(", "),
    }
}

/// A quantity's lowest and highest amount, with their unit.
pub fn range(quantity: &Quantity<'_>) -> String {
    let (lowest, highest) = quantity.range();
    let unit = quantity.unit;
    format!("{} to {}", unit.display(lowest), unit.display(highest))
}

/// The words for each code of the field that a mode has a table for, with `base` added.
pub fn delays(mode: &Mode<'_>, base: u32) -> String {
    let each = mode.delays.iter().map(|words| (base + words).to_string());
    each.collect::<Vec<_>>().join(", ")
}

/// What else there is to a mode's samples, in sentences with no full stop.
pub fn mode_remarks(part: &Part<'_>, index: usize) -> Vec<String> {
    let mut remarks = Vec::new();
    let coding = part.modes[index].coding.join(" and then ");
    if !coding.is_empty() {
        remarks.push(format!("Samples go out {coding}, which decoding undoes"));
    }
    if part.chip.modes[index].has_segments {
        remarks.push("The channels are the segments of one line".to_owned());
    }
    remarks
}

/// A mode's words and latency, in sentences.
pub fn mode(part: &Part<'_>, index: usize) -> String {
    let mode = &part.chip.modes[index];
    let pins = mode.layout.pins;
    let words = part.modes[index].words.iter();
    let words: Vec<String> = words.map(|word| format!("`{word}`")).collect();
    let latency = match (mode.latency, mode.delay) {
        (None, _) => "not known".to_owned(),
        (Some(count), None) => format!("{count} words"),
        (Some(count), Some((bits, _))) if !mode.delays.is_empty() => {
            let field = part.field_path(bits);
            format!("{} words, by the code of `{field}`", delays(mode, count))
        }
        (Some(count), Some((bits, step))) => {
            let field = part.field_path(bits);
            format!("{count} words, and {step} more for each step of `{field}`")
        }
    };
    let mut sentences = vec![format!("A pixel on {pins} pins: {}", words.join(", "))];
    sentences.extend(mode_remarks(part, index));
    format!("{}. The latency is {latency}.", sentences.join(". "))
}

/// How pages are selected and written, if there are any.
pub fn pages(part: &Part<'_>) -> Option<String> {
    let paging = part.chip.paging?;
    let selector = part.field_path(paging.number);
    let example = 2u32 << paging.shift | 1;
    Some(format!(
        "selected by {selector}; address {example:#04X} stands for 1 on page 2"
    ))
}

/// What each register takes of a burst, if there are any.
pub fn bursts(part: &Part<'_>) -> Option<String> {
    let chip = part.chip;
    let whole = chip.port.frame.data_width();
    let each = match chip.slots.iter().all(|slot| slot.burst_width == whole) {
        true => format!("{whole} bits"),
        false => "its own width".to_owned(),
    };
    let text = format!("a write runs on through the following addresses, each with {each}");
    chip.port.bursts.then_some(text)
}
