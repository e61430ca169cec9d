//! `afe decode` on lines that have headers.

use std::fs;

use afe_runtime::link::Header;

use crate::run::{Run, afe_with, root};

const PLAIN: &str = "ad9826 --mode byte-mono --width 4";

fn framed(number: u32, bytes: &[u8]) -> Vec<u8> {
    [
        &Header::new(number, bytes.iter().copied()).to_bytes(),
        bytes,
    ]
    .concat()
}

/// Lines of four pixels, each of which is its line's number.
fn stream(numbers: &[u32]) -> Vec<u8> {
    let line = |number: &u32| framed(*number, &[*number as u8; 4]);
    numbers.iter().flat_map(line).collect()
}

fn decode(arguments: &str, input: &[u8]) -> Run {
    let arguments = format!("decode {arguments} - -o - --format raw");
    afe_with(root(), arguments.split(' '), input)
}

/// The high byte of the first sample of each row.
fn rows(run: &Run, samples: usize) -> Vec<u8> {
    assert_eq!(run.status, 0, "{}", run.err);
    run.bytes.chunks(2 * samples).map(|row| row[1]).collect()
}

#[test]
fn a_header_is_as_documented() {
    // The check is from Python's zlib.crc32.
    let expected = b"\xA5AFE\x07\0\0\0\x02\0\0\0\x17\x51\x01\xF5\x12\x34";
    assert_eq!(framed(7, &[0x12, 0x34]), expected);
}

#[test]
fn a_stream_is_read_from_any_byte() {
    let bytes = stream(&[5, 6, 7]);
    for start in 1..=20 {
        let run = decode(PLAIN, &bytes[start..]);
        assert_eq!(rows(&run, 4), [6, 7]);
        assert!(!run.err.contains("lost") && !run.err.contains("bytes in no"));
    }
    let found = decode("ad9826 --mode byte-mono --width auto", &bytes);
    assert_eq!(rows(&found, 4), [5, 6, 7]);
}

#[test]
fn lost_and_damaged_lines_are_reported() {
    let mut bytes = stream(&[1, 2, 6, 7, 8, 0, 1]);
    bytes[3 * 20 + 17] ^= 1;
    bytes.pop();
    let run = decode(PLAIN, &bytes);
    assert_eq!(rows(&run, 4), [1, 2, 6, 8, 0]);
    run.says(&[
        "lacks: 4 (3 after line 2, 1 after line 6)",
        "numbers: 1",
        "right check: 39",
    ]);

    let mut bytes = stream(&[1, 2, 3]);
    bytes[17] ^= 1;
    let run = decode(PLAIN, &bytes);
    assert_eq!(rows(&run, 4), [2, 3]);
    run.says(&["right check: 20"]);
}

#[test]
fn colours_stay_in_their_rounds() {
    let line = |number: &u32| framed(*number, &[*number as u8; crate::lamps::WORDS]);
    let numbers = [2, 3, 4, 5, 6, 8, 9, 10, 11, 12];
    let bytes: Vec<u8> = numbers.iter().flat_map(line).collect();
    let run = decode("tests/boards/yaml/lamps.yaml", &bytes);
    assert_eq!(rows(&run, 3 * 2552), [3, 9]);
    run.says(&["other colours: 4"]);
}

#[test]
fn the_wrong_board_and_useless_flags_are_errors() {
    let bytes = stream(&[1, 2]);
    decode("tests/boards/yaml/strip.yaml", &bytes).fails(&["4 bytes, where 7594 are"]);
    decode(&format!("{PLAIN} --skip 3"), &bytes).fails(&["have headers"]);
    decode(PLAIN, &bytes[..19]).fails(&["no whole line"]);
}

#[test]
fn lines_ends_a_plain_dump_too() {
    let plain: Vec<u8> = (0..40).collect();
    assert_eq!(
        rows(
            &decode(&format!("{PLAIN} --lines 2 --blanking 1"), &plain),
            4
        ),
        [0, 5]
    );
    decode(&format!("{PLAIN} --lines 11"), &plain)
        .ok()
        .says(&["after 10 of 11 lines"]);
}

#[cfg(unix)]
#[test]
fn a_port_is_read_raw() {
    use std::io::Write;

    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    use rustix::termios::{LocalModes, tcgetattr};

    let device = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&device).and_then(|()| unlockpt(&device)).unwrap();
    let port = ptsname(&device, Vec::new()).unwrap().into_string().unwrap();
    let mut device = fs::File::from(device);
    let arguments = format!("decode {PLAIN} {port} -o - --format raw --lines 30");
    let run = std::thread::scope(|scope| {
        let reading = scope.spawn(|| crate::run::afe(&arguments));
        let is_cooked = |device: &fs::File| {
            tcgetattr(device)
                .unwrap()
                .local_modes
                .contains(LocalModes::ICANON)
        };
        while is_cooked(&device) && !reading.is_finished() {
            std::thread::yield_now();
        }
        // These have the bytes that a terminal takes for an end, a signal and a pause.
        device.write_all(&stream(&Vec::from_iter(0..32))).unwrap();
        reading.join().unwrap()
    });
    assert_eq!(rows(&run, 4), Vec::from_iter(0..30));
    crate::run::afe(arguments.trim_end_matches("--lines 30")).fails(&["never ends; give --lines"]);
}
