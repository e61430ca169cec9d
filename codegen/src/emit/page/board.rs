//! A board's reference page.

use super::markdown::Page;
use super::opening;
use super::timing::DIAGRAM;
use crate::emit::diagram;
use crate::emit::prose::inline;
use crate::host::Firmware;
use crate::timing::{Owner, Solved, words};

fn escaped<const N: usize>(row: [String; N]) -> [String; N] {
    row.map(|cell| inline(&cell))
}

/// What the generated code takes of its host, and allows it.
fn host_rows(firmware: &Firmware<'_, '_>) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    let mut add = |name: &str, value: String| rows.push([name.to_owned(), value]);
    if let Some(program) = &firmware.program {
        let layout = &program.layout;
        let rate = words::rate(program.cycle_hz.into());
        add("System clock", format!("A whole multiple of {rate}"));
        add(
            "PIO instructions",
            format!("{} of 32", layout.instructions()),
        );
        add(
            "RAM for two lines",
            format!("{} bytes", program.ram_bytes()),
        );
        if layout.spare > 0 {
            let pixels = layout.spare * firmware.plan.score.pattern_pixels;
            add(
                "Pixel periods that the PIO adds to the shortest line",
                pixels.to_string(),
            );
        }
    }
    if let Some((picos, limit)) = &firmware.pace.longest {
        let longest = format!("{}, for {}", words::time(*picos), inline(limit));
        add("Longest step of the slow player", longest);
    }
    rows
}

pub fn page(firmware: &Firmware<'_, '_>) -> String {
    let board = firmware.plan.board;
    let Solved {
        pairing,
        solution,
        connections,
    } = firmware.plan.solved;
    let hookup = &pairing.hookup;
    let mut page = Page::default();
    let ours = format!("This board has the {}.", inline(&hookup.title()));
    opening::introduction(&mut page, &board.named.name, &board.named, &ours, None);
    let warnings = pairing.warnings.iter().chain(&solution.warnings);
    let warnings = warnings.map(|one| [inline(&one.replace('`', ""))]);
    page.section("Warnings", ["Warning"], warnings);
    let settings = board.settings.iter().map(|setting| [inline(setting)]);
    page.section("Settings", ["Besides those of the mode"], settings);

    let wiring = diagram::wiring_rows(connections).map(escaped);
    page.section("Wiring", diagram::WIRING_HEADS, wiring);
    let inputs = pairing.inputs.wired.iter().map(|input| {
        let channel = input
            .channel
            .map(|channel| hookup.part.chip.channels[channel]);
        let channel = channel.unwrap_or("the one that is converted");
        [
            inline(input.output.name),
            (input.afe + 1).to_string(),
            inline(channel),
        ]
    });
    page.table(["Output", "AFE", "Input"], inputs);

    page.section("Host", ["What", "Is"], host_rows(firmware).into_iter());

    let rates = diagram::summary(pairing, solution).into_iter();
    page.section("Timing", ["Each", "Takes"], rates);
    page.text(&format!(
        "![The signals of a pixel, and of the start of a line]({DIAGRAM})"
    ));
    let sensor = hookup
        .sensor
        .map(|sensor| sensor.title())
        .unwrap_or_default();
    for (owner, title) in [(Owner::Part, hookup.part.title()), (Owner::Sensor, sensor)] {
        let rows = diagram::margin_rows(solution, owner).map(escaped);
        let heading = format!("Limits of the {}", inline(&title));
        page.section(&heading, diagram::MARGIN_HEADS, rows);
    }
    let dropped = solution.dropped.iter().map(|name| [inline(name)]);
    page.section("Advice that is not kept", ["Name"], dropped);
    opening::assumptions(&mut page, &board.assumptions);
    page.finish()
}
