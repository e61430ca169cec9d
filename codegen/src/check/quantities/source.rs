//! A term reads one setting, or one for each channel that are all alike.

use afe_runtime::describe;

use crate::check::channels;
use crate::check::checker::Checker;
use crate::check::references::{self, Reference};
use crate::diagnostic::At;
use crate::model::{Elements, Field, Role};
use crate::syntax::{Either, Map};

/// The numbers that a term reads.
pub struct Source<'a> {
    /// One, or one for each channel.
    pub fields: Vec<describe::Field<'a>>,
    /// The field that names their values; `None` for a joined value.
    pub plain: Option<Field>,
    /// That of the field or the joined value.
    pub name: String,
}

impl Source<'_> {
    pub fn is_reserved_code(&self, code: u32) -> bool {
        self.plain
            .as_ref()
            .is_some_and(|field| field.is_reserved_code(code))
    }

    /// The codes of each named value.
    fn codes_by_value(&self) -> impl Iterator<Item = &Vec<u32>> {
        let variants = self.plain.iter().flat_map(Field::variants);
        variants.map(|variant| &variant.codes)
    }

    /// Whether one law can serve both.
    fn is_like(&self, other: &Self) -> bool {
        self.fields[0].width() == other.fields[0].width()
            && self.fields[0].coding == other.fields[0].coding
            && self.codes_by_value().eq(other.codes_by_value())
    }
}

/// The channels that one path stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Serves {
    /// So it may name a register that has an element for each.
    EveryChannel,
    OneChannel,
}

/// What the key `field` or `by` of a term names.
pub fn source<'a>(
    cx: &mut Checker<'a>,
    given: &At<Either<String, Map<String>>>,
) -> Option<Source<'a>> {
    let span = given.span;
    match &given.value {
        Either::Short(path) => of_path(cx, &At::new(path.clone(), span), Serves::EveryChannel),
        Either::Long(by_channel) => {
            let paths = channels::one_each(cx, by_channel, span)?;
            let sources = cx.all(paths, |cx, path| of_path(cx, path, Serves::OneChannel))?;
            if !sources.iter().all(|source| source.is_like(&sources[0])) {
                let message = "these fields must have the same width, coding and codes";
                return cx.fail(span, message);
            }
            let fields = sources.iter().map(|source| source.fields[0]).collect();
            let first = sources.into_iter().next()?;
            Some(Source { fields, ..first })
        }
    }
}

fn of_path<'a>(cx: &mut Checker<'a>, path: &At<String>, serves: Serves) -> Option<Source<'a>> {
    if let Some((joined, fields)) = cx.registers.joined_at(path) {
        let source = Source {
            fields: fields.to_vec(),
            plain: None,
            name: joined.named.name.clone(),
        };
        if joined.width() > 32 {
            return cx.fail(path.span, "a term's number has 32 bits at most");
        }
        if source.fields.len() > 1 && serves == Serves::OneChannel {
            return cx.fail(path.span, "name this value for one channel");
        }
        return Some(source);
    }
    let Reference {
        field,
        bits,
        elements,
    } = references::fields(cx, path)?;
    let elements_fit = match elements {
        Elements::One => true,
        Elements::Channels(_) => serves == Serves::EveryChannel,
        Elements::Indexed(_) => false,
    };
    if !elements_fit || field.role != Role::Value {
        let message = "name one setting, or one in a register for each channel";
        return cx.fail(path.span, message);
    }
    let descriptor = |bits| describe::Field::new(cx.slice(&[bits]), field.coding());
    Some(Source {
        fields: bits.into_iter().map(descriptor).collect(),
        name: field.named.name.clone(),
        plain: Some(field),
    })
}
