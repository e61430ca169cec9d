//! Faults and assumptions, with their places, and their text as rustc would show it.

use std::collections::HashSet;
use std::fmt;
use std::ops::{Deref, Range};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use crate::limits;

/// Some bytes of the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The one byte at `offset`.
    pub fn at(offset: usize) -> Self {
        Self {
            start: offset,
            end: offset + 1,
        }
    }
}

/// A value and its place.
#[derive(Clone, Debug)]
pub struct At<T> {
    pub value: T,
    pub span: Span,
}

impl<T> At<T> {
    pub fn new(value: T, span: Span) -> Self {
        Self { value, span }
    }
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: fmt::Display> fmt::Display for At<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The description cannot be used.
    Error,
    /// The description can be used, but may not do what its writer expects.
    Warning,
    /// The description marks this as not stated by the datasheet.
    Assumption,
}

/// When an error is found. One stage's errors can cause those of a later one, so they are shown
/// first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Something that is written cannot be read.
    Form,
    /// A key is not written, or not where it belongs.
    Absence,
    /// What is written does not fit together. The checks run from what is named to what names
    /// it.
    Meaning,
}

/// One message about one place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The headline.
    pub message: String,
    pub(crate) stage: Stage,
    /// What is underlined.
    span: Span,
    /// A second place that is involved, and its label.
    other: Option<(Span, String)>,
    /// What to do about it.
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            stage: Stage::Form,
            span,
            other: None,
            help: None,
        }
    }

    /// An error for a key that is not written.
    pub(crate) fn missing(span: Span, message: impl Into<String>) -> Self {
        Self {
            stage: Stage::Absence,
            ..Self::error(span, message)
        }
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(span, message)
        }
    }

    pub(crate) fn assumption(span: Span, why: &str) -> Self {
        Self {
            severity: Severity::Assumption,
            ..Self::error(span, why.trim())
        }
    }

    /// Adds the other place involved.
    pub(crate) fn also(self, span: Span, label: impl Into<String>) -> Self {
        Self {
            other: Some((span, label.into())),
            ..self
        }
    }

    /// Adds what to do about it.
    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

/// The choice that `name` is most likely a slip for.
pub fn closest<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let name: String = lower.chars().take(limits::NAME_CHARS).collect();
    let distance_to = |choice: &str| strsim::osa_distance(&name, &choice.to_lowercase());
    let considered = choices.into_iter().take(limits::LIST);
    let best = considered.min_by_key(|choice| distance_to(choice))?;
    let slips_allowed = (name.len() + 1) / 3;
    (distance_to(best) <= slips_allowed).then_some(best)
}

/// Names in backticks, with commas between.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 40;
    let mut names = names.into_iter();
    let shown: Vec<String> = names
        .by_ref()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .collect();
    let more = names.count();
    if shown.is_empty() {
        "none".to_owned()
    } else if more == 0 {
        shown.join(", ")
    } else {
        format!("{} and {more} more", shown.join(", "))
    }
}

/// What to say after a name that is not one of `choices`.
pub(crate) fn suggest<'a>(
    name: &str,
    choices: impl IntoIterator<Item = &'a str> + Clone,
) -> String {
    if let Some(choice) = closest(name, choices.clone()) {
        format!("did you mean `{choice}`?")
    } else if choices.clone().into_iter().next().is_none() {
        "the description declares none".to_owned()
    } else {
        format!("the choices are {}", list(choices))
    }
}

/// A place to underline in an excerpt.
struct Mark<'a> {
    kind: AnnotationKind,
    /// Whole characters of the source.
    bytes: Range<usize>,
    label: Option<&'a str>,
}

/// All that was found in one file, with causes before what follows from them.
#[derive(Debug)]
pub struct Report {
    /// The file's name, for messages.
    path: String,
    /// The text that the spans count in.
    source: String,
    diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn new(path: &str, source: String, mut diagnostics: Vec<Diagnostic>) -> Self {
        // Each part of a family is checked by itself, so what they share is found more than once.
        let mut seen = HashSet::new();
        diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
        // The sort is stable, so faults of meaning stay in the order of the checks.
        diagnostics.sort_by_key(|diagnostic| match diagnostic.stage {
            Stage::Meaning => (Stage::Meaning, Span::default()),
            stage => (stage, diagnostic.span),
        });
        Self {
            path: path.to_owned(),
            source,
            diagnostics,
        }
    }

    /// A report of one error in the same file, for a fault that other files bring to light.
    pub fn of_error(&self, span: Span, message: &str, help: &str) -> Self {
        let mut error = Diagnostic::error(span, message);
        error.help = (!help.is_empty()).then(|| help.to_owned());
        Self::new(&self.path, self.source.clone(), vec![error])
    }

    fn with_severity(&self, severity: Severity) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(move |diagnostic| diagnostic.severity == severity)
    }

    /// How many diagnostics there are of one severity, shown or not.
    pub fn count(&self, severity: Severity) -> usize {
        self.with_severity(severity).count()
    }

    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// The text of each diagnostic of one severity.
    pub fn render(&self, severity: Severity, color: bool) -> Vec<String> {
        let renderer = if color {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let shown = self.with_severity(severity).take(limits::MESSAGES);
        let mut texts: Vec<String> = shown
            .map(|diagnostic| renderer.render(&[self.group(diagnostic)]))
            .collect();
        let hidden = self.count(severity) - texts.len();
        if hidden > 0 {
            texts.push(format!(
                "{}: and {hidden} more, past the {} shown",
                self.path,
                limits::MESSAGES
            ));
        }
        texts
    }

    fn mark<'a>(&self, kind: AnnotationKind, span: Span, label: Option<&'a str>) -> Mark<'a> {
        let start = self.source.floor_char_boundary(span.start);
        let end = self.source.ceil_char_boundary(span.end);
        Mark {
            kind,
            bytes: start..end,
            label,
        }
    }

    /// The lines that hold the marks. Only they go to the renderer, whose time grows with its text.
    fn snippet<'a>(&'a self, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
        let source = self.source.as_str();
        let first = marks.iter().map(|mark| mark.bytes.start).min().unwrap_or(0);
        let last = marks.iter().map(|mark| mark.bytes.end).max().unwrap_or(0);
        let start = source[..first].rfind('\n').map_or(0, |at| at + 1);
        let end = source[last..]
            .find('\n')
            .map_or(source.len(), |at| last + at);
        let lines_before = source[..start].matches('\n').count();

        let annotations = marks.iter().map(|mark| {
            let in_excerpt = mark.bytes.start - start..mark.bytes.end - start;
            mark.kind.span(in_excerpt).label(mark.label)
        });
        Snippet::source(&source[start..end])
            .path(self.path.as_str())
            .line_start(lines_before + 1)
            .annotations(annotations)
    }

    /// The excerpts that show a diagnostic: two if its places are far apart, or else one.
    fn snippets<'a>(&'a self, diagnostic: &'a Diagnostic) -> Vec<Snippet<'a, Annotation<'a>>> {
        const NEAR_BYTES: usize = 16 << 10;
        let primary = self.mark(AnnotationKind::Primary, diagnostic.span, None);
        let Some((span, label)) = &diagnostic.other else {
            return vec![self.snippet(&[primary])];
        };
        let other = self.mark(AnnotationKind::Context, *span, Some(label));
        if span.start.abs_diff(diagnostic.span.start) < NEAR_BYTES {
            vec![self.snippet(&[primary, other])]
        } else {
            vec![self.snippet(&[primary]), self.snippet(&[other])]
        }
    }

    /// A diagnostic as the renderer takes it: a title, excerpts and help.
    fn group<'a>(&'a self, diagnostic: &'a Diagnostic) -> Group<'a> {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Assumption => Level::NOTE.with_name("assumed"),
        };
        let help = diagnostic.help.as_deref();
        Group::with_title(level.primary_title(diagnostic.message.as_str()))
            .elements(self.snippets(diagnostic))
            .elements(help.map(|help| Level::HELP.message(help)))
    }
}
