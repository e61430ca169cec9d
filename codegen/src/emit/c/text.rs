//! Comments, literals and types in C.

use std::fmt::Write;

/// The columns in a line.
pub const WIDTH: usize = 100;

/// A word that can neither end a comment, begin one, nor form a trigraph.
fn harmless(word: &str) -> String {
    let mut text = String::new();
    for char in word.chars() {
        let pair = (text.chars().next_back().unwrap_or(' '), char);
        if matches!(pair, ('*', '/') | ('/', '*') | ('?', '?')) {
            text.push(' ');
        }
        // These turn the direction of text, and so can hide code from its reader.
        let turns = matches!(char, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        text.push(if turns || char.is_control() {
            ' '
        } else {
            char
        });
    }
    text
}

fn wrapped(paragraph: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace().map(harmless) {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH - 6 => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}

/// Any text as a comment, with the end of its last line. An empty line parts paragraphs.
pub fn comment(text: &str) -> String {
    let paragraphs = text.split("\n\n").map(wrapped);
    let paragraphs: Vec<Vec<String>> = paragraphs.filter(|lines| !lines.is_empty()).collect();
    if paragraphs.is_empty() {
        return String::new();
    }
    let paragraphs = paragraphs.iter().map(|lines| lines.join("\n * "));
    format!(
        "/* {} */\n",
        paragraphs.collect::<Vec<_>>().join("\n *\n * ")
    )
}

/// Any text as a comment that stays on its line.
pub fn remark(text: &str) -> String {
    format!("/* {} */", wrapped(text).join(" "))
}

/// Any text as a string literal.
pub fn string(text: &str) -> String {
    let mut literal = String::from('"');
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' | b'?' => literal.extend(['\\', byte.into()]),
            b' '..=b'~' => literal.push(byte.into()),
            _ => drop(write!(literal, "\\{byte:03o}")),
        }
    }
    literal + "\""
}

pub fn hex(bits: impl Into<u64>) -> String {
    format!("{:#04X}u", bits.into())
}

/// A mask that can be inverted even where `int` has 16 bits.
pub fn mask(bits: u32, width: u8) -> String {
    if width > 16 {
        format!("UINT32_C({bits:#04X})")
    } else {
        hex(bits)
    }
}

pub fn signed(number: impl Into<i64>) -> String {
    match number.into() {
        number if number == i64::from(i32::MIN) => "INT32_MIN".to_owned(),
        number => number.to_string(),
    }
}

/// The narrowest type that holds so many bits.
pub fn exact_type(bits: impl Into<usize>) -> String {
    format!("uint{}_t", bits.into().next_power_of_two().max(8))
}

/// The same, but no narrower than `int`, so that arithmetic stays in it.
pub fn working_type(bits: impl Into<usize>) -> String {
    match bits.into() {
        ..=16 => "unsigned".to_owned(),
        bits => exact_type(bits),
    }
}

/// `value << by`, or `>>` for less than 0.
pub fn shifted(value: &str, by: i32) -> String {
    match by {
        0 => value.to_owned(),
        1.. => format!("{value} << {by}"),
        _ => format!("{value} >> {}", -by),
    }
}

pub fn define(name: &str, value: impl ToString) -> String {
    format!("#define {name} {}\n", value.to_string())
}

/// Lines that define each name as its number.
pub fn numbers<N: ToString + Copy>(rows: &[(&str, N)]) -> String {
    let row = |(name, number): &(&str, N)| define(&format!("AFE_{name}"), *number);
    rows.iter().map(row).collect()
}

/// The same, as 0 or 1.
pub fn truths(rows: &[(&str, bool)]) -> String {
    let row = |(name, holds): &(&str, bool)| numbers(&[(name, u8::from(*holds))]);
    rows.iter().map(row).collect()
}

/// Items with commas, on as many indented lines as they need.
pub fn listed(spaces: usize, items: impl IntoIterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() + 2 <= WIDTH => *line += &format!(" {item},"),
            _ => lines.push(format!("{:spaces$}{item},", "")),
        }
    }
    lines.join("\n")
}

/// A function's name with its parameters, or a call with its arguments, broken to fit.
pub fn applied(head: &str, items: &[String]) -> String {
    let mut text = format!("{head}(");
    for (index, item) in items.iter().enumerate() {
        let used = text.lines().next_back().map_or(0, str::len);
        if index > 0 && used + item.len() + 5 > WIDTH {
            text += &format!(",\n{:1$}", "", (head.len() + 1).min(WIDTH / 2));
        } else if index > 0 {
            text += ", ";
        }
        text += item;
    }
    text + ")"
}

fn definition(signature: &str, body: &str) -> String {
    let body: String = body.lines().map(|line| format!("    {line}\n")).collect();
    format!("{signature} {{\n{body}}}\n")
}

/// What a header declares, and what its source file defines.
#[derive(Default)]
pub struct Code {
    pub header: String,
    pub source: String,
}

impl Code {
    /// `head` is its type and its name. Each line of `body` is indented here.
    pub fn function(&mut self, head: &str, parameters: &[String], body: &str) {
        let signature = applied(head, parameters);
        self.header += &format!("{signature};\n");
        self.source += &format!("\n{}", definition(&signature, body));
    }

    pub fn inline_function(&mut self, head: &str, parameters: &[String], body: &str) {
        let signature = applied(&format!("AFE_INLINE {head}"), parameters);
        self.header += &definition(&signature, body);
    }

    /// Puts the definitions under a macro that leaves them out.
    pub fn unless(mut self, name: &str) -> Self {
        if !self.source.is_empty() {
            self.source = format!("\n#ifndef {name}{}#endif\n", self.source);
        }
        self
    }
}
