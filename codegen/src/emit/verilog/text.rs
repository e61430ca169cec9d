//! Names and numbers.

/// The keywords of Verilog and SystemVerilog, the words that Verilator keeps for C++, and the
/// module's own names.
const TAKEN: &str = include_str!("taken.txt");

/// A name that no tool mistakes for another thing.
pub fn identifier(name: &str) -> String {
    let mut name = name.replace(|char: char| !char.is_ascii_alphanumeric(), "_");
    if !name.starts_with(|char: char| char.is_ascii_alphabetic()) {
        name.insert(0, 'n');
    }
    if TAKEN.split_ascii_whitespace().any(|word| word == name) {
        name.push('_');
    }
    name
}

/// A user's words, on one line of a comment.
pub fn comment(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let line = words.join(" ").replace(char::is_control, " ");
    // In quotes, it cannot begin with a word that a tool takes for an order.
    format!("\"{line}\"")
}

/// The width of a register.
#[derive(Clone, Copy)]
pub struct Width(pub u32);

impl Width {
    pub fn holding(most: u64) -> Self {
        Self(most.max(1).ilog2() + 1)
    }

    pub fn range(self) -> String {
        format!("[{}:0]", self.0 - 1)
    }

    pub fn number(self, value: u64) -> String {
        format!("{}'d{value}", self.0)
    }

    pub fn binary(self, value: u64) -> String {
        format!("{}'b{value:0width$b}", self.0, width = self.0 as usize)
    }
}

pub fn bit(high: bool) -> String {
    Width(1).binary(high.into())
}

/// Some lines, each after so many spaces.
pub fn indented(spaces: usize, lines: impl IntoIterator<Item = String>) -> String {
    let indent = |line: String| format!("{:spaces$}{line}", "");
    lines.into_iter().map(indent).collect::<Vec<_>>().join("\n")
}
