//! Whatever the registers hold, a colour sequence gives each pixel a channel that exists.

use afe_runtime::describe::{Bits, Line, Sequence, ones};

use super::checker::Checker;
use super::{channels, conditions, references};
use crate::diagnostic::{At, Span};
use crate::model::Field;
use crate::syntax::{self, Description, Either, List, Programmed, entries};
use crate::{limits, names};

/// The names of the sequences, and their descriptors.
pub fn sequences<'a>(
    cx: &mut Checker<'a>,
    description: &Description,
) -> (Vec<String>, Vec<Sequence<'a>>) {
    let given = cx.limited(entries(&description.sequences), limits::LIST, "sequences");
    let sequences = cx.keep_valid(given, |cx, (name, given)| {
        let named = cx.named(name, names::key, &None);
        let sequence = sequence(cx, given)?;
        Some((named?.name, sequence))
    });
    sequences.into_iter().unzip()
}

fn sequence<'a>(cx: &mut Checker<'a>, given: &syntax::Sequence) -> Option<Sequence<'a>> {
    let when = conditions::optional_tests(cx, &given.when);
    let lines = &given.lines;
    check_period(cx, lines.len(), lines.span, Sequence::MAX_LINES, "lines")?;
    let lines = cx.all(lines.iter(), line)?;
    Some(Sequence::new(when?, cx.slice(&lines)))
}

/// Checks the number of lines or pixels after which a sequence repeats.
fn check_period(
    cx: &mut Checker<'_>,
    period: usize,
    span: Span,
    limit: usize,
    what: &str,
) -> Option<()> {
    let message = format!("a sequence repeats after 1 to {limit} {what}");
    cx.require((1..=limit).contains(&period), span, message)
}

fn line<'a>(
    cx: &mut Checker<'a>,
    given: &At<Either<List<String>, Programmed>>,
) -> Option<Line<'a>> {
    match &given.value {
        Either::Short(names) => fixed_line(cx, names, given.span),
        Either::Long(programmed) => programmed_line(cx, programmed),
    }
}

fn fixed_line<'a>(cx: &mut Checker<'a>, names: &[At<String>], span: Span) -> Option<Line<'a>> {
    check_period(cx, names.len(), span, Sequence::MAX_PIXELS, "pixels")?;
    let channels = cx.all(names, |cx, name| Some(channels::find(cx, name)? as u8))?;
    Some(Line::Fixed(cx.slice(&channels)))
}

fn programmed_line<'a>(cx: &mut Checker<'a>, given: &Programmed) -> Option<Line<'a>> {
    let count = given.pixels.len();
    check_period(cx, count, given.pixels.span, Sequence::MAX_PIXELS, "pixels")?;
    let pixels = cx.all(given.pixels.iter(), channel_field)?;
    let pixels = cx.slice(&pixels);
    let Some(path) = &given.length else {
        // With no field to add to it, the bias is the whole length.
        return Some(Line::Programmed {
            length: Bits::NONE,
            bias: count as u8,
            pixels,
        });
    };
    let bias = given.bias.as_ref().map_or(0, |bias| bias.value);
    Some(Line::Programmed {
        length: length_field(cx, path, bias, count)?,
        bias: bias as u8,
        pixels,
    })
}

/// A field in which every code is the number of a channel.
fn channel_field(cx: &mut Checker<'_>, path: &At<String>) -> Option<Bits> {
    let (bits, field) = references::setting(cx, path)?;
    let highest = i64::from(highest_code(&field));
    let last_channel = cx.channels.len() as i64 - 1;
    if cx.complete && highest > last_channel {
        let message =
            format!("this field can hold {highest}, but the channels end at {last_channel}");
        return cx.fail(path.span, message);
    }
    Some(bits)
}

/// A field in which every code, with `bias` added, counts from 1 to `pixels`.
fn length_field(cx: &mut Checker<'_>, path: &At<String>, bias: u64, pixels: usize) -> Option<Bits> {
    let (bits, field) = references::setting(cx, path)?;
    let fewest = bias.saturating_add(lowest_code(&field).into());
    let most = bias.saturating_add(highest_code(&field).into());
    if fewest < 1 || most > pixels as u64 {
        let message = format!(
            "with its `bias` this counts {fewest} to {most}, but must stay within 1 to {pixels}"
        );
        return cx.fail(path.span, message);
    }
    Some(bits)
}

fn lowest_code(field: &Field) -> u32 {
    field.named_codes().min().unwrap_or(0)
}

fn highest_code(field: &Field) -> u32 {
    field.named_codes().max().unwrap_or(ones(field.width))
}
