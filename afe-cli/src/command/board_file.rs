//! A board's file, and errors that point into it.

use std::path::Path;

use afe_codegen::model::{Board, Part};
use afe_codegen::{Report, Severity, Span, settings};
use anyhow::{Error, Result};

use super::exit::Reported;
use super::part;
use crate::parts;

/// A board's file, which errors can point into.
pub struct BoardFile {
    pub board: Board,
    pub file: String,
    pub report: Report,
}

impl BoardFile {
    /// Prints an error at its place in the file.
    pub fn blame(&self, span: Span, message: &str, help: &str) -> Error {
        part::print_report(&self.report.of_error(span, message, help), Severity::Error);
        Reported.into()
    }

    /// Puts an error at a place in the file, unless it has been printed already.
    pub fn locate<T>(&self, span: Span, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| {
            if error.is::<Reported>() {
                return error;
            }
            let text = format!("{error:#}");
            let (message, help) = text.split_once("; ").unwrap_or((&text, ""));
            self.blame(span, message, help)
        })
    }

    /// A name as it is, or a path from the board's own folder.
    pub fn beside(board_path: &str, name: &str) -> String {
        if !parts::is_path(name) {
            return name.to_owned();
        }
        let folder = Path::new(board_path)
            .parent()
            .filter(|one| *one != Path::new(""));
        let path = folder.unwrap_or(Path::new(".")).join(name);
        path.to_string_lossy().into_owned()
    }

    pub fn check_settings(&self, part: &Part<'_>) -> Result<()> {
        match settings::of_board(&self.board, part) {
            Ok(_) => Ok(()),
            Err(fault) => Err(self.blame(fault.span, &fault.message, &fault.help)),
        }
    }
}
