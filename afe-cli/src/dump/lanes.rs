//! The AFEs that share each word of a bus, side by side.

use afe_codegen::timing::{About, Hookup, Unfit};
use afe_runtime::describe::Layout;

/// The most pins that a dump's words have.
pub const WORD_PINS: usize = 16;

/// Where one sample of a decoded pixel comes from.
#[derive(Clone, Copy)]
pub struct Source {
    pub afe: usize,
    /// Its place in a pixel of that AFE.
    pub place: usize,
}

/// Every sample of each AFE.
pub fn all_sources(afes: usize, layout: &Layout<'_>) -> Vec<Source> {
    let of_afe = |afe| (0..layout.starts.len()).map(move |place| Source { afe, place });
    (0..afes).flat_map(of_afe).collect()
}

/// The bits from one lane to the next: as the board's pins have it if that fits a word, or a byte.
pub fn spacing(hookup: &Hookup<'_>, afes: usize) -> Result<usize, Unfit> {
    let layout = &hookup.output_mode().layout;
    let pins = usize::from(layout.pins);
    let on_board = match &hookup.wiring.bus.pins[..] {
        [first, second, ..] => second.checked_sub(first.value).map(usize::from),
        _ => None,
    };
    let fits = |spacing: &usize| *spacing >= pins && (afes - 1) * spacing + pins <= WORD_PINS;
    let found = on_board.into_iter().chain([8, pins]).find(fits);
    let has_room = afes * layout.starts.len() <= Layout::MAX_CHANNELS;
    found.filter(|_| has_room).ok_or_else(|| {
        let message = format!(
            "{afes} AFEs of {pins} pins do not fit the {WORD_PINS} bits of a word, or the {} \
             samples of a pixel",
            Layout::MAX_CHANNELS
        );
        let help = "choose a mode with more channels or fewer pins, or wire fewer outputs with \
                    `inputs` in a board";
        Unfit::new(About::Sensor, message, help)
    })
}
