//! Any bytes give either an error or changes whose times never run backwards.
#![no_main]

use std::io::Cursor;

use afe_cli::capture::{Capture, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options {
        sample_rate: None,
        max_unpacked: 1,
    };
    let Ok(capture) = Capture::read(
        Box::new(Cursor::new(bytes.to_vec())),
        None,
        "fuzz",
        &options,
    ) else {
        return;
    };
    let (wanted, mut last): (Vec<usize>, _) =
        ((0..capture.names.len()).rev().take(3).collect(), i128::MIN);
    let _ = capture.run(&wanted, |change| {
        assert!(change.time >= std::mem::replace(&mut last, change.time));
        Ok(())
    });
});
