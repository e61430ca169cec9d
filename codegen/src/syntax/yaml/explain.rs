//! From an error of `serde_yaml` to a message that says what to change.

use crate::diagnostic::{Diagnostic, Span};

/// How the messages of the first pass begin.
const OWN_MESSAGES: [&str; 3] = ["the file is", "descriptions have", "a key must"];

/// Where the error is, but no later than the last visible text.
fn offset_of(source: &str, error: &serde_yaml::Error) -> usize {
    let reported = error.location().map_or(0, |location| location.index());
    let last_visible = source.trim_end().len().saturating_sub(1);
    source.floor_char_boundary(reported).min(last_visible)
}

/// The white space that begins the line in which `offset` is.
fn indent_at(source: &str, offset: usize) -> &str {
    let before = &source.as_bytes()[..offset];
    let line_end_before = before.iter().rposition(|byte| *byte == b'\n');
    let line_start = line_end_before.map_or(0, |at| at + 1);
    let line = source[line_start..].lines().next().unwrap_or("");
    &line[..line.len() - line.trim_start().len()]
}

/// The `---` that starts the last document.
fn last_document(source: &str) -> Span {
    let body = source.trim_start_matches("---");
    let body_start = source.len() - body.len();
    let in_body = body.rfind("\n---").map_or(0, |at| at + 1);
    Span::at(body_start + in_body)
}

/// The diagnostic for an error of either pass.
pub fn diagnostic(source: &str, error: &serde_yaml::Error) -> Diagnostic {
    let offset = offset_of(source, error);
    let span = Span::at(offset);

    let indent = indent_at(source, offset);
    if indent.contains('\t') {
        let error = Diagnostic::error(span, "this line is indented with a tab");
        return error.help("YAML is indented with spaces");
    }
    if indent.contains('\u{A0}') {
        let error = Diagnostic::error(span, "this line is indented with no-break spaces");
        return error.help("use plain spaces");
    }

    let text = error.to_string();
    if text.contains("repetition limit") {
        let message = "aliases here are past the limit of 100 uses for each value in the file";
        return Diagnostic::error(span, message);
    }
    if text.contains("more than one document") {
        let message = "a file holds one description, but another starts here";
        return Diagnostic::error(last_document(source), message);
    }

    // The message comes with a key path before it and a place after it; the excerpt shows both.
    let text = text.split(" at line ").next().unwrap_or(&text);
    if let Some(start) = OWN_MESSAGES.iter().find_map(|opening| text.find(opening)) {
        return Diagnostic::error(span, &text[start..]);
    }
    let help = "check the indentation and brackets, and put text with `: `, `#` or a leading \
                symbol in quotes";
    Diagnostic::error(span, format!("this is not YAML: {text}")).help(help)
}
