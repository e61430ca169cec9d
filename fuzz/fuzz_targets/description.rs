//! Any bytes give either parts that can be emitted or an error that can be shown.
#![no_main]

use afe_codegen::emit::{self, Defmt};
use afe_codegen::{Arena, Severity, load};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let arena = Arena::new();
    let loaded = load(&arena, "fuzz.yaml", bytes);
    let errors = loaded.report.render(Severity::Error, false);
    assert_eq!(loaded.parts.is_empty(), !errors.is_empty());
    for part in &loaded.parts {
        assert!(!emit::module(part, Defmt::Always, emit::RUNTIME).is_empty());
    }
});
