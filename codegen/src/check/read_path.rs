//! The frame can ask for a read in the way that the chip answers it.

use afe_runtime::describe::{Answer, FrameFormat, Read};

use super::checker::Checker;
use super::{amounts, conditions, references};
use crate::model::Role;
use crate::syntax::Answer::{NextFrame, PixelBus, SameFrame};
use crate::syntax::{ReadPath, is_set, span_of};

/// How registers are read. `frame` is `None` if it had a fault.
pub fn read<'a>(
    cx: &mut Checker<'a>,
    given: &ReadPath,
    frame: Option<&FrameFormat<'_>>,
) -> Option<Read<'a>> {
    check_keys_suit_answer(cx, given);
    let needs = conditions::optional_tests(cx, &given.needs);
    let frame = frame?;
    if given.answer.value != PixelBus && frame.read_flag == 0 {
        let message = "to be read this way, the frame needs an `r` or `w` bit";
        return cx.fail(given.answer.span, message);
    }
    let answer = match given.answer.value {
        SameFrame => same_frame(cx, given, frame)?,
        NextFrame => next_frame(cx, given)?,
        PixelBus => pixel_bus(cx, given)?,
    };
    Some(Read {
        answer,
        needs: needs?,
        echoes_writes: is_set(&given.echoes_writes),
    })
}

fn check_keys_suit_answer(cx: &mut Checker<'_>, given: &ReadPath) {
    let keys = [
        (span_of(&given.two_way), SameFrame, "same-frame"),
        (span_of(&given.bus_pin), NextFrame, "next-frame"),
        (span_of(&given.echoes_writes), NextFrame, "next-frame"),
        (span_of(&given.flag), PixelBus, "pixel-bus"),
    ];
    for (span, answer, word) in keys {
        if let Some(span) = span
            && given.answer.value != answer
        {
            cx.error(span, format!("this goes only with `answer: {word}`"));
        }
    }
}

fn same_frame(cx: &mut Checker<'_>, given: &ReadPath, frame: &FrameFormat<'_>) -> Option<Answer> {
    let address_bits = frame.write(u32::MAX, 0).bits() ^ frame.ones;
    let question_bits = address_bits | frame.read_flag;
    let bits_after_question = question_bits.trailing_zeros();
    if bits_after_question < frame.tail_width().into() {
        let message =
            "to be answered in the same frame, the flag and address must come before the data";
        return cx.fail(given.answer.span, message);
    }
    Some(Answer::SameFrame {
        two_way: is_set(&given.two_way),
    })
}

fn next_frame(cx: &mut Checker<'_>, given: &ReadPath) -> Option<Answer> {
    let bus_pin = cx.optional(&given.bus_pin, |cx, pin| {
        amounts::within(cx, pin, 0..=15, "a bus pin")
    })?;
    Some(Answer::NextFrame {
        bus_pin: bus_pin.map(|pin| pin as u8),
    })
}

fn pixel_bus(cx: &mut Checker<'_>, given: &ReadPath) -> Option<Answer> {
    let Some(flag) = &given.flag else {
        let message = "`flag` is missing: name the field that turns read-back on";
        return cx.fail(given.answer.span, message);
    };
    let (bits, field) = references::field(cx, flag)?;
    if field.role != Role::ReadBack {
        let message = "this must be a one-bit flag in a register that is no array";
        return cx.fail(flag.span, message);
    }
    Some(Answer::PixelBus(bits))
}
