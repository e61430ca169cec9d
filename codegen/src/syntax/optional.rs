//! Keys that may be absent, and what they come to when they are.

use super::collections::{List, Map};
use crate::diagnostic::{At, Span};

/// The value of a key that may be absent.
pub type Opt<T> = Option<At<T>>;

/// The entries of a map; none if it is absent.
pub fn entries<T>(map: &Opt<Map<T>>) -> &[(At<String>, At<T>)] {
    map.as_ref().map_or(&[], |map| &map.entries)
}

/// The items of a list; none if it is absent.
pub fn items<T>(list: &Opt<List<T>>) -> &[At<T>] {
    list.as_ref().map_or(&[], |list| &list.value)
}

/// Whether a flag is there and true.
pub fn is_set(flag: &Opt<bool>) -> bool {
    flag.as_ref().is_some_and(|flag| flag.value)
}

/// A text without its place.
pub fn text_of(text: &Opt<String>) -> Option<String> {
    text.as_ref().map(|text| text.value.clone())
}

/// The place of a value.
pub fn span_of<T>(value: &Opt<T>) -> Option<Span> {
    value.as_ref().map(|value| value.span)
}
