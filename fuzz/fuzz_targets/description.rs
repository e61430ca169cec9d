//! Any bytes give either a description that can be emitted and solved, or an error that can be shown.
#![no_main]

use afe_codegen::emit::{self, Defmt};
use afe_codegen::timing::{Hookup, Pairing, Rates, solve};
use afe_codegen::{Arena, Severity, load};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let arena = Arena::new();
    let loaded = load(&arena, "fuzz.yaml", bytes);
    let errors = loaded.report.render(Severity::Error, false);
    let is_empty = loaded.parts.is_empty() && loaded.sensor.is_none() && loaded.board.is_none();
    assert_eq!(is_empty, !errors.is_empty());
    for part in &loaded.parts {
        assert!(!emit::module(part, Defmt::Always, emit::RUNTIME).is_empty());
        for mode in 0..part.modes.len().min(2) {
            let image = part.initial_in(mode);
            let pairing = Pairing::new(Hookup::alone(part, mode, &image));
            let rates = Rates::fastest(24_000_000);
            match pairing.and_then(|pairing| solve(&pairing, rates)) {
                Ok(solution) => assert!(solution.line_ticks > 0),
                Err(unfit) => assert!(!unfit.help.is_empty()),
            }
        }
    }
});
