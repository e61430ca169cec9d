//! The mode and the settings that a board's file asks for.

use super::modes;
use super::wishes::Settings;
use crate::diagnostic::{At, Span, list};
use crate::model::{Board, Fault, Part};

/// Gives an error its place. What follows its first semicolon is the help.
fn located<T>(span: Span, outcome: anyhow::Result<T>) -> Result<T, At<Fault>> {
    outcome.map_err(|error| {
        let text = format!("{error:#}");
        let (message, help) = text.split_once("; ").unwrap_or((&text, ""));
        At::new(Fault::new(message, help), span)
    })
}

fn mode(board: &Board, part: &Part<'_>) -> Result<usize, At<Fault>> {
    match &board.mode {
        Some(name) => located(name.span, modes::find(part, name)),
        None if part.modes.len() > 1 => {
            let help = format!("add `mode`, with one of {}", list(modes::names(part)));
            let fault = Fault::new("this part has several modes", help);
            Err(At::new(fault, board.afe.span))
        }
        None => located(board.afe.span, modes::require_bus(part).map(|()| 0)),
    }
}

/// The index of the board's mode, and the registers as the board wants them.
pub fn of_board(board: &Board, part: &Part<'_>) -> Result<(usize, Vec<u8>), At<Fault>> {
    let mode = mode(board, part)?;
    for setting in &board.settings {
        let alone = Settings::new(part, Some(mode), std::slice::from_ref(&setting.value));
        let alone = located(setting.span, alone)?;
        if alone.wishes.iter().any(|wish| alone.is_action(wish)) {
            let help = "a board's settings only store values; give a command in your program";
            let fault = Fault::new("this is a command", help);
            return Err(At::new(fault, setting.span));
        }
    }
    let last = board.settings.last();
    let span = last.map_or(board.afe.span, |last| last.span);
    let all: Vec<String> = board.settings.iter().map(|one| one.value.clone()).collect();
    let together = located(span, Settings::new(part, Some(mode), &all))?;
    located(span, together.check_rules(|_| true))?;
    if let Some(lock) = part.chip.blocking_lock(&together.image) {
        let fault = Fault::new("a setting cannot be written", lock.message);
        return Err(At::new(fault, span));
    }
    Ok((mode, together.image))
}
