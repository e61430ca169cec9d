//! From a board's file, through those of its chips, to its module.

use std::path::Path;

use afe_codegen::emit::{self, Defmt};
use afe_codegen::host::{Firmware, Plan};
use afe_codegen::model::Named;
use afe_codegen::timing::{Hookup, Rates, Solved, Unfit};
use afe_codegen::{At, Loaded, Severity, Span, settings};
use proc_macro2::TokenStream;

use crate::files::{Failure, Files};

/// The descriptions that a name may mean, and the name of the chip if it gives one. It is that of a
/// built-in chip, a file, or `FILE:part`.
fn candidates<'a>(
    files: &mut Files<'a>,
    folder: &Path,
    name: &str,
) -> Result<(Vec<Loaded<'a>>, Option<String>), Failure> {
    if !name.contains(['.', '/', '\\', ':']) {
        let name = name.to_lowercase();
        let built_in = afe_chips::FILES.iter().chain(afe_chips::SENSORS);
        let mentions_name = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains(&name);
        let likely = built_in.filter(|(_, bytes)| mentions_name(bytes));
        let loaded = likely.map(|(file, bytes)| afe_codegen::load(files.arena, file, bytes));
        return Ok((loaded.collect(), Some(name)));
    }
    let (file, part) = match name.rsplit_once(':') {
        Some((file, part)) if !part.contains(['.', '/', '\\']) => (file, Some(part.to_lowercase())),
        _ => (name, None),
    };
    let loaded = files.load(&folder.join(file), file, "the board's file")?;
    Ok((vec![loaded], part))
}

/// The one chip that is meant, of those that `pick` takes from each description.
fn find<'a, T>(
    files: &mut Files<'a>,
    folder: &Path,
    name: &str,
    pick: impl Fn(Loaded<'a>) -> Vec<T>,
    named: impl Fn(&T) -> &Named,
) -> Result<Option<T>, Failure> {
    let (loaded, wanted) = candidates(files, folder, name)?;
    let mut chips: Vec<T> = loaded.into_iter().flat_map(pick).collect();
    chips.retain(|chip| wanted.as_ref().is_none_or(|name| named(chip).name == *name));
    Ok(chips.pop().filter(|_| chips.is_empty()))
}

pub fn module(
    files: &mut Files<'_>,
    loaded: Loaded<'_>,
    folder: &Path,
    defmt: Defmt,
    runtime: &str,
) -> Result<TokenStream, Failure> {
    let Some(board) = &loaded.board else {
        return Err(vec!["this file describes no board; use `chip!`".to_owned()]);
    };
    let blame = |span: Span, message: &str, help: &str| {
        let report = loaded.report.of_error(span, message, help);
        report.render(Severity::Error, false)
    };
    let missing = |kind: &str, name: &At<String>| {
        let help = "give a name from `afe chips`, a file beside this one, or `FILE:part`";
        blame(name.span, &format!("this does not name one {kind}"), help)
    };
    let part = find(files, folder, &board.afe, |one| one.parts, |one| &one.named)?;
    let part = part.ok_or_else(|| missing("part", &board.afe))?;
    let mut sensor = None;
    if let Some(name) = &board.sensor {
        let found = find(
            files,
            folder,
            name,
            |one| Vec::from_iter(one.sensor),
            |one| &one.named,
        )?;
        sensor = Some(found.ok_or_else(|| missing("sensor", name))?);
    }
    let chosen = settings::of_board(board, &part);
    let (mode, image) = chosen.map_err(|fault| blame(fault.span, &fault.message, &fault.help))?;
    let hookup = Hookup {
        part: &part,
        mode,
        image: &image,
        sensor: sensor.as_ref(),
        wiring: &board.wiring,
    };
    let refuse = |unfit: Unfit| {
        let span = unfit.span(board).unwrap_or(board.afe.span);
        blame(span, &unfit.message, &unfit.help_for_board())
    };
    let solved = Solved::new(hookup, Rates::of(board)).map_err(refuse)?;
    let plan = Plan::new(board, &solved).map_err(refuse)?;
    let firmware = Firmware::new(&plan).map_err(refuse)?;
    Ok(emit::board_module(&firmware, defmt, runtime))
}
