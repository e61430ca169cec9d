//! `afe decode` and `afe simulate`.

use std::fs;

use tempfile::TempDir;

use crate::rig::{Run, afe_in, afe_with};

pub fn little(samples: impl IntoIterator<Item = u16>) -> Vec<u8> {
    samples.into_iter().flat_map(u16::to_le_bytes).collect()
}

pub fn big(samples: impl IntoIterator<Item = u16>) -> Vec<u8> {
    samples.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn decode(arguments: &str, dump: &[u8]) -> Run {
    afe_with(
        crate::rig::root(),
        format!("decode {arguments} - -o -").split(' '),
        dump,
    )
}

/// A smooth picture with an edge and a little noise.
pub fn scene(width: usize, height: usize, channels: usize) -> Vec<u16> {
    let sample = |index: usize| {
        let (x, y, channel) = (
            index / channels % width,
            index / channels / width,
            index % channels,
        );
        let wave =
            ((x as f64 / 23.0 + y as f64 / 41.0).sin() + (x as f64 / 9.0).cos() / 3.0) * 9_000.0;
        (20_000.0 + wave + 7_000.0 * channel as f64) as u16
            + if x > width / 3 { 6_000 } else { 0 }
            + (index.wrapping_mul(2_654_435_761) >> 9) as u16 % 300
    };
    (0..width * height * channels).map(sample).collect()
}

pub fn save_png(path: &std::path::Path, width: usize, samples: &[u16]) {
    let mut encoder = png::Encoder::new(
        fs::File::create(path).unwrap(),
        width as u32,
        (samples.len() / width / 3) as u32,
    );
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&big(samples.iter().copied()))
        .unwrap();
}

#[test]
fn raw_output_is_codes_in_channel_order() {
    let run = decode(
        "ad9826 --mode color-bgr --width 1 --skip latency",
        &[9, 9, 9, 9, 9, 9, 0x9A, 0xBC, 0x56, 0x78, 0x12, 0x34],
    );
    assert_eq!(run.ok().bytes, little([0x1234, 0x5678, 0x9ABC]));
    assert_eq!(
        decode("lm98503 --mode parallel --width 2", &little([0xFEAB, 1]))
            .ok()
            .bytes,
        little([0x2AB, 1])
    );
    assert_eq!(
        decode(
            "lm98503 --mode parallel --width 2 --byte-order big",
            &big([0xFEAB, 1])
        )
        .ok()
        .bytes,
        little([0x2AB, 1])
    );
    assert_eq!(
        decode(
            "lm9823 --mode mono2 --width 1 --pins 7,6,5,4,3,2,1,0",
            &[0x80, 3]
        )
        .ok()
        .bytes,
        little([0x01C0])
    );
    assert_eq!(
        decode(
            "lm9823 --mode mono2 --width 1 --pins 0,1,2,3,12,13,14,15",
            &little([0x1FF2, 0x3004])
        )
        .ok()
        .bytes,
        little([0x1234])
    );
    let table = decode("lm9823 --mode color6 --width 1 --format csv", &big(1..=6))
        .ok()
        .out;
    assert_eq!(table, "line,pixel,red,green,blue\n0,0,1,2,3\n1,0,4,5,6\n");
}

#[test]
fn blanking_cropping_and_row_distance() {
    assert_eq!(
        decode(
            "ad9826 --mode byte-mono --width 2 --blanking 3",
            &[1, 2, 9, 9, 9, 3, 4]
        )
        .ok()
        .bytes,
        little([256, 512, 768, 1024])
    );
    assert_eq!(
        decode("lm9823 --mode mono2 --width 3 --crop 2x1+1+1", &big(0..9))
            .ok()
            .bytes,
        little([4, 5])
    );
    let rows = big((0..4).flat_map(|line| [line, 10 + line, 20 + line]));
    assert_eq!(
        decode("lm9823 --mode color6 --width 1 --row-distance 1", &rows)
            .ok()
            .bytes,
        little([0, 11, 22, 1, 12, 23])
    );
    assert_eq!(
        decode("lm9823 --mode color6 --width 1 --row-distance -1", &rows)
            .ok()
            .bytes,
        little([2, 11, 20, 3, 12, 21])
    );
    decode("lm9823 --mode mono2 --width 3 --crop 3x+1", &big(0..9)).fails(&["past the 3 pixels"]);
}

#[test]
fn colour_sequences() {
    let dump: Vec<u8> = (1..=7).flat_map(|line| [0, line, 0, line + 10]).collect();
    let merged = decode(
        "lm9820 --mode packed --width 2 --set sampler.color_mode=line-rate",
        &dump,
    )
    .ok()
    .says(&["last 1 lines"]);
    assert_eq!(
        merged.bytes,
        little([1, 2, 3, 11, 12, 13, 4, 5, 6, 14, 15, 16])
    );
    assert_eq!(
        decode("lm9820 --mode packed --width 2", &dump)
            .ok()
            .says(&["colours are not known"])
            .bytes
            .len(),
        28
    );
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
        [
            100 + index % 2,
            if index < 100 { 0 } else { 0x7000 },
            0xF700,
        ]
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
        assert!(
            !decode(&format!("lm9823 --mode {mode}"), dump)
                .ok()
                .err
                .contains("warning"),
            "{mode}"
        );
    }
    let noise: Vec<u8> = (0..90_000u64)
        .map(|index| {
            (index
                .wrapping_mul(index)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                >> 56) as u8
        })
        .collect();
    let idle: Vec<u8> = clean
        .chunks(2)
        .flat_map(|sample| [sample[0], sample[1], 0, 0, 0, 0])
        .collect();
    for (mode, dump) in [
        ("mono2", &noise),
        ("mono6", &idle),
        (
            "mono2",
            &big(noise.iter().map(|byte| u16::from(*byte) << 8)),
        ),
    ] {
        assert!(
            !decode(&format!("lm9823 --mode {mode} --width 1500"), dump)
                .ok()
                .err
                .contains("seems"),
            "{mode}"
        );
    }
    let late = decode("lm9823 --mode mono2 --width 1500", &clean[1..])
        .ok()
        .says(&["low byte", "`--skip 1`", "2999 words are left"]);
    assert_eq!(late.bytes[..2], [clean[2], clean[1]]);
    assert!(
        !decode("lm9823 --mode mono2 --width 1500 --skip 1", &clean[1..])
            .ok()
            .err
            .contains("seems")
    );
    decode("lm9823 --mode mono6 --width 1500", &idle[1..])
        .ok()
        .says(&["`--skip 5`"]);
    let slipped = [&clean[..16_000], &clean[16_001..]].concat();
    decode("lm9823 --mode mono2 --width 1500", &slipped)
        .ok()
        .says(&["slip in line 5, near word 159", "`--skip 1`"]);
    let green_first = decode(
        "lm9823 --mode color6 --width 1 --skip 4",
        &big([2, 3, 4, 5, 6]),
    );
    assert_eq!(green_first.ok().bytes, little([4, 5, 6]));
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
            ((index ^ index << 9)
                .wrapping_mul(index | 1)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                >> 56) as u8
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
    decode(bayer, &words(grey.clone())).fails(&["cannot be found"]);
    let tinted = grey
        .iter()
        .enumerate()
        .map(|(at, level)| level / 4 * [3, 4, 2, 3][at / 400 % 2 * 2 + at % 2]);
    decode(bayer, &words(tinted.collect()))
        .ok()
        .says(&["lines are 400 pixels"]);
}

#[test]
fn channels_see_the_colour_of_their_name_and_a_lone_mode_needs_none() {
    let folder = TempDir::new().unwrap();
    let yaml = "format: 1\nchannels: [gb, b, r, gr]\nadc_bits: 16\nparts: { cam: {} }\n\
        serial: { frame: a0 d7..d0, sample_on: rising, latch: { select: low } }\n\
        registers: { only: { address: 0, reset: 0 } }\nsequences: { bayer: { lines: [[r, gr], [gb, b]] } }\n\
        output: { pins: 16, modes: { raw: { words: [b15..b0] } } }";
    fs::write(folder.path().join("cam.yaml"), yaml).unwrap();
    save_png(&folder.path().join("a.png"), 2, &[100, 200, 300].repeat(4));
    assert_eq!(
        afe_in(&folder, "simulate cam.yaml a.png -o -").ok().bytes,
        little([100, 200, 200, 300])
    );
    assert!(
        afe_in(&folder, "chips cam.yaml")
            .ok()
            .out
            .contains("modes: raw")
    );
    afe_in(&folder, "simulate cam a.png -o -").fails(&["did you mean `cam.yaml`"]);
    afe_in(&folder, "simulate lm98503 a.png -o -")
        .ok()
        .says(&["in grey"]);
    assert_eq!(
        afe_in(&folder, "simulate lm9823 a.png -o -")
            .says(&["give --mode", "`mono2`"])
            .status,
        2
    );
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
        afe_in(
            &folder,
            &format!("decode lm9823 --width 4 --mode {arguments}"),
        )
        .fails(&[words]);
    }
    assert_eq!(
        (
            fs::read_dir(&folder).unwrap().count(),
            fs::read(folder.path().join("old.png")).unwrap()
        ),
        (4, b"old".to_vec())
    );
    afe_in(
        &folder,
        "decode lm9823 --mode mono2 --width 9999999999 good.raw -o new.raw",
    )
    .fails(&["limit"]);
    assert_eq!(
        afe_in(
            &folder,
            "decode lm9823 --mode mono2 --width 0 good.raw -o new.raw"
        )
        .status,
        2
    );
}

#[test]
fn simulate_and_decode_undo_each_other() {
    let (folder, picture) = (TempDir::new().unwrap(), scene(24, 5, 3));
    save_png(&folder.path().join("in.png"), 24, &picture);
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    afe_in(&folder, "simulate lm9823 --mode color6 in.png -o bus.bin").ok();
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
        afe_in(&folder, &format!("simulate {part} in.png -o {out} {extra}")).ok();
        afe_in(&folder, &format!("decode {part} {out} -o out.tiff {back}")).ok();
        afe_in(
            &folder,
            "simulate lm9823 --mode color6 out.tiff -o again.bin",
        )
        .ok();
        assert!(read("again.bin") == big(picture.iter().copied()), "{part}");
    }
    afe_in(
        &folder,
        "simulate lm9820 --mode mclk -s 0=0 in.png -o bus.bin",
    )
    .ok();
    afe_in(
        &folder,
        "decode lm9820 --mode mclk --width 24 bus.bin 0=0 -o out.raw",
    )
    .ok();
    assert_eq!(
        read("out.raw"),
        little(
            picture
                .iter()
                .map(|level| (f64::from(*level) / 65_535.0 * 4_095.0).round() as u16)
        )
    );
    afe_in(&folder, "simulate lm9823 --mode color6 bus.bin -o x.bin").fails(&["not a PNG or TIFF"]);
}
