//! Whatever the registers hold, a colour sequence gives each pixel a channel that exists.

use afe_runtime::describe::{Bits, Line, Sequence, ones};

use super::{Checker, names_of, references};
use crate::limits;
use crate::model::{Fault, Field};
use crate::syntax::{At, Description, Either, List, Programmed, entries};

fn highest_code(field: &Field) -> u64 {
    field
        .variants()
        .iter()
        .flat_map(|variant| &variant.codes)
        .copied()
        .max()
        .unwrap_or(ones(field.width))
        .into()
}

fn sized<T>(
    cx: &mut Checker<'_, '_>,
    items: &[T],
    span: crate::diagnostic::Span,
    limit: usize,
    what: &str,
) -> Option<()> {
    cx.require(
        (1..=limit).contains(&items.len()),
        span,
        format!("a sequence repeats after 1 to {limit} {what}"),
    )
}

fn programmed<'a>(cx: &mut Checker<'a, '_>, given: &Programmed) -> Option<Line<'a>> {
    sized(
        cx,
        &given.pixels,
        given.pixels.span,
        Sequence::MAX_PIXELS,
        "pixels",
    )?;
    let pixels = cx.all(given.pixels.iter(), |cx, path| {
        let (bits, field) = references::setting(cx, path)?;
        let message = format!(
            "this field can hold {}, but the channels end at {}",
            highest_code(&field),
            cx.channels.len() as i64 - 1
        );
        cx.require(
            !cx.whole || highest_code(&field) < cx.channels.len() as u64,
            path.span,
            message,
        )
        .map(|()| bits)
    })?;
    let bias = given.bias.as_ref().map_or(0, |bias| bias.value);
    let (length, bias) = match &given.length {
        None => (Bits::NONE, pixels.len() as u64),
        Some(path) => {
            let (bits, field) = references::setting(cx, path)?;
            let lowest = field
                .variants()
                .iter()
                .flat_map(|variant| &variant.codes)
                .copied()
                .min()
                .unwrap_or(0);
            let (fewest, most) = (
                bias.saturating_add(lowest.into()),
                bias.saturating_add(highest_code(&field)),
            );
            let message = format!(
                "with its `bias` this counts {fewest} to {most}, but must stay within 1 to {}",
                pixels.len()
            );
            cx.require(
                fewest >= 1 && most <= pixels.len() as u64,
                path.span,
                message,
            )?;
            (bits, bias)
        }
    };
    Some(Line::Programmed {
        length,
        bias: bias as u8,
        pixels: cx.slice(&pixels),
    })
}

fn line<'a>(
    cx: &mut Checker<'a, '_>,
    given: &At<Either<List<String>, Programmed>>,
) -> Option<Line<'a>> {
    match &given.value {
        Either::Long(given) => programmed(cx, given),
        Either::Short(names) => {
            sized(cx, names, given.span, Sequence::MAX_PIXELS, "pixels")?;
            let channels = cx.all(names, |cx, name| {
                cx.found(
                    name.span,
                    Fault::find("channel", name, names_of(&cx.channels)),
                )
                .map(|channel| channel as u8)
            })?;
            Some(Line::Fixed(cx.slice(&channels)))
        }
    }
}

pub fn sequences<'a>(
    cx: &mut Checker<'a, '_>,
    description: &Description,
) -> (Vec<String>, Vec<Sequence<'a>>) {
    let given = cx.limited(
        entries(&description.sequences),
        limits::LIST,
        "sequences",
        |(name, _)| name.span,
    );
    let sequences = cx.some(given, |cx, (name, given)| {
        let named = cx.named(name, crate::key, &None);
        let when = cx.optional(&given.when, references::tests);
        sized(
            cx,
            &given.lines,
            given.lines.span,
            Sequence::MAX_LINES,
            "lines",
        )?;
        let lines = cx.all(given.lines.iter(), line)?;
        Some((
            named?.name,
            Sequence::new(when?.unwrap_or_default(), cx.slice(&lines)),
        ))
    });
    sequences.into_iter().unzip()
}
