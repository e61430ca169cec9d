//! A sensor's outputs make one picture, its line has one active run, and its windows come once in
//! each pixel.

use afe_runtime::Color;
use afe_runtime::describe::Layout;
use afe_runtime::describe::pixel::{self, Elements, Event, Output, Role, Shows, Waves, Window};
use bumpalo::Bump;

use super::events::Names;
use super::{limits, part, signals};
use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::{At, Diagnostic};
use crate::limits::{ELEMENTS, RUNS};
use crate::model::Sensor;
use crate::names::Scope;
use crate::syntax::{self, List, Whole, is_set, text_of};

/// `None` if there is a fault, which is then in `diagnostics`.
pub fn sensor<'a>(
    arena: &'a Bump,
    whole: Whole<syntax::Sensor>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Sensor<'a>> {
    Checker::run(arena, whole.complete, diagnostics, |cx| check(cx, whole))
}

fn check<'a>(cx: &mut Checker<'a>, whole: Whole<syntax::Sensor>) -> Option<Sensor<'a>> {
    let given = &whole.syntax;
    let timing = &given.timing;
    let named = cx.file_name(&given.sensor, &given.doc);
    let outputs = outputs(cx, given);
    let row_distance = cx.optional_or(&given.row_distance, 0, |cx, lines| {
        amounts::within(cx, lines, 0..=1_024, "the distance")
    });
    let line = line(cx, &given.line);

    let mut names = Names {
        modes: None,
        signals: Vec::new(),
        marks: Vec::new(),
    };
    let signals = signals::declare_signals(cx, &mut names, &timing.signals, None);
    signals::declare_marks(cx, &mut names, &timing.marks);
    let names = &names;
    let start = start(cx, names, &timing.start);
    let ahead = cx.optional_or(&timing.ahead, 0, |cx, count| {
        amounts::within(cx, count, 0..=1, "`ahead`")
    });
    let valid = &timing.valid;
    let reference = cx.optional(&valid.reference, |cx, given| window(cx, names, given));
    let video = window(cx, names, &valid.video);
    let limits = limits::limits(cx, names, &timing.limits);

    let named = named?;
    let sensor = cx.arena.alloc(pixel::Sensor {
        name: cx.text(&named.name),
        outputs: cx.slice(&outputs?),
        row_distance: row_distance? as u16,
        polarity: part::polarity(given.polarity.value),
        line: cx.slice(&line?),
        waves: Waves {
            signals: cx.slice(&names.signals),
            marks: cx.slice(&names.marks),
            limits: cx.slice(&limits),
        },
        start: start?,
        ahead: ahead? as u8,
        reference: reference?,
        video: video?,
    });
    check_colors(cx, given, sensor)?;
    Some(Sensor {
        named,
        datasheet: text_of(&given.datasheet),
        sensor,
        signals,
        assumptions: whole.assumptions,
    })
}

fn outputs<'a>(cx: &mut Checker<'a>, given: &syntax::Sensor) -> Option<Vec<Output<'a>>> {
    let mut scope = Scope::default();
    let entries = cx.limited(&given.outputs.entries, Layout::MAX_CHANNELS, "outputs");
    let mut segments = 0..;
    let outputs = cx.all(entries, |cx, (name, shows)| {
        signals::plain_name(cx, &mut scope, name)?;
        let shows = match shows.value {
            syntax::Shows::All => Shows::All,
            syntax::Shows::Odd => Shows::Odd,
            syntax::Shows::Even => Shows::Even,
            syntax::Shows::Segment => Shows::Segment(segments.next()?),
            syntax::Shows::Red => Shows::Row(Color::Red),
            syntax::Shows::Green => Shows::Row(Color::Green),
            syntax::Shows::Blue => Shows::Row(Color::Blue),
        };
        let name = cx.text(name);
        Some(Output { name, shows })
    })?;
    let mut shown: Vec<Shows> = outputs.iter().map(|output| output.shows).collect();
    shown.sort_unstable();
    let is_row = |shows: &Shows| matches!(shows, Shows::Row(_));
    let are_rows = shown.iter().all(is_row) && shown.windows(2).all(|two| two[0] != two[1]);
    let makes_picture = match shown[..] {
        [] => false,
        [Shows::All] | [Shows::Odd, Shows::Even] => true,
        [Shows::Segment(_), _, ..] => true,
        _ => are_rows,
    };
    if !makes_picture {
        let message = "these outputs do not make one picture";
        let help = "give one with `all`, one each with `odd` and `even`, one for each colour, \
                    or several with `segment`";
        return cx.fail_if_complete(given.outputs.span, message, help);
    }
    Some(outputs)
}

fn line(cx: &mut Checker<'_>, given: &At<List<syntax::Run>>) -> Option<Vec<Elements>> {
    let runs = cx.limited(given, RUNS, "runs");
    let runs = cx.all(runs, |cx, run| {
        let (count, kind): (_, fn(u32) -> Elements) = match (&run.dummy, &run.shielded, &run.active)
        {
            (Some(count), None, None) => (count, Elements::Dummy),
            (None, Some(count), None) => (count, Elements::Shielded),
            (None, None, Some(count)) => (count, Elements::Active),
            _ => return cx.fail(run.span, "give one of `dummy`, `shielded` and `active`"),
        };
        let count = amounts::within(cx, count, 1..=ELEMENTS, "the count")?;
        Some(kind(count as u32))
    })?;
    let total: usize = runs.iter().map(|run| run.count()).sum();
    let message = format!("this line is past the limit of {ELEMENTS} elements");
    cx.require(total as u64 <= ELEMENTS, given.span, message)?;
    let active = runs.iter().filter(|run| matches!(run, Elements::Active(_)));
    if active.count() != 1 {
        let help = "only line sensors can be described; area sensors cannot";
        return cx.fail_if_complete(given.span, "a line has one run of `active` elements", help);
    }
    Some(runs)
}

fn start(cx: &mut Checker<'_>, names: &Names<'_, '_>, text: &At<String>) -> Option<Event> {
    let event = names.single_event(cx, text)?;
    let role = event.signal().map(|signal| names.role(signal));
    let message = "a line starts with an edge of a signal that has `each: line`";
    cx.require(
        matches!(role, Some(Role::Line | Role::Shutter)),
        text.span,
        message,
    )?;
    Some(event)
}

fn is_once_a_pixel(names: &Names<'_, '_>, event: Event) -> bool {
    match event {
        Event::Rise(signal) | Event::Fall(signal) => names.role(signal) == Role::Pixel(1),
        Event::Edge(signal) => names.role(signal) == Role::TwoPixels,
        Event::Mark(mark) => {
            let count = names.marks[usize::from(mark)].cases[0].value;
            count.each_pixel || is_once_a_pixel(names, count.after)
        }
    }
}

fn window(cx: &mut Checker<'_>, names: &Names<'_, '_>, given: &syntax::Window) -> Option<Window> {
    let ends = cx.all([&given.from, &given.to], |cx, text| {
        let instant = names.instant(cx, text)?;
        if !is_once_a_pixel(names, instant.event) {
            let help = "of a faster clock, pick one edge with a mark that has `each: pixel`";
            return cx.fail_with_help(text.span, "this does not come once in each pixel", help);
        }
        Some(instant)
    })?;
    Some(Window {
        from: ends[0],
        to: ends[1],
        is_typical: is_set(&given.typical),
    })
}

/// Colour comes from rows or from lamps, and each lamp has a colour of its own.
fn check_colors(
    cx: &mut Checker<'_>,
    given: &syntax::Sensor,
    sensor: &pixel::Sensor<'_>,
) -> Option<()> {
    let has_rows = matches!(sensor.outputs.first()?.shows, Shows::Row(_));
    if let Some(distance) = given.row_distance.as_ref().filter(|_| !has_rows) {
        return cx.fail(
            distance.span,
            "the outputs are not rows of different colours",
        );
    }
    let mut lamps: Vec<Color> = sensor.lamps().collect();
    let span = given.timing.signals.span;
    let message = "a sensor has rows of different colours or lamps, but not both";
    cx.require(lamps.is_empty() || !has_rows, span, message)?;
    lamps.sort_unstable();
    let differ = lamps.windows(2).all(|two| two[0] != two[1]);
    cx.require(
        differ,
        span,
        "two lamps have one colour; make one the `same` as the other",
    )
}
