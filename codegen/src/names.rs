//! From the names in a description to Rust identifiers.

use std::collections::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::At;

/// Keywords, strict and reserved, of every edition.
const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// Functions that generated types have whatever their description says.
const FUNCTIONS: &str = "apply bits calibrate check clone eq fmt from_bits from_raw hash init into is_synced \
    latency mode ne new new_async pattern raw release resync set_mode settings stream verify with_mode";

/// Types that generated modules refer to.
const TYPES: &str = "ALL Async Blocking BrokenRule CalibrationError Channel ClockError Clocks Config Decibels Decoder \
    Driver Err Error From Handle Hertz Index InvalidValue M Mode None Ok Option OutOfRange Part Pattern Ratio \
    Register Result Self Settings SignMagnitude Some Spec Streaming T VerifyError Voltage D E Into \
    Goal Levels Light FnMut AsyncFnMut";

fn among(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|one| one == word)
}

/// Spells out the symbols that tell names apart, as in `V+` and `V-`, or `1.5V` and `15V`.
fn spelled(name: &str) -> String {
    let chars: Vec<char> = name.trim().chars().collect();
    let digit = |index: Option<usize>| {
        index
            .and_then(|at| chars.get(at))
            .is_some_and(char::is_ascii_digit)
    };
    let mut text = String::new();
    for (index, &char) in chars.iter().enumerate() {
        match char {
            '+' => text.push_str("_plus_"),
            '-' | '−' if index == 0 || index + 1 == chars.len() => text.push_str("_minus_"),
            '%' => text.push_str("_percent_"),
            'µ' | 'μ' => text.push('u'),
            '.' if digit(index.checked_sub(1)) && digit(Some(index + 1)) => text.push('p'),
            _ => text.push(char),
        }
    }
    text
}

/// A name in `snake_case`. Two names with one key are the same name.
pub fn key(name: &str) -> String {
    spelled(name).to_snake_case()
}

fn escaped(mut word: String, taken: bool) -> String {
    if word.starts_with(|char: char| char.is_ascii_digit()) {
        word.insert(0, '_');
    }
    if taken {
        word.push('_');
    }
    word
}

/// The name of a function, a parameter or a module.
pub fn function(name: &str) -> String {
    let word = key(name);
    let taken = among(KEYWORDS, &word) || among(FUNCTIONS, &word);
    escaped(word, taken)
}

/// The name of a function such as `with_gain`.
pub fn prefixed(prefix: &str, name: &str) -> String {
    function(&format!("{prefix}_{}", key(name)))
}

/// `with_mode` is taken on settings, but not on a register.
pub fn setter(name: &str) -> String {
    format!("with_{}", key(name))
}

pub fn getter(name: &str) -> String {
    let word = key(name);
    let taken = among(KEYWORDS, &word)
        || among(
            "bits from_bits from_raw raw clone eq ne fmt hash into",
            &word,
        );
    escaped(word, taken)
}

pub fn type_name(name: &str) -> String {
    let word = spelled(name).to_upper_camel_case();
    let taken = among(TYPES, &word);
    escaped(word, taken)
}

pub fn variant(name: &str) -> String {
    let word = spelled(name).to_upper_camel_case();
    let taken = among("Self ALL", &word);
    escaped(word, taken)
}

/// Whether a field is only a gap in its register.
pub fn is_reserved(name: &str) -> bool {
    name.eq_ignore_ascii_case("reserved")
}

/// Why a name cannot become an identifier. `dots` allows them, where no path has to name it.
pub(crate) fn fault(name: &At<String>, dots: bool) -> Option<Diagnostic> {
    let allowed = |char: char| {
        char.is_ascii_alphanumeric() || " _-−+/%()µμ".contains(char) || (dots && char == '.')
    };
    let cause = if let Some(char) = name.chars().find(|char| !allowed(*char)) {
        format!("a name cannot hold `{}`", char.escape_debug())
    } else if name.chars().count() > limits::NAME_CHARS {
        format!(
            "a name is past the limit of {} characters",
            limits::NAME_CHARS
        )
    } else if key(name).is_empty() {
        "a name needs a letter or a digit".to_owned()
    } else {
        return None;
    };
    let plain: String = name
        .chars()
        .map(|char| if allowed(char) { char } else { ' ' })
        .collect();
    let plain: String = key(&plain).chars().take(limits::NAME_CHARS).collect();
    let help = format!(
        "name it `{}`",
        if plain.is_empty() { "value1" } else { &plain }
    );
    Some(Diagnostic::error(name.span, cause).help(help))
}

/// Why a name cannot be that of a part, which names a folder and a crate.
pub fn part_name_fault(name: &str) -> Option<String> {
    let inner = |char: char| char.is_ascii_alphanumeric() || "-_".contains(char);
    let ends = [name.chars().next(), name.chars().next_back()];
    if !name.chars().all(inner)
        || !ends
            .iter()
            .all(|end| end.is_some_and(|end| end.is_ascii_alphanumeric()))
    {
        Some("a part's name is letters and digits, with `-` or `_` between them".to_owned())
    } else if name.contains("__")
        || name.contains("--")
        || name.contains("-_")
        || name.contains("_-")
    {
        Some("a part's name has only one `-` or `_` at a time".to_owned())
    } else if name.len() > limits::NAME_CHARS - 4 {
        Some(format!(
            "a part's name is past the limit of {} characters",
            limits::NAME_CHARS - 4
        ))
    } else if among(
        "chips cli codegen macros runtime tests",
        &name.to_lowercase(),
    ) {
        Some(format!("`afe-{name}` is the name of one of our own crates"))
    } else {
        None
    }
}

/// Identifiers that must all differ.
#[derive(Default)]
pub(crate) struct Scope(HashMap<String, (String, Span)>);

impl Scope {
    /// Gives `ident` to `name`, and says whether it was free.
    pub(crate) fn claim(
        &mut self,
        ident: &str,
        name: &At<String>,
        found: &mut Vec<Diagnostic>,
    ) -> bool {
        if let Some((other, span)) = self.0.get(ident) {
            let message = format!(
                "`{}` and `{other}` would both be `{ident}` in Rust",
                name.value
            );
            found.push(
                Diagnostic::error(name.span, message)
                    .also(*span, "the other one")
                    .help("rename one of them"),
            );
            return false;
        }
        self.0
            .insert(ident.to_owned(), (name.value.clone(), name.span));
        true
    }

    /// Claims each identifier, and reports only the first that is taken.
    pub(crate) fn claim_all(
        &mut self,
        idents: &[&str],
        name: &At<String>,
        found: &mut Vec<Diagnostic>,
    ) -> bool {
        idents.iter().all(|ident| self.claim(ident, name, found))
    }
}
