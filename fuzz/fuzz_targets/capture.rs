//! Any bytes give either an error or changes whose times never run backwards.
#![no_main]

use std::io::Cursor;

use afe_cli::capture::{Capture, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options {
        sample_rate: None,
        max_unpacked: 1,
    };
    let input = Box::new(Cursor::new(bytes.to_vec()));
    let Ok(capture) = Capture::read(input, None, "fuzz", &options) else {
        return;
    };
    let wanted: Vec<usize> = (0..capture.names.len()).rev().take(3).collect();
    let mut last_time = i128::MIN;
    let _ = capture.run(&wanted, |change| {
        assert!(change.time >= last_time);
        last_time = change.time;
        Ok(())
    });
});
