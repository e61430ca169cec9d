//! Gray-coded, inverted and two's-complement output, and channels that are segments of a line.

use std::fs;

use afe_runtime::sim::Model;

use crate::coded::{Spec, modes};
use crate::dumps::{little, save_png};
use crate::rig::{afe_in, fastest, root};

/// 0x5A is 0101 1010, and in Gray code 0111 0111. The bus has `b` before `a`.
const SAMPLES: [u16; 4] = [0x00, 0x5A, 0x80, 0xFF];
const BINARY: [u8; 4] = [0x5A, 0x00, 0x80, 0xFF];
const GRAY: [u8; 4] = [0x77, 0x00, 0xC0, 0x80];
const SIGNED: [u8; 4] = [0xDA, 0x80, 0x00, 0x7F];
const INVERTED: [u8; 4] = [0xA5, 0xFF, 0x7F, 0x00];
const GRAY_INVERTED: [u8; 4] = [0x88, 0xFF, 0x3F, 0x7F];

#[test]
fn decoders_undo_what_the_model_does() {
    macro_rules! check {
        ($($mode:ident: $words:expr),*) => {$(
            let mut samples = [1; 4];
            modes::$mode::decode(&$words, &mut samples).unwrap();
            assert_eq!(samples, SAMPLES, stringify!($mode));
            let model = Model::<Spec>::new(fastest());
            let after_latency = model.bus::<modes::$mode>(&SAMPLES).skip(4);
            assert_eq!(Vec::from_iter(after_latency), $words);
        )*};
    }
    check!(Binary: BINARY, Gray: GRAY, Signed: SIGNED);
    check!(Inverted: INVERTED, GrayInverted: GRAY_INVERTED);
}

#[test]
fn bits_that_the_bus_leaves_out_stay_zero() {
    let mut samples = [1; 4];
    modes::Short::decode(&GRAY_INVERTED.map(|word| word >> 2), &mut samples).unwrap();
    assert_eq!(samples, [0x00, 0x58, 0x80, 0xFC]);
}

const MIXED: [u8; 8] = [3, 1, 5, 7, 4, 2, 6, 8];

#[test]
fn segments_come_one_after_the_other() {
    let mut line = [0; 8];
    modes::Binary::decode_segments(&MIXED, &mut line).unwrap();
    assert_eq!(line, [1, 2, 3, 4, 5, 6, 7, 8]);
    assert!(modes::Binary::decode_segments(&MIXED, &mut line[1..]).is_err());
    assert_eq!(modes::Binary::decode_segments(&[], &mut []), Ok(()));
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for path in ["coded.yaml", "sensors/long-cis.yaml"] {
        let source = root().join("tests/parts").join(path);
        let name = path.trim_start_matches("sensors/");
        fs::copy(source, folder.path().join(name)).unwrap();
    }
    folder
}

#[test]
fn the_command_joins_them_too() {
    let folder = folder();
    let inverted = MIXED.map(|word| !word);
    fs::write(folder.path().join("d.bin"), inverted).unwrap();
    let run = afe_in(
        &folder,
        "decode coded.yaml -m inverted --width 2 d.bin -o -",
    );
    assert_eq!(run.ok().says(&["8 x 1 pixels"]).bytes, little(1..=8));

    // The sensor has 6 dummies, 100 pixels and 2 dummies on each output.
    let element = |x: u8| [50 + x / 2, x / 2, 100 + x / 2, 150 + x / 2];
    let line = [
        vec![9; 24],
        (0..100).flat_map(element).collect(),
        vec![9; 8],
    ];
    fs::write(folder.path().join("d.bin"), line.concat()).unwrap();
    let arguments = "decode coded.yaml -m binary --sensor long-cis.yaml --skip 0 d.bin -o -";
    let picture = afe_in(&folder, arguments).ok().bytes;
    assert_eq!(picture, little((0..400).map(|x| x / 2)));
}

#[test]
fn a_simulated_scan_decodes_to_its_picture() {
    let folder = folder();
    let codes = || (0..800).map(|at: u16| at * 7 % 256);
    let rgb: Vec<u16> = codes().flat_map(|code| [code * 257; 3]).collect();
    save_png(&folder.path().join("a.png"), 400, &rgb);
    for (sensor, width) in [("", " --width 100"), (" --sensor long-cis.yaml", "")] {
        let chips = format!("coded.yaml -m gray-inverted{sensor}");
        afe_in(&folder, &format!("simulate {chips} a.png -o d.bin")).ok();
        let run = afe_in(&folder, &format!("decode {chips}{width} d.bin -o -"));
        assert!(run.ok().bytes == little(codes()), "{chips}");
    }
}

#[test]
fn slips_in_these_are_named() {
    for (file, from, to, message) in [
        (
            "coded.yaml",
            "[gray, inverted]",
            "[gray, gray]",
            "given twice",
        ),
        ("coded.yaml", "[b, a, c, d]", "[a]", "a channel for each"),
        ("coded.yaml", "coding: gray", "coding: grey", "`gray`"),
        ("long-cis.yaml", "V4: segment", "V4: odd", "one picture"),
    ] {
        let folder = folder();
        let path = folder.path().join(file);
        let text = fs::read_to_string(&path).unwrap();
        fs::write(&path, text.replace(from, to)).unwrap();
        afe_in(&folder, &format!("check {file}")).fails(&[message]);
    }
}
