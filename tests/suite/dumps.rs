//! `afe decode` and `afe simulate`.

use std::fs;

use tempfile::TempDir;

use crate::rig::{Run, afe_in, afe_with, root};

pub fn little(samples: impl IntoIterator<Item = u16>) -> Vec<u8> {
    samples.into_iter().flat_map(u16::to_le_bytes).collect()
}

pub fn big(samples: impl IntoIterator<Item = u16>) -> Vec<u8> {
    samples.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn decode(arguments: &str, dump: &[u8]) -> Run {
    let arguments = format!("decode {arguments} - -o -");
    afe_with(root(), arguments.split(' '), dump)
}

#[track_caller]
fn assert_decodes(arguments: &str, dump: &[u8], samples: &[u16]) {
    let expected = little(samples.iter().copied());
    assert_eq!(decode(arguments, dump).ok().bytes, expected);
}

/// Asserts that a dump is decoded without these words in the messages.
#[track_caller]
fn assert_never_says(arguments: &str, dump: &[u8], words: &str) {
    let run = decode(arguments, dump).ok();
    assert!(!run.err.contains(words), "{arguments}");
}

/// A smooth picture with an edge and a little noise.
pub fn scene(width: usize, height: usize, channels: usize) -> Vec<u16> {
    let sample = |index: usize| {
        let x = index / channels % width;
        let y = index / channels / width;
        let channel = index % channels;
        let wave =
            ((x as f64 / 23.0 + y as f64 / 41.0).sin() + (x as f64 / 9.0).cos() / 3.0) * 9_000.0;
        let smooth = (20_000.0 + wave + 7_000.0 * channel as f64) as u16;
        let edge = if x > width / 3 { 6_000 } else { 0 };
        let noise = (index.wrapping_mul(2_654_435_761) >> 9) as u16 % 300;
        smooth + edge + noise
    };
    (0..width * height * channels).map(sample).collect()
}

pub fn save_png(path: &std::path::Path, width: usize, samples: &[u16]) {
    let file = fs::File::create(path).unwrap();
    let height = samples.len() / width / 3;
    let mut encoder = png::Encoder::new(file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(png::BitDepth::Sixteen);
    let bytes = big(samples.iter().copied());
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&bytes).unwrap();
}

#[test]
fn raw_output_is_codes_in_channel_order() {
    assert_decodes(
        "ad9826 --mode color-bgr --width 1 --skip latency",
        &[9, 9, 9, 9, 9, 9, 0x9A, 0xBC, 0x56, 0x78, 0x12, 0x34],
        &[0x1234, 0x5678, 0x9ABC],
    );
    assert_decodes(
        "lm98503 --mode parallel --width 2",
        &little([0xFEAB, 1]),
        &[0x2AB, 1],
    );
    assert_decodes(
        "lm98503 --mode parallel --width 2 --byte-order big",
        &big([0xFEAB, 1]),
        &[0x2AB, 1],
    );
    assert_decodes(
        "lm9823 --mode mono2 --width 1 --pins 7,6,5,4,3,2,1,0",
        &[0x80, 3],
        &[0x01C0],
    );
    assert_decodes(
        "lm9823 --mode mono2 --width 1 --pins 0,1,2,3,12,13,14,15",
        &little([0x1FF2, 0x3004]),
        &[0x1234],
    );
    let table = decode("lm9823 --mode color6 --width 1 --format csv", &big(1..=6))
        .ok()
        .out;
    assert_eq!(table, "line,pixel,red,green,blue\n0,0,1,2,3\n1,0,4,5,6\n");
}

#[test]
fn blanking_cropping_and_row_distance() {
    assert_decodes(
        "ad9826 --mode byte-mono --width 2 --blanking 3",
        &[1, 2, 9, 9, 9, 3, 4],
        &[256, 512, 768, 1024],
    );
    assert_decodes(
        "lm9823 --mode mono2 --width 3 --crop 2x1+1+1",
        &big(0..9),
        &[4, 5],
    );
    let rows = big((0..4).flat_map(|line| [line, 10 + line, 20 + line]));
    assert_decodes(
        "lm9823 --mode color6 --width 1 --row-distance 1",
        &rows,
        &[0, 11, 22, 1, 12, 23],
    );
    assert_decodes(
        "lm9823 --mode color6 --width 1 --row-distance -1",
        &rows,
        &[2, 11, 20, 3, 12, 21],
    );
    decode("lm9823 --mode mono2 --width 3 --crop 3x+1", &big(0..9)).fails(&["past the 3 pixels"]);
}

#[test]
fn colour_sequences() {
    let dump: Vec<u8> = (1..=7).flat_map(|line| [0, line, 0, line + 10]).collect();
    let line_rate = "lm9820 --mode packed --width 2 --set sampler.color_mode=line-rate";
    let merged = decode(line_rate, &dump).ok().says(&["last 1 lines"]);
    assert_eq!(
        merged.bytes,
        little([1, 2, 3, 11, 12, 13, 4, 5, 6, 14, 15, 16])
    );
    let unknown = decode("lm9820 --mode packed --width 2", &dump)
        .ok()
        .says(&["colours are not known"]);
    assert_eq!(unknown.bytes.len(), 28);
    decode("lm9820 --mode packed --width 2 -s 0=6", &dump)
        .ok()
        .says(&["mosaic of green red / blue green"]);
    decode("lm9820 --mode packed --width 2 -s 0=6 --crop +1", &dump)
        .ok()
        .says(&["mosaic of red green / green blue"]);
}

#[test]
fn the_summary() {
    let dump = big((0..400).flat_map(|index| {
        let red = 100 + index % 2;
        let green = if index < 100 { 0 } else { 0x7000 };
        [red, green, 0xF700]
    }));
    let err = decode("lm9823 --mode color6 --width 200", &dump)
        .ok()
        .says(&["stuck low throughout: bus pin D3"])
        .err;
    let rows: Vec<String> = err
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        rows[2..4],
        ["red 100 100.5 101 0.00%", "green 0 21504.0 28672 25.00%"]
    );
}

#[test]
fn words_out_of_step_get_a_hint_and_stay_as_they_are() {
    let clean = big(scene(1_500, 12, 1));
    for (mode, dump) in [
        ("mono2 --width 1500", &clean),
        ("color6 --width 500", &big(scene(500, 12, 3))),
    ] {
        assert_never_says(&format!("lm9823 --mode {mode}"), dump, "warning");
    }
    let noise: Vec<u8> = (0..90_000u64)
        .map(|index| {
            let square = index.wrapping_mul(index);
            (square.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8
        })
        .collect();
    let idle: Vec<u8> = clean
        .chunks(2)
        .flat_map(|sample| [sample[0], sample[1], 0, 0, 0, 0])
        .collect();
    let high_bytes = big(noise.iter().map(|byte| u16::from(*byte) << 8));
    for (mode, dump) in [("mono2", &noise), ("mono6", &idle), ("mono2", &high_bytes)] {
        assert_never_says(&format!("lm9823 --mode {mode} --width 1500"), dump, "seems");
    }
    let late = decode("lm9823 --mode mono2 --width 1500", &clean[1..])
        .ok()
        .says(&["seems", "low byte", "`--skip 1`", "2999 words are left"]);
    assert_eq!(late.bytes[..2], [clean[2], clean[1]]);
    let realigned = "lm9823 --mode mono2 --width 1500 --skip 1";
    assert_never_says(realigned, &clean[1..], "seems");
    decode("lm9823 --mode mono6 --width 1500", &idle[1..])
        .ok()
        .says(&["`--skip 5`"]);
    let slipped = [&clean[..16_000], &clean[16_001..]].concat();
    decode("lm9823 --mode mono2 --width 1500", &slipped)
        .ok()
        .says(&["slip in line 5, near word 159", "`--skip 1`"]);
    let green_first = big([2, 3, 4, 5, 6]);
    assert_decodes(
        "lm9823 --mode color6 --width 1 --skip 4",
        &green_first,
        &[4, 5, 6],
    );
}

#[test]
fn the_width_is_found_or_not_guessed() {
    for (mode, channels, width) in [("color6", 3, 317), ("mono2", 1, 2_048), ("mono2", 1, 64)] {
        let dump = big(scene(width, 40, channels));
        decode(&format!("lm9823 --mode {mode} --width auto"), &dump)
            .ok()
            .says(&[&format!("lines are {width} pixels")]);
    }
    let spaced: Vec<u8> = big(scene(200, 30, 1))
        .chunks(400)
        .flat_map(|line| [line, &[7; 5]].concat())
        .collect();
    decode("lm9823 --mode mono2 --width auto --blanking 5", &spaced)
        .ok()
        .says(&["lines are 200 pixels"]);
    let noise: Vec<u8> = (0..60_000u64)
        .map(|index| {
            let mixed = (index ^ index << 9).wrapping_mul(index | 1);
            (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8
        })
        .collect();
    for dump in [noise, vec![7; 9_000], big(scene(900, 1, 1)), vec![1]] {
        decode("lm9823 --mode mono2 --width auto", &dump).fails(&["cannot be found"]);
    }
}

#[test]
fn a_grey_scene_does_not_pass_for_narrower_lines_of_colour() {
    let bayer = "lm9820 --mode packed --width auto --set sampler.color_mode=bayer";
    let words = |samples: Vec<u16>| {
        samples
            .iter()
            .flat_map(|sample| [(sample >> 10) as u8, (sample >> 4) as u8])
            .collect::<Vec<_>>()
    };
    let grey = scene(400, 40, 1);
    decode(bayer, &words(grey.clone()))
        .ok()
        .says(&["lines are 400 pixels"]);
    let tint = |at: usize| [3, 4, 2, 3][at / 400 % 2 * 2 + at % 2];
    let tinted = grey
        .iter()
        .enumerate()
        .map(|(at, level)| level / 4 * tint(at));
    decode(bayer, &words(tinted.collect()))
        .ok()
        .says(&["lines are 400 pixels"]);
}

#[test]
fn channels_see_the_colour_of_their_name_and_a_lone_mode_needs_none() {
    let folder = TempDir::new().unwrap();
    let yaml = "format: 1\nchannels: [gb, b, r, gr]\nadc_bits: 16\nparts: { cam: {} }\n\
        serial: { frame: a0 d7..d0, sample_on: rising, latch: { select: low } }\n\
        registers: { only: { address: 0, reset: 0 } }\n\
        sequences: { bayer: { lines: [[r, gr], [gb, b]] } }\n\
        output: { pins: 16, modes: { raw: { words: [b15..b0] } } }";
    fs::write(folder.path().join("cam.yaml"), yaml).unwrap();
    save_png(&folder.path().join("a.png"), 2, &[100, 200, 300].repeat(4));
    assert_eq!(
        afe_in(&folder, "simulate cam.yaml a.png -o -").ok().bytes,
        little([100, 200, 200, 300])
    );
    let listed = afe_in(&folder, "chips cam.yaml").ok();
    assert!(listed.out.contains("modes: raw"));
    afe_in(&folder, "simulate cam a.png -o -").fails(&["did you mean `cam.yaml`"]);
    afe_in(&folder, "simulate lm98503 a.png -o -")
        .ok()
        .says(&["in grey"]);
    let no_mode = afe_in(&folder, "simulate lm9823 a.png -o -").says(&["give --mode", "`mono2`"]);
    assert_eq!(no_mode.status, 2);
}

#[test]
fn a_failure_leaves_no_file_and_spares_the_old_one() {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in [
        ("empty.bin", &b""[..]),
        ("short.bin", &[0; 5]),
        ("good.raw", &[0; 8]),
        ("old.png", b"old"),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    for (arguments, words) in [
        ("mono2 empty.bin -o new.tiff", "empty.bin is empty"),
        ("mono2 short.bin -o old.png", "less than one line"),
        ("mono4 good.raw -o new.raw", "`mono3`"),
        ("mono2 good.raw -o new.raw --skip latency", "unknown"),
        ("mono2 good.raw -o new.raw --skip 9", "ends after 8 words"),
        ("mono2 good.raw -o new.jpg", "not a format"),
        ("mono2 good.raw -o good.raw", "also an input"),
        ("mono2 good.raw -o no/new.raw", "cannot write no/new.raw"),
        ("mono2 good.raw -o old.png --crop x2", "past the 1 rows"),
        (
            "mono2 good.raw -o new.raw --pins 0,0,1,2,3,4,5,6",
            "two pins",
        ),
        #[cfg(target_os = "linux")]
        ("mono2 good.raw -o /dev/full", "No space left"),
    ] {
        let arguments = format!("decode lm9823 --width 4 --mode {arguments}");
        afe_in(&folder, &arguments).fails(&[words]);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
    assert_eq!(fs::read(folder.path().join("old.png")).unwrap(), b"old");
    let too_wide = "decode lm9823 --mode mono2 --width 9999999999 good.raw -o new.raw";
    afe_in(&folder, too_wide).fails(&["limit"]);
    let no_width = "decode lm9823 --mode mono2 --width 0 good.raw -o new.raw";
    assert_eq!(afe_in(&folder, no_width).status, 2);
}

#[test]
fn simulate_and_decode_undo_each_other() {
    let folder = TempDir::new().unwrap();
    let afe = |arguments: &str| afe_in(&folder, arguments);
    let picture = scene(24, 5, 3);
    save_png(&folder.path().join("in.png"), 24, &picture);
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    afe("simulate lm9823 --mode color6 in.png -o bus.bin").ok();
    assert_eq!(read("bus.bin"), big(picture.iter().copied()));
    for (part, out, extra, back) in [
        (
            "wm8199 --mode nibble-color8 -s setup2.del=2",
            "bus.bin",
            "--latency --blanking 3",
            "--skip latency --blanking 3 --width 24",
        ),
        (
            "xrd9816b --mode parallel-color",
            "bus.vcd",
            "--latency",
            "--skip latency --width auto",
        ),
        (
            "ad9826 --mode color-bgr",
            "bus.vcd",
            "",
            "--width 24 --clock STROBE --line LINE --bus D",
        ),
    ] {
        afe(&format!("simulate {part} in.png -o {out} {extra}")).ok();
        afe(&format!("decode {part} {out} -o out.tiff {back}")).ok();
        afe("simulate lm9823 --mode color6 out.tiff -o again.bin").ok();
        assert!(read("again.bin") == big(picture.iter().copied()), "{part}");
    }
    afe("simulate lm9820 --mode mclk -s 0=0 in.png -o bus.bin").ok();
    afe("decode lm9820 --mode mclk --width 24 bus.bin 0=0 -o out.raw").ok();
    let to_12_bits = |level: &u16| (f64::from(*level) / 65_535.0 * 4_095.0).round() as u16;
    assert_eq!(read("out.raw"), little(picture.iter().map(to_12_bits)));
    afe("simulate lm9823 --mode color6 bus.bin -o x.bin").fails(&["not a PNG or TIFF"]);
}
