//! Any bytes, as an array or as lines of numbers, give either an error or whole 16-bit numbers.
#![no_main]

use std::io::Read;

use afe_cli::npy::Array;
use afe_cli::text::{LeftOut, Lines, Survey};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut numbers = Vec::new();
    if let Ok(mut array) = Array::open(bytes) {
        if let Ok(length) = array.read_to_end(&mut numbers) {
            assert_eq!(length as u64, 2 * array.count);
        }
    } else if let Ok(Some(count)) = Survey::new(bytes, true).verdict(true) {
        let mut lines = Lines::new(bytes, count, false, LeftOut::default());
        if let Ok(length) = lines.read_to_end(&mut numbers) {
            assert!(length > 0 && length.is_multiple_of(2 * count));
        }
    }
});
