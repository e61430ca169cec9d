//! Inputs too large to hold are refused with their limit, and an interrupted run leaves nothing.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::rig::afe_in;
use crate::trace::trace;

/// A PNG file with one bit a pixel, of which only the header is written.
fn one_bit_png(path: &Path, width: u32, height: u32) -> png::Writer<fs::File> {
    let mut encoder = png::Encoder::new(fs::File::create(path).unwrap(), width, height);
    encoder.set_depth(png::BitDepth::One);
    encoder.write_header().unwrap()
}

#[test]
fn a_huge_picture_of_one_bit() {
    let folder = tempfile::tempdir().unwrap();
    for (width, height, limit) in [
        (32_768, 32_768, "limit of 1 GiB"),
        (1 << 28, 1, "pixels in a row"),
    ] {
        one_bit_png(&folder.path().join("huge.png"), width, height)
            .write_chunk(png::chunk::IDAT, &[0x78, 0x01])
            .unwrap();
        afe_in(&folder, "simulate lm9823 --mode mono2 huge.png -o out.bin").fails(&[limit]);
    }
}

#[test]
fn a_picture_of_one_bit_is_black_and_white() {
    let folder = tempfile::tempdir().unwrap();
    one_bit_png(&folder.path().join("in.png"), 3, 1)
        .write_image_data(&[0b1010_0000])
        .unwrap();
    let run = afe_in(&folder, "simulate lm9823 --mode mono2 in.png -o -").ok();
    assert_eq!(run.bytes, [255, 255, 0, 0, 255, 255]);
}

#[test]
fn value_change_dumps_that_would_fill_the_memory() {
    let long = "n".repeat(60_000);
    let vector = |scope: &str, name: &str| {
        format!("$timescale 1 ns $end\n$scope module {scope} $end\n$var wire 99999 ! {name} $end\n")
    };
    // A name is kept once, however wide its vector, and is not shown whole.
    for header in [vector("top", &long), vector(&long, "bus")] {
        let run = trace("ad9826", header + "$enddefinitions $end").fails(&["[99998:0]"]);
        assert!(run.err.len() < 1_000);
    }
    trace("ad9826", "$scope module a $end\n".repeat(300)).fails(&["line 257", "limit of 256"]);
    for (start, filler) in [
        ("$comment ", "and so on "),
        ("$var wire 1 ! ", "nnnnnnnnnn"),
    ] {
        trace("ad9826", format!("{start}{}", filler.repeat(2 << 20)))
            .fails(&["line 1", "limit of 16 MiB"]);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_the_earlier_output_and_nothing_else() {
    interrupt_after("true");
    // As for a job in the background, and under `nohup`.
    interrupt_after("trap '' INT HUP");
}

#[cfg(unix)]
fn interrupt_after(preparation: &str) {
    use std::process::{Command, Stdio};
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out.raw"), "earlier").unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{preparation}; exec \"$@\""), "sh"]);
    command.arg(env!("CARGO_BIN_EXE_afe-under-test"));
    command.args("decode lm9823 --mode mono2 --width 100 - -o out.raw".split(' '));
    let mut child = command
        .current_dir(&folder)
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // A pipe holds far less than this, so the run has begun to read, and has made its output.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&vec![0; 4 << 20]).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    // A job in the background ignores SIGINT, and these tests may be one.
    let kill = format!("kill -TERM {}", child.id());
    let status = Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(status.success());
    assert!(!child.wait().unwrap().success());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(fs::read(folder.path().join("out.raw")).unwrap(), b"earlier");
}
