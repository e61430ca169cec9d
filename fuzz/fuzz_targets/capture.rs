//! Any bytes give either an error or changes whose times never run backwards.
#![no_main]

use std::io::Cursor;

use afe_cli::capture::{self, Channel, Contents, Options, Wanted};

fn follow(contents: Contents) {
    match contents {
        Contents::Levels(capture) => {
            let _ = capture.guess(&["CLK", "D[3]", "a.b"]);
            let _ = capture.listed();
            let wanted: Vec<Channel> = capture.channels().take(3).collect();
            let mut last_time = i128::MIN;
            let check = |change: capture::Change| {
                assert!(change.time >= last_time);
                last_time = change.time;
                Ok(())
            };
            let _ = capture.run(&wanted, check, drop);
        }
        Contents::Transfers(table) => {
            let wanted = Wanted {
                frame_bits: 13,
                is_lowest_first: false,
                analyser: None,
            };
            let _ = table.run(&wanted, |_| Ok(()), drop);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options {
        ignores_time: bytes.len().is_multiple_of(2),
        max_unpacked: 1,
        ..Options::default()
    };
    let opened = if bytes.starts_with(b"<SALEAE>") {
        // Such a file is only read in a folder.
        let folder = std::env::temp_dir().join(format!("afe-fuzz-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("digital_0.bin"), bytes).unwrap();
        capture::open(&folder, &options)
    } else {
        capture::read(
            Box::new(Cursor::new(bytes.to_vec())),
            None,
            "fuzz",
            &options,
        )
    };
    opened.into_iter().for_each(follow);
});
