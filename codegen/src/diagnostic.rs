//! Faults and assumptions, with their places, and their text as rustc would show it.

use std::collections::HashSet;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::limits;

/// Some bytes of the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn at(offset: usize) -> Self {
        Self {
            start: offset,
            end: offset + 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    /// The description can be used, but may not do what its writer expects.
    Warning,
    Assumption,
}

/// When an error is found. One stage's errors can cause those of a later one, so they are shown first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Something that is written cannot be read.
    Form,
    /// A key is not written, or not where it belongs.
    Absence,
    /// What is written does not fit together. The checks run from what is named to what names it.
    Meaning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub(crate) stage: Stage,
    span: Span,
    other: Option<(Span, String)>,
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

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

/// The choice that `name` is most likely a slip for.
pub fn closest<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name
        .to_lowercase()
        .chars()
        .take(limits::NAME_CHARS)
        .collect();
    let scored = choices.into_iter().take(limits::LIST);
    let scored = scored.map(|choice| (strsim::osa_distance(&name, &choice.to_lowercase()), choice));
    let (distance, best) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance <= (name.len() + 1) / 3).then_some(best)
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
    match (shown.is_empty(), names.count()) {
        (true, _) => "none".to_owned(),
        (false, 0) => shown.join(", "),
        (false, more) => format!("{} and {more} more", shown.join(", ")),
    }
}

/// What to say after a name that is not one of `choices`.
pub(crate) fn suggest<'a>(
    name: &str,
    choices: impl IntoIterator<Item = &'a str> + Clone,
) -> String {
    match closest(name, choices.clone()) {
        Some(choice) => format!("did you mean `{choice}`?"),
        None if choices.clone().into_iter().next().is_none() => {
            "the description declares none".to_owned()
        }
        None => format!("the choices are {}", list(choices)),
    }
}

/// All that was found in one file, with causes before what follows from them.
#[derive(Debug)]
pub struct Report {
    path: String,
    source: String,
    diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn new(path: &str, source: String, mut diagnostics: Vec<Diagnostic>) -> Self {
        // Each part of a family is checked by itself, so what they share is found more than once.
        let mut seen = HashSet::new();
        diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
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

    fn of(&self, severity: Severity) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(move |diagnostic| diagnostic.severity == severity)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.of(severity).count()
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
        let shown = self.of(severity).take(limits::MESSAGES);
        let mut texts: Vec<String> = shown
            .map(|one| renderer.render(&[self.group(one)]))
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

    /// The lines that hold the spans. Only they go to the renderer, whose time grows with its text.
    fn snippet<'a>(
        &'a self,
        spans: &[(AnnotationKind, Span, Option<&'a str>)],
    ) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
        let source = self.source.as_str();
        let clamp = |span: Span| {
            source.floor_char_boundary(span.start)..source.ceil_char_boundary(span.end)
        };
        let first = spans
            .iter()
            .map(|(_, span, _)| clamp(*span).start)
            .min()
            .unwrap_or(0);
        let last = spans
            .iter()
            .map(|(_, span, _)| clamp(*span).end)
            .max()
            .unwrap_or(0);
        let start = source[..first].rfind('\n').map_or(0, |at| at + 1);
        let end = source[last..]
            .find('\n')
            .map_or(source.len(), |at| last + at);
        let line = source[..start]
            .bytes()
            .filter(|byte| *byte == b'\n')
            .count()
            + 1;
        let marks = spans.iter().map(|(kind, span, label)| {
            let span = clamp(*span);
            kind.span(span.start - start..span.end - start)
                .label(*label)
        });
        Snippet::source(&source[start..end])
            .path(self.path.as_str())
            .line_start(line)
            .annotations(marks)
    }

    fn group<'a>(&'a self, diagnostic: &'a Diagnostic) -> Group<'a> {
        const NEAR: usize = 16 << 10;
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Assumption => Level::NOTE.with_name("assumed"),
        };
        let mut group = Group::with_title(level.primary_title(diagnostic.message.as_str()));
        let primary = (AnnotationKind::Primary, diagnostic.span, None);
        group = match &diagnostic.other {
            None => group.element(self.snippet(&[primary])),
            Some((span, label)) => {
                let other = (AnnotationKind::Context, *span, Some(label.as_str()));
                if span.start.abs_diff(diagnostic.span.start) < NEAR {
                    group.element(self.snippet(&[primary, other]))
                } else {
                    group
                        .element(self.snippet(&[primary]))
                        .element(self.snippet(&[other]))
                }
            }
        };
        group.elements(
            diagnostic
                .help
                .as_deref()
                .map(|help| Level::HELP.message(help)),
        )
    }
}
