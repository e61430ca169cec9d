//! `afe decode`, `simulate` and `calibrate` with a sensor. Dumps are laid out here, from the datasheets.

use std::fs;

use afe_runtime::decode::PinMapError;
use tempfile::TempDir;

use crate::dumps::{big, little, save_png, scene};
use crate::rig::afe_in;

const FILM: &str = "ad9826 --mode mono --sensor tcd1708d";
/// The AD9826's three cycles.
const LATENCY: usize = 6;

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

fn decoded(folder: &TempDir, arguments: &str) -> Vec<u8> {
    afe_in(folder, &format!("decode {arguments} -o -"))
        .ok()
        .bytes
}

/// Two AD9826 on a 16-bit port, with the odd pixels of a TCD1708D on the low byte. `black` is
/// added to all of a line but its dummies.
fn film_dump(
    lines: usize,
    black: impl Fn(usize) -> [u16; 2],
    light: impl Fn(usize, usize) -> u16,
) -> Vec<u8> {
    let mut bytes = vec![0xEE; 2 * LATENCY];
    for y in 0..lines {
        for element in 0..3797 {
            let sample = |output: usize| match element {
                13..61 => black(y)[output],
                64..3789 => black(y)[output] + light(2 * (element - 64) + output, y),
                _ => 0xDEAD,
            };
            let [odd, even] = [0, 1].map(|output| sample(output).to_be_bytes());
            bytes.extend([odd[0], even[0], odd[1], even[1]]);
        }
    }
    bytes
}

fn light(x: usize, y: usize) -> u16 {
    (x * 7 + y * 1_000) as u16
}

fn picture(lines: usize) -> impl Iterator<Item = u16> {
    (0..lines).flat_map(|y| (0..7450).map(move |x| light(x, y)))
}

#[test]
fn odd_and_even_pixels_of_two_lanes_come_in_order() {
    let folder = folder(&[("d.bin", &film_dump(3, |_| [0; 2], light))]);
    assert_eq!(
        decoded(&folder, &format!("{FILM} d.bin")),
        little(picture(3))
    );
}

#[test]
fn shielded_elements_give_each_line_and_output_its_black() {
    let black = |y: usize| [900 + 50 * y as u16, 300];
    let folder = folder(&[("d.bin", &film_dump(3, black, light))]);
    let arguments = format!("{FILM} d.bin --subtract-black");
    assert_eq!(decoded(&folder, &arguments), little(picture(3)));
    let with_cis = "ad9826 -m mono -s config.cds=false --sensor dw3r216ny d.bin --subtract-black";
    afe_in(&folder, &format!("decode {with_cis} -o x.raw")).fails(&["no shielded elements"]);
}

#[test]
fn a_board_s_one_output_and_latency_need_no_flags() {
    let board = "{ format: 1, board: b, afe: lm9823, mode: mono2, sensor: tcd1708d, \
                 inputs: { OS2: red }, tick: 48 MHz, bus: { latency: 5 } }";
    let dump = [vec![0xEE; 5], big(0..3797), big(0..3797)].concat();
    let unknown = board.replace("latency: 5", "");
    let folder = folder(&[
        ("b.yaml", board.as_bytes()),
        ("u.yaml", unknown.as_bytes()),
        ("d.bin", &dump),
    ]);
    assert_eq!(
        decoded(&folder, "b.yaml d.bin"),
        little((64..3789).chain(64..3789))
    );
    for command in ["decode u.yaml d.bin -o x.raw", "gen u.yaml --out out"] {
        afe_in(&folder, command).fails(&["is unknown", "step the input"]);
    }
}

#[test]
fn rows_twelve_lines_apart_are_put_together() {
    let mut dump = vec![0xEE; LATENCY];
    let sample = |x: usize, y: usize, color: usize| (x + 11_000 * y + 20_000 * color) as u16;
    for line in 0..26usize {
        for element in 0..10747usize {
            let own = |color: usize| {
                let y = line.wrapping_sub(12 * color).min(2);
                sample(element.saturating_sub(64), y, color)
            };
            dump.extend(big([0, 1, 2].map(own)));
        }
    }
    let folder = folder(&[("d.bin", &dump)]);
    let row = |y| (0..10680).flat_map(move |x| [0, 1, 2].map(|color| sample(x, y, color)));
    let expected = little((0..2).flat_map(row));
    assert!(decoded(&folder, "ad9826 -m color --sensor upd8870 d.bin") == expected);
}

#[test]
fn a_simulated_scan_decodes_to_its_picture() {
    let folder = folder(&[]);
    let color = scene(40, 5, 3);
    let grey: Vec<u16> = scene(40, 5, 1);
    save_png(&folder.path().join("color.png"), 40, &color);
    let tripled: Vec<u16> = grey.iter().flat_map(|one| [*one; 3]).collect();
    save_png(&folder.path().join("grey.png"), 40, &tripled);
    for (chips, file, expected) in [
        (FILM, "grey.png", &grey),
        ("ad9826 -m blue-red --sensor tcd1708d", "grey.png", &grey),
        (
            "wm8199 -m nibble-mono2 --sensor tcd1708d",
            "grey.png",
            &grey,
        ),
        (
            "xrd9816b -m parallel-mono --sensor tcd1304dg",
            "grey.png",
            &grey,
        ),
        ("ad9826 -m color-bgr --sensor upd8870", "color.png", &color),
        ("wm8199 -m mono2 --sensor dw3r216ny", "color.png", &color),
    ] {
        afe_in(&folder, &format!("simulate {chips} {file} -o d.bin")).ok();
        let picture = decoded(&folder, &format!("{chips} d.bin --crop 40x5+0+0"));
        assert!(picture == little(expected.iter().copied()), "{chips}");
    }
}

#[test]
fn calibration_looks_only_at_the_active_elements() {
    let response = |x: usize| 40_000 + (x % 9) as u16 * 1_000;
    let dark = film_dump(4, |_| [900, 700], |_, _| 0);
    let white = film_dump(4, |_| [900, 700], |x, _| response(x));
    let drifted = film_dump(1, |_| [1_500, 600], |x, _| response(x) / 2);
    let folder = folder(&[
        ("dark.bin", &dark),
        ("white.bin", &white),
        ("scan.bin", &drifted),
    ]);
    let calibrate = format!("calibrate {FILM} --dark dark.bin --white white.bin -o c.json");
    afe_in(&folder, &calibrate).ok();
    let bytes = decoded(
        &folder,
        &format!("{FILM} scan.bin --calibration c.json --subtract-black"),
    );
    let samples = bytes
        .chunks(2)
        .map(|pair| u16::from_le_bytes([pair[0], pair[1]]));
    let samples: Vec<u16> = samples.collect();
    assert_eq!(samples.len(), 7450);
    assert!(samples[0] > 20_000 && samples.iter().all(|one| one.abs_diff(samples[0]) <= 8));
}

#[test]
fn firmware_decodes_lanes_with_a_plan() {
    use afe_ad9826::modes::{Color, Mono};
    let low_byte = [0, 1, 2, 3, 4, 5, 6, 7];
    let one = Mono::rewired::<u16>(&low_byte).unwrap();
    let words: Vec<u16> = (0..2_000u16)
        .map(|index| index.wrapping_mul(40_503))
        .collect();
    let sample = |pair: &[u16], lane: u32| (pair[0] >> lane & 0xFF) << 8 | pair[1] >> lane & 0xFF;
    let mut line = vec![0; 2_000];
    for (order, lanes) in [([0, 1], [0, 8]), ([1, 0], [8, 0])] {
        let both = one.side_by_side(2, 8).unwrap().picking(&order).unwrap();
        both.decode(&words, &mut line).unwrap();
        let expected = words
            .chunks(2)
            .flat_map(|pair| lanes.map(|lane| sample(pair, lane)));
        assert_eq!(line, expected.collect::<Vec<_>>());
        let (first, second) = line.split_at_mut(1_000);
        both.decode_planar(&words, &mut [first, second]).unwrap();
        let plane = |lane| words.chunks(2).map(move |pair| sample(pair, lane));
        assert_eq!(line, lanes.into_iter().flat_map(plane).collect::<Vec<_>>());
    }
    let mut two = [0; 2];
    let blue_red = Color::rewired::<u8>(&low_byte)
        .unwrap()
        .picking(&[2, 0])
        .unwrap();
    blue_red.decode(&[1, 2, 3, 4, 5, 6], &mut two).unwrap();
    assert_eq!(two, [0x506, 0x102]);
    assert!(matches!(
        one.side_by_side(2, 7),
        Err(PinMapError::Twice { bit: 7, .. })
    ));
    assert!(matches!(
        one.side_by_side(3, 8),
        Err(PinMapError::NoSuchBit { .. })
    ));
    assert!(matches!(
        one.picking(&[1]),
        Err(PinMapError::NoSuchSample { place: 1, .. })
    ));
}
