//! The arguments that name a board, or a part and perhaps a sensor.

use afe_codegen::At;
use afe_codegen::host::Plan;
use afe_codegen::model::{Part, Sensor, Wiring};
use afe_codegen::timing::{Hookup, Rates, Solved, Unfit};
use anyhow::{Context, Error, Result, anyhow};

use super::board_file::BoardFile;
use super::part;
use crate::dump::Bus;
use crate::parts::{self, Family};
use afe_codegen::settings::Settings;

/// A description, and the name of its file.
pub struct Described<T> {
    pub value: T,
    pub file: String,
}

/// The chips that a subcommand works on, and the board between them.
pub struct Rig {
    pub part: Described<Part<'static>>,
    pub sensor: Option<Described<Sensor<'static>>>,
    pub board: Option<BoardFile>,
    /// The board's, or else one that says nothing.
    wiring: Wiring,
}

fn open_part(mut family: Family, argument: &str) -> Result<Described<Part<'static>>> {
    Ok(Described {
        value: part::only(&mut family, argument)?,
        file: family.file,
    })
}

fn open_sensor(argument: &str) -> Result<Described<Sensor<'static>>> {
    let family = part::without_errors(parts::find_sensor(argument)?)?;
    Ok(Described {
        value: family
            .sensor
            .with_context(|| format!("{argument} does not describe a sensor"))?,
        file: family.file,
    })
}

impl Rig {
    /// `sensor` replaces the board's.
    pub fn open(argument: &str, sensor: Option<&str>) -> Result<Self> {
        Self::of(part::family(argument)?, argument, sensor)
    }

    /// As [`Self::open`], with what `argument` names.
    pub fn of(mut family: Family, argument: &str, sensor: Option<&str>) -> Result<Self> {
        let sensor = sensor.map(open_sensor).transpose()?;
        let Some(board) = family.board.take() else {
            return Ok(Self {
                part: open_part(family, argument)?,
                sensor,
                board: None,
                wiring: Wiring::default(),
            });
        };
        let file = BoardFile {
            board,
            file: family.file,
            report: family.report,
        };
        let afe = BoardFile::beside(argument, &file.board.afe);
        let part = part::family(&afe).and_then(|family| open_part(family, &file.board.afe));
        let part = file.locate(file.board.afe.span, part)?;
        let own_sensor = |name: &At<String>| {
            file.locate(name.span, open_sensor(&BoardFile::beside(argument, name)))
        };
        let sensor = match sensor {
            Some(sensor) => Some(sensor),
            None => file.board.sensor.as_ref().map(own_sensor).transpose()?,
        };
        file.check_settings(&part.value)?;
        Ok(Self {
            part,
            sensor,
            wiring: file.board.wiring.clone(),
            board: Some(file),
        })
    }

    pub fn part(&self) -> &Part<'static> {
        &self.part.value
    }

    /// Whether a board or a sensor says how a dump is laid out.
    pub fn knows_lines(&self) -> bool {
        self.board.is_some() || self.sensor.is_some()
    }

    /// The mode that `--mode` names, or else the board.
    pub fn mode_name<'n>(&'n self, flag: Option<&'n str>) -> Option<&'n str> {
        flag.or_else(|| Some(self.board.as_ref()?.board.mode.as_ref()?.as_str()))
    }

    pub fn mode(&self, flag: Option<&str>) -> Result<usize> {
        part::mode(self.part(), self.mode_name(flag))
    }

    /// The board's settings, and then some more.
    pub fn settings(&self, mode: Option<usize>, more: &[String]) -> Result<Settings<'_>> {
        let of_board = self.board.iter().flat_map(|file| &file.board.settings);
        let all = of_board.map(|setting| &setting.value).chain(more);
        Settings::new(self.part(), mode, &all.cloned().collect::<Vec<_>>())
    }

    pub fn hookup<'r>(&'r self, mode: usize, image: &'r [u8]) -> Hookup<'r> {
        Hookup {
            part: self.part(),
            mode,
            image,
            sensor: self.sensor.as_ref().map(|sensor| &sensor.value),
            wiring: &self.wiring,
        }
    }

    /// The error for an unfit pairing: at its place in the board's file, if there is one.
    pub fn refuse(&self, unfit: Unfit) -> Error {
        let Some(file) = &self.board else {
            return match unfit.help.strip_prefix("set ") {
                Some(setting) => anyhow!("{}; add --set {setting}", unfit.message),
                None => unfit.into(),
            };
        };
        match unfit.span(&file.board) {
            Some(span) => file.blame(span, &unfit.message, &unfit.help_for_board()),
            None => unfit.into(),
        }
    }

    /// The bus, as `--mode` and `--set` make it.
    pub fn bus(&self, mode: Option<&str>, assignments: &[String]) -> Result<Bus<'_>> {
        let mode = self.mode(mode)?;
        let settings = self.settings(Some(mode), assignments)?;
        let image = settings.image.clone();
        let bus = Bus::new(self.part(), mode, settings)?;
        if !self.knows_lines() {
            return Ok(bus);
        }
        let wired = bus.wired(&self.hookup(mode, &image));
        wired.map_err(|unfit| self.refuse(unfit))
    }

    /// What the board asks for; `None` with no board.
    pub fn rates(&self) -> Option<Rates> {
        Some(Rates::of(&self.board.as_ref()?.board))
    }

    /// Solves a board as its file has it, prints the warnings, and gives the result to `then`.
    pub fn with_board_solved<T>(&self, then: impl FnOnce(&Solved<'_>) -> Result<T>) -> Result<T> {
        let mode = self.mode(None)?;
        let settings = self.settings(Some(mode), &[])?;
        let rates = self.rates().context("there is no board")?;
        let solved = Solved::new(self.hookup(mode, &settings.image), rates);
        let solved = solved.map_err(|unfit| self.refuse(unfit))?;
        for warning in solved.warnings() {
            eprintln!("warning: {warning}");
        }
        then(&solved)
    }

    /// Gives `then` the plan of a board, and the name of its file.
    pub fn with_plan<T>(
        &self,
        then: impl FnOnce(&Plan<'_, '_>, &str) -> Result<T, Unfit>,
    ) -> Result<T> {
        let file = self.board.as_ref().context("there is no board")?;
        self.with_board_solved(|solved| {
            let made = Plan::new(&file.board, solved).and_then(|plan| then(&plan, &file.file));
            made.map_err(|unfit| self.refuse(unfit))
        })
    }
}
