//! `afe chips` on one part, and `afe explain` on lists of frames from other drivers.

use std::fs;

use crate::run::{afe, afe_in};

#[test]
fn one_part_is_shown_as_its_datasheet_has_it() {
    let page = afe("chips ad9826").ok().out;
    let lines: Vec<String> = page
        .lines()
        .map(|line| Vec::from_iter(line.split_whitespace()).join(" "))
        .collect();
    for expected in [
        "clock SCLK idles low, at 10 MHz or less",
        "latch SLOAD is low through the frame",
        "reads in the same frame, on SDATA",
        "0x00 config 0xF8",
        ".cds 4 true false, true",
        "0x05, 0x06, 0x07 offset 0x00 offset.red to offset.blue",
        ".dac 8..0 0 -255 to 255",
        "gain 1 V/V to 6 V/V pga",
        "color-bgr 8 6 6 blue green red config.three_channel=true mux.order=bgr",
    ] {
        assert!(
            lines.iter().any(|line| line.starts_with(expected)),
            "no `{expected}` in:\n{page}"
        );
    }
}

#[test]
fn a_list_for_a_relative_is_read_to_its_end() {
    let folder = tempfile::tempdir().unwrap();
    let list = "\u{FEFF}# from a scanner\r\n0x0123, 0x0E55, // not on this chip\r\n0x28D8\r\n";
    fs::write(folder.path().join("list.txt"), list).unwrap();
    let run = afe_in(&folder, "explain wm8199 --from list.txt 0x206D").ok();
    let lines: Vec<&str> = run.out.lines().collect();
    assert_eq!(lines[1], "0x0E55  write unknown 0x0E = 0x55");
    assert!(lines[2].starts_with("0x28D8  write gain.red") && lines[3].starts_with("0x206D"));
    run.says(&["warning: 0x0E55: there is no register"]);

    fs::write(folder.path().join("list.txt"), "0x0123\nsome\n").unwrap();
    afe_in(&folder, "explain wm8199 --from list.txt").fails(&["line 2 of list.txt"]);
}

#[test]
fn a_word_is_taken_as_a_lowest_first_driver_holds_it() {
    // The frame is `a0..a3 d0..d11`, so such a driver holds the value above the address.
    let held = afe("explain parts/backward.yaml:backward --lowest-first 0x8051")
        .ok()
        .out;
    assert!(held.starts_with("0x8051  write trim = 0x805"), "{held}");
    let sent = afe("explain parts/backward.yaml:backward --lowest-first 1000101000000001")
        .ok()
        .out;
    assert_eq!(sent, held);
}
