//! A refusal of something that a user wrote, in a description or on the command line.

use std::fmt;

use crate::diagnostic::suggest;
use crate::names::key;

/// Why a name or a value was refused, and what is allowed.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What is wrong.
    pub message: String,
    /// What would be right.
    pub help: String,
}

impl Fault {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: help.into(),
        }
    }

    /// Finds `name` among `names`, in any spelling. `what` is their kind, as in "channel".
    pub fn find<'a>(
        what: &str,
        name: &str,
        names: impl IntoIterator<Item = &'a str> + Clone,
    ) -> Result<usize, Self> {
        let candidates = || names.clone().into_iter();
        let wanted = key(name);
        let exact = candidates().position(|candidate| candidate == name);
        let index = exact.or_else(|| candidates().position(|candidate| key(candidate) == wanted));
        index.ok_or_else(|| Self::new(format!("there is no {what} `{name}`"), suggest(name, names)))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.help)
    }
}

impl std::error::Error for Fault {}
