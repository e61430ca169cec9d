//! What the checks share: what is known so far, and the ways to report a fault and go on.

use bumpalo::Bump;

use crate::diagnostic::{At, Diagnostic, Severity, Span, Stage};
use crate::model::{Fault, Named, Registers};
use crate::names::{self, Dots, Scope};
use crate::syntax::{Opt, text_of};

/// The state of the checks of one part.
pub struct Checker<'a> {
    /// Holds the descriptors.
    pub arena: &'a Bump,
    /// The errors and warnings so far, in the order found.
    pub diagnostics: Vec<Diagnostic>,
    /// False once something has been left out for a fault. What refers to it is then not blamed.
    pub complete: bool,
    /// Empty until `channels::declare` fills it in. `clocks` and `registers` go the same way.
    pub channels: Vec<Named>,
    pub clocks: Vec<Named>,
    pub registers: Registers<'a>,
    /// The methods of the driver and of its settings.
    methods: Scope,
}

/// An item of a list or an entry of a map, which a message can point at.
pub trait Placed {
    fn place(&self) -> Span;
}

impl<T> Placed for At<T> {
    fn place(&self) -> Span {
        self.span
    }
}

impl<T> Placed for (At<String>, At<T>) {
    fn place(&self) -> Span {
        let (name, _) = self;
        name.span
    }
}

/// The names of some items, as the description writes them.
pub fn names_of(items: &[Named]) -> impl Iterator<Item = &str> + Clone {
    items.iter().map(|named| named.name.as_str())
}

/// The message for one item too many. `what` is their kind, as in "clocks".
pub fn past_limit(limit: usize, what: &str) -> String {
    format!("this is past the limit of {limit} {what}")
}

impl<'a> Checker<'a> {
    /// `complete` is whether the syntax was read with nothing left out.
    fn new(arena: &'a Bump, complete: bool) -> Self {
        Self {
            arena,
            diagnostics: Vec::new(),
            complete,
            channels: Vec::new(),
            clocks: Vec::new(),
            registers: Registers::default(),
            methods: Scope::default(),
        }
    }

    /// Runs the checks of one file or part, and adds what they find to `diagnostics`.
    pub fn run<T>(
        arena: &'a Bump,
        complete: bool,
        diagnostics: &mut Vec<Diagnostic>,
        check: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let mut cx = Self::new(arena, complete);
        let checked = check(&mut cx);
        for mut diagnostic in cx.diagnostics {
            diagnostic.stage = Stage::Meaning;
            diagnostics.push(diagnostic);
        }
        checked
    }

    /// Copies items into the arena.
    pub fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    /// Copies text into the arena.
    pub fn text(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }
}

/// Reporting.
impl Checker<'_> {
    pub fn has_errors(&self) -> bool {
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
        self.diagnostics.iter().any(is_error)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>, help: &str) {
        self.report(Diagnostic::warning(span, message).help(help));
    }

    /// Reports an error after which the check can go on.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    /// Reports an error, and gives no value.
    pub fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.error(span, message);
        None
    }

    /// As [`Self::fail`], with what to do about it.
    pub fn fail_with_help<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.report(Diagnostic::error(span, message).help(help));
        None
    }

    /// As [`Self::fail_with_help`], but silent if something that was left out may be the cause.
    pub fn fail_if_complete<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        if !self.complete {
            return None;
        }
        self.fail_with_help(span, message, help)
    }

    /// Fails with `message` unless `holds`.
    pub fn require(&mut self, holds: bool, span: Span, message: impl Into<String>) -> Option<()> {
        if holds {
            Some(())
        } else {
            self.fail(span, message)
        }
    }

    /// What a look-up found. A miss is reported as by [`Self::fail_if_complete`].
    pub fn found<T>(&mut self, span: Span, result: Result<T, Fault>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(fault) => self.fail_if_complete(span, fault.message, fault.help),
        }
    }
}

/// Going through lists and optional keys.
impl Checker<'_> {
    /// Checks every item, even after one has failed. Gives all of them or none.
    pub fn all<I: IntoIterator, T>(
        &mut self,
        items: I,
        mut check: impl FnMut(&mut Self, I::Item) -> Option<T>,
    ) -> Option<Vec<T>> {
        let checked: Vec<_> = items.into_iter().map(|item| check(self, item)).collect();
        checked.into_iter().collect()
    }

    /// Checks every item, and leaves out those that fail.
    pub fn keep_valid<I: IntoIterator, T>(
        &mut self,
        items: I,
        mut check: impl FnMut(&mut Self, I::Item) -> Option<T>,
    ) -> Vec<T> {
        let checked: Vec<_> = items.into_iter().map(|item| check(self, item)).collect();
        self.complete &= checked.iter().all(Option::is_some);
        checked.into_iter().flatten().collect()
    }

    /// Checks a value that may be absent. The outer `None` is a fault, and the inner one absence.
    pub fn optional<S, T>(
        &mut self,
        given: &Option<S>,
        check: impl FnOnce(&mut Self, &S) -> Option<T>,
    ) -> Option<Option<T>> {
        match given {
            Some(given) => check(self, given).map(Some),
            None => Some(None),
        }
    }

    /// Checks a value that is `default` when it is absent.
    pub fn optional_or<S, T>(
        &mut self,
        given: &Option<S>,
        default: T,
        check: impl FnOnce(&mut Self, &S) -> Option<T>,
    ) -> Option<T> {
        match given {
            Some(given) => check(self, given),
            None => Some(default),
        }
    }

    /// The items, or none of them if there are more than `limit`.
    pub fn limited<'i, T: Placed>(&mut self, items: &'i [T], limit: usize, what: &str) -> &'i [T] {
        let Some(extra) = items.get(limit) else {
            return items;
        };
        self.error(extra.place(), past_limit(limit, what));
        self.complete = false;
        &[]
    }
}

/// Naming.
impl Checker<'_> {
    /// Checks that a name can be an identifier, and makes it one with `to_ident`.
    pub fn named(
        &mut self,
        name: &At<String>,
        to_ident: fn(&str) -> String,
        doc: &Opt<String>,
    ) -> Option<Named> {
        if let Some(fault) = names::fault(name, Dots::Refused) {
            self.report(fault);
            return None;
        }
        Some(Named {
            name: name.value.clone(),
            ident: to_ident(name),
            doc: text_of(doc),
        })
    }

    /// The name of a sensor or a board, in lower case.
    pub fn file_name(&mut self, name: &At<String>, doc: &Opt<String>) -> Option<Named> {
        let lower = name.to_lowercase();
        if let Some(fault) = names::part_name_fault(&lower) {
            return self.fail(name.span, fault.replace("a part's", "a"));
        }
        Some(Named {
            ident: names::type_name(&lower),
            name: lower,
            doc: text_of(doc),
        })
    }

    /// As [`Self::named`], for a name that must differ from the others in `scope`.
    pub fn unique(
        &mut self,
        scope: &mut Scope,
        name: &At<String>,
        to_ident: fn(&str) -> String,
        doc: &Opt<String>,
    ) -> Option<Named> {
        let named = self.named(name, to_ident, doc)?;
        let key = names::key(name);
        let mut idents = vec![named.ident.as_str(), &key];
        idents.dedup();
        let free = scope.claim_all(&idents, name, &mut self.diagnostics);
        free.then_some(named)
    }

    /// Gives methods of the driver or its settings to `name`, and says whether all were free.
    pub fn claim_methods(&mut self, idents: &[&str], name: &At<String>) -> bool {
        self.methods.claim_all(idents, name, &mut self.diagnostics)
    }
}
