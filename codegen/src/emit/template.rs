//! Filling in fixed text.
//!
//! A `$name$` is replaced, and a line that then holds nothing is left out. So are the lines from
//! `$if name$` to `$end$`, if that value is empty.

/// The value for a condition.
pub fn flag(holds: bool) -> String {
    if holds { "yes" } else { "" }.to_owned()
}

/// A template with its names filled in. What is filled in is not looked at again.
pub fn fill(template: &str, values: &[(&str, String)]) -> String {
    let value_of = |wanted: &str| {
        let found = values.iter().find(|(name, _)| *name == wanted);
        found.map(|(_, value)| value.trim_end_matches('\n'))
    };
    let mut text = String::new();
    let mut is_left_out = false;
    for line in template.lines() {
        if let Some(name) = line.strip_prefix("$if ") {
            is_left_out = value_of(name.trim_end_matches('$')).is_none_or(str::is_empty);
        } else if line == "$end$" {
            is_left_out = false;
        } else if !is_left_out {
            let mut filled = String::new();
            for (index, piece) in line.split('$').enumerate() {
                filled += value_of(piece).filter(|_| index % 2 == 1).unwrap_or(piece);
            }
            if line.is_empty() || !filled.trim().is_empty() {
                text += &filled;
                text.push('\n');
            }
        }
    }
    text
}
