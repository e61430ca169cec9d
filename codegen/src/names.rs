//! From the names in a description to Rust identifiers.

use std::collections::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::diagnostic::{At, Diagnostic};
use crate::limits;

/// Keywords, strict and reserved, of every edition.
const KEYWORDS: &str = "\
    abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while \
    yield";

/// Functions that generated types have whatever their description says.
const FUNCTIONS: &str = "\
    apply bits calibrate check clone eq fmt from_bits from_raw hash init into is_synced latency \
    mode ne new new_async pattern raw release resync set_mode settings stream verify with_mode";

/// Those of [`FUNCTIONS`] that the type of a register has.
const REGISTER_FUNCTIONS: &str = "bits from_bits from_raw raw clone eq ne fmt hash into";

/// Types that generated modules refer to.
const TYPES: &str = "\
    ALL Async Blocking BrokenRule CalibrationError Channel ClockError Clocks Config Decibels \
    Decoder Driver Err Error From Handle Hertz Index InvalidValue M Mode None Ok Option \
    OutOfRange Part Pattern Ratio Register Result Self Settings SignMagnitude Some Spec Streaming \
    T VerifyError Voltage D E Into Goal Levels Light FnMut AsyncFnMut";

/// What follows `afe-` in the names of this workspace's crates.
const OWN_CRATES: &str = "chips cli codegen macros runtime tests";

/// Whether `word` is one of `words`, which have spaces between them.
fn among(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|listed| listed == word)
}

/// Spells out the symbols that tell names apart, as in `V+` and `V-`, or `1.5V` and `15V`.
fn spelled(name: &str) -> String {
    let chars: Vec<char> = name.trim().chars().collect();
    let is_digit_at = |index: usize| chars.get(index).is_some_and(char::is_ascii_digit);
    let mut text = String::new();
    for (index, &char) in chars.iter().enumerate() {
        let at_an_end = index == 0 || index + 1 == chars.len();
        let between_digits = !at_an_end && is_digit_at(index - 1) && is_digit_at(index + 1);
        match char {
            '+' => text.push_str("_plus_"),
            '-' | '−' if at_an_end => text.push_str("_minus_"),
            '%' => text.push_str("_percent_"),
            'µ' | 'μ' => text.push('u'),
            '.' if between_digits => text.push('p'),
            _ => text.push(char),
        }
    }
    text
}

/// A name in `snake_case`. Two names with one key are the same name.
pub fn key(name: &str) -> String {
    spelled(name).to_snake_case()
}

/// Adds `_` before a leading digit, and after a word that is `taken`.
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

/// The name of the method that gets a field from its register.
pub fn getter(name: &str) -> String {
    let word = key(name);
    let taken = among(KEYWORDS, &word) || among(REGISTER_FUNCTIONS, &word);
    escaped(word, taken)
}

/// The name of a struct or an enum.
pub fn type_name(name: &str) -> String {
    let word = spelled(name).to_upper_camel_case();
    let taken = among(TYPES, &word);
    escaped(word, taken)
}

/// The name of an enum's variant.
pub fn variant(name: &str) -> String {
    let word = spelled(name).to_upper_camel_case();
    let taken = among("Self ALL", &word);
    escaped(word, taken)
}

/// Whether a field is only a gap in its register.
pub fn is_reserved(name: &str) -> bool {
    name.eq_ignore_ascii_case("reserved")
}

/// Whether a name may hold dots. It may where no path has to name it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dots {
    Allowed,
    Refused,
}

/// Why a name cannot become an identifier.
pub(crate) fn fault(name: &At<String>, dots: Dots) -> Option<Diagnostic> {
    let allowed = |char: char| match char {
        '.' => dots == Dots::Allowed,
        _ => char.is_ascii_alphanumeric() || " _-−+/%()µμ".contains(char),
    };
    let limit = limits::NAME_CHARS;
    let cause = if let Some(char) = name.chars().find(|char| !allowed(*char)) {
        format!("a name cannot hold `{}`", char.escape_debug())
    } else if name.chars().count() > limit {
        format!("a name is past the limit of {limit} characters")
    } else if key(name).is_empty() {
        "a name needs a letter or a digit".to_owned()
    } else {
        return None;
    };

    let cleaned = name.replace(|char| !allowed(char), " ");
    let mut suggestion: String = key(&cleaned).chars().take(limit).collect();
    if suggestion.is_empty() {
        suggestion = "value1".to_owned();
    }
    Some(Diagnostic::error(name.span, cause).help(format!("name it `{suggestion}`")))
}

/// Why a name cannot be that of a part, which names a folder and a crate.
pub fn part_name_fault(name: &str) -> Option<String> {
    let is_alphanumeric = |char: char| char.is_ascii_alphanumeric();
    let plain_inside = name
        .chars()
        .all(|char| is_alphanumeric(char) || "-_".contains(char));
    let plain_ends = name.starts_with(is_alphanumeric) && name.ends_with(is_alphanumeric);
    let doubled = ["__", "--", "-_", "_-"]
        .iter()
        .any(|pair| name.contains(pair));
    let limit = limits::NAME_CHARS - "afe-".len();

    if !plain_inside || !plain_ends {
        Some("a part's name is letters and digits, with `-` or `_` between them".to_owned())
    } else if doubled {
        Some("a part's name has only one `-` or `_` at a time".to_owned())
    } else if name.len() > limit {
        Some(format!(
            "a part's name is past the limit of {limit} characters"
        ))
    } else if among(OWN_CRATES, &name.to_lowercase()) {
        Some(format!("`afe-{name}` is the name of one of our own crates"))
    } else {
        None
    }
}

/// Identifiers that must all differ.
#[derive(Default)]
pub(crate) struct Scope {
    /// The name that each identifier was given to.
    owners: HashMap<String, At<String>>,
}

impl Scope {
    /// Gives `ident` to `name`, and says whether it was free.
    pub(crate) fn claim(
        &mut self,
        ident: &str,
        name: &At<String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        if let Some(owner) = self.owners.get(ident) {
            let message = format!("`{name}` and `{owner}` would both be `{ident}` in Rust");
            let error = Diagnostic::error(name.span, message)
                .also(owner.span, "the other one")
                .help("rename one of them");
            diagnostics.push(error);
            return false;
        }
        self.owners.insert(ident.to_owned(), name.clone());
        true
    }

    /// Claims each identifier, and reports only the first that is taken.
    pub(crate) fn claim_all(
        &mut self,
        idents: &[&str],
        name: &At<String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        idents
            .iter()
            .all(|ident| self.claim(ident, name, diagnostics))
    }
}
