//! Reading typed syntax from nodes. A reader goes on after a fault, so one run finds them all.

use std::ops::Deref;

use crate::diagnostic::{Diagnostic, Span, closest, suggest};
use crate::model::Assumption;
use crate::yaml::{Entry, Kind, Node};

/// A value and its place.
#[derive(Clone, Debug)]
pub struct At<T> {
    pub value: T,
    pub span: Span,
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

pub struct Reader<'a> {
    pub found: &'a mut Vec<Diagnostic>,
    pub path: Vec<String>,
    pub assumptions: Vec<Assumption>,
    /// Whether nothing has been left out for a fault.
    pub whole: bool,
}

/// The value and the reason in `{ value: ..., assumed: ... }`.
pub fn doubted(node: &Node) -> Option<(&Node, &Entry)> {
    let pair = node.entries()?.len() == 2;
    let (value, why) = (node.get("value").filter(|_| pair)?, node.get("assumed")?);
    why.value.text().map(|_| (&value.value, why))
}

impl Reader<'_> {
    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.found.push(diagnostic);
        self.whole = false;
        None
    }

    pub fn expected<T>(&mut self, node: &Node, what: &str) -> Option<T> {
        let found = match &node.kind {
            Kind::Scalar(text) if text.is_empty() => "nothing".to_owned(),
            Kind::Scalar(text) => format!("`{}`", text.chars().take(40).collect::<String>()),
            Kind::List(_) => "a list".to_owned(),
            Kind::Map(_) => "a map".to_owned(),
        };
        let error = Diagnostic::error(node.span, format!("expected {what}, found {found}"));
        let bare = what == "a list" && node.text().is_some_and(|text| !text.is_empty());
        self.fail(if bare {
            error.help("a list is written `[a, b]`, and a list of lists `[[a, b], [c, d]]`")
        } else {
            error
        })
    }

    /// Reads a scalar with a function whose error is a sentence.
    pub fn parse<T>(
        &mut self,
        node: &Node,
        what: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        match node.text().filter(|text| !text.is_empty()).map(parse) {
            Some(Ok(value)) => Some(value),
            Some(Err(message)) => self.fail(Diagnostic::error(node.span, message)),
            None => self.expected(node, what),
        }
    }

    fn assume(&mut self, entry: &Entry) {
        if let Some(why) = String::read(&entry.value, self) {
            self.found.push(Diagnostic::assumption(entry.span, &why));
            self.assumptions.push(Assumption {
                path: self.path.clone(),
                why,
            });
        }
    }

    /// Reads the value of a key or the item of a list.
    pub fn child<T: Read>(&mut self, key: &str, mut node: &Node) -> Option<At<T>> {
        self.path.push(key.to_owned());
        if let Some((value, why)) = doubted(node) {
            self.assume(why);
            node = value;
        }
        let value = T::read(node, self);
        self.path.pop();
        Some(At {
            value: value?,
            span: node.span,
        })
    }

    /// Checks the keys of a map. Returns the keys that were misspelt, so that their absence is
    /// not reported as well.
    pub fn keys(&mut self, node: &Node, known: &[&'static str]) -> Option<Vec<&'static str>> {
        let Some(entries) = node.entries() else {
            return self.expected(node, "a map");
        };
        let mut misspelt = Vec::new();
        for entry in entries.iter().filter(|entry| !known.contains(&&*entry.key)) {
            if &*entry.key == "assumed" {
                self.assume(entry);
                continue;
            }
            let choices = known.iter().copied().chain(["assumed"]);
            misspelt.extend(closest(&entry.key, choices.clone()));
            let help = if entry.value.text() == Some("") && entry.key.contains(' ') {
                "inside `{ }`, text with a comma must be in quotes".to_owned()
            } else {
                suggest(&entry.key, choices)
            };
            self.fail::<()>(
                Diagnostic::error(entry.span, format!("unknown key `{}`", entry.key)).help(help),
            );
        }
        Some(misspelt)
    }
}

pub trait Read: Sized {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self>;
}

/// The value of a key, which is required unless it is an `Option`.
pub trait Key: Sized {
    fn key(node: &Node, key: &str, misspelt: bool, reader: &mut Reader<'_>) -> Option<Self>;
}

impl<T: Read> Key for At<T> {
    fn key(node: &Node, key: &str, misspelt: bool, reader: &mut Reader<'_>) -> Option<Self> {
        match node.get(key) {
            Some(entry) => reader.child(key, &entry.value),
            None if misspelt => None,
            None => reader.fail(Diagnostic::missing(
                node.span,
                format!("`{key}` is missing here"),
            )),
        }
    }
}

impl<T: Read> Key for Option<At<T>> {
    fn key(node: &Node, key: &str, misspelt: bool, reader: &mut Reader<'_>) -> Option<Self> {
        match node.get(key) {
            Some(entry) => reader.child(key, &entry.value).map(Some),
            None => (!misspelt).then_some(None),
        }
    }
}

impl Read for String {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        // rustc refuses text that changes direction in a comment, and control characters hide things.
        let hidden = |char: &char| {
            (char.is_control() && !"\n\t".contains(*char))
                || matches!(char, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        };
        reader.parse(node, "text", |text| match text.chars().find(hidden) {
            Some(char) => Err(format!(
                "text cannot hold the control character `{}`",
                char.escape_unicode()
            )),
            None if text.trim().is_empty() => Err("this text is blank".to_owned()),
            None => Ok(text.trim().to_owned()),
        })
    }
}

/// A list.
pub type List<T> = Vec<At<T>>;

impl<T: Read> Read for List<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let Kind::List(items) = &node.kind else {
            return reader.expected(node, "a list");
        };
        let items = items
            .iter()
            .enumerate()
            .map(|(index, item)| reader.child(&index.to_string(), item));
        items.collect::<Vec<_>>().into_iter().collect()
    }
}

/// A list that is still of use without its faulty items.
#[derive(Debug)]
pub struct Items<T>(pub List<T>);

impl<T: Read> Read for Items<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let Kind::List(items) = &node.kind else {
            return reader.expected(node, "a list");
        };
        let items = items
            .iter()
            .enumerate()
            .filter_map(|(index, item)| reader.child(&index.to_string(), item));
        Some(Self(items.collect()))
    }
}

/// One value, or a list of them.
#[derive(Debug)]
pub struct Many<T>(pub List<T>);

impl<T: Read> Read for Many<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        match &node.kind {
            Kind::List(items) if items.is_empty() => {
                reader.fail(Diagnostic::error(node.span, "this list is empty"))
            }
            Kind::List(_) => List::read(node, reader).map(Self),
            _ => T::read(node, reader).map(|value| {
                Self(vec![At {
                    value,
                    span: node.span,
                }])
            }),
        }
    }
}

/// A map from the user's own names, in the order written. Faulty entries are left out.
#[derive(Debug)]
pub struct Map<T>(pub Vec<(At<String>, At<T>)>);

impl<T: Read> Read for Map<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let Some(entries) = node.entries() else {
            return reader.expected(node, "a map");
        };
        let mut read = Vec::new();
        for entry in entries {
            if &*entry.key == "assumed" && entry.value.text().is_some() {
                reader.assume(entry);
            } else if let Some(value) = reader.child(&entry.key, &entry.value) {
                read.push((
                    At {
                        value: entry.key.trim().to_owned(),
                        span: entry.span,
                    },
                    value,
                ));
            } else if let Some(name) = entry.value.text()
                && reader.path.last().is_some_and(|key| key == "values")
                && crate::number::unsigned(&entry.key).is_ok()
                && let Some(error) = reader.found.pop()
            {
                reader.found.push(error.help(format!(
                    "the name comes first: write `{name}: {}`",
                    entry.key
                )));
            }
        }
        Some(Self(read))
    }
}

/// The entries of a map that may be absent.
pub fn entries<T>(map: &Option<At<Map<T>>>) -> &[(At<String>, At<T>)] {
    map.as_ref().map_or(&[], |map| &map.0)
}

/// A short form, or a map that says more.
#[derive(Debug)]
pub enum Either<S, L> {
    Short(S),
    Long(L),
}

impl<S: Read, L: Read> Read for Either<S, L> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        match node.kind {
            Kind::Map(_) => L::read(node, reader).map(Self::Long),
            _ => S::read(node, reader).map(Self::Short),
        }
    }
}

/// Declares maps with fixed keys. The doc comments are the descriptions in the schema.
macro_rules! maps {
    ($($(#[doc = $doc:literal])+ struct $name:ident {
        $($(#[doc = $key_doc:literal])+ $key:ident: $type:ty,)*
    })*) => {$(
        $(#[doc = $doc])+
        #[derive(Debug)]
        pub struct $name {
            $($(#[doc = $key_doc])+ pub $key: $type,)*
        }

        impl Read for $name {
            fn read(node: &$crate::yaml::Node, reader: &mut Reader<'_>) -> Option<Self> {
                let misspelt = reader.keys(node, &[$(stringify!($key).trim_start_matches("r#")),*])?;
                $(
                    let key = stringify!($key).trim_start_matches("r#");
                    let $key = <$type as Key>::key(node, key, misspelt.contains(&key), reader);
                )*
                Some(Self { $($key: $key?),* })
            }
        }

        #[cfg(feature = "schema")]
        $crate::syntax::schema::describe!($name, |generator| $crate::syntax::schema::map(
            concat!($($doc),+),
            vec![$((stringify!($key), concat!($($key_doc),+), generator.subschema_for::<$type>())),*],
        ));
    )*};
}
pub(super) use maps;

/// Declares words to choose from.
macro_rules! words {
    ($($name:ident { $($word:literal => $value:expr),* })*) => {$(
        impl Read for $name {
            fn read(node: &$crate::yaml::Node, reader: &mut Reader<'_>) -> Option<Self> {
                let words = [$($word),*];
                reader.parse(node, &format!("one of {}", $crate::list(words)), |text| {
                    $(if $crate::key(text) == $crate::key($word) {
                        return Ok($value);
                    })*
                    Err(format!("`{text}` is not allowed here; {}", $crate::diagnostic::suggest(text, words)))
                })
            }
        }

        #[cfg(feature = "schema")]
        $crate::syntax::schema::describe!($name, |_| schemars::json_schema!({ "enum": [$($word),*] }));
    )*};
}
pub(super) use words;
