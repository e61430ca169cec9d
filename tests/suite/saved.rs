//! Dumps as people save them: arrays, whole samples and lines of text; and their widths.

use std::fs;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::dumps::{big, little, scene};
use crate::rig::{Run, afe_in, afe_with, root};

fn decode(arguments: &str, dump: impl AsRef<[u8]>) -> Run {
    let arguments = format!("decode {arguments} - -o -");
    afe_with(root(), arguments.split(' '), dump.as_ref())
}

#[test]
fn whole_samples_in_either_order() {
    let blue_first = [0x0302, 0x0201, 0x0100];
    for (order, dump) in [("little", little(blue_first)), ("big", big(blue_first))] {
        let run = decode(&format!("ad9826 -m color-bgr -w 1 --samples {order}"), dump);
        assert_eq!(run.ok().bytes, little([0x0100, 0x0201, 0x0302]));
    }
    let run = decode(
        "lm9810 -m packed -w 2 --samples little",
        little([0, 1, 1023, 1024]),
    );
    run.fails(&["line 1", "the sample 1024", "up to 1023"]);

    let mono = "lm9823 -m mono2 -w 1500";
    decode(mono, little(scene(1_500, 12, 1))).says(&["`--samples little`"]);
    let run = decode(
        mono,
        little((0..18_000).map(|at| 9_000 + at % 1_500 * 37 / 2)),
    );
    assert!(
        !run.ok()
            .says(&["`--samples little`"])
            .err
            .contains("--skip")
    );
}

/// By NumPy's description of its format.
fn array(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    [
        b"\x93NUMPY\x01\x00\x76\x00",
        format!("{header:117}\n").as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn arrays_of_words_or_samples() {
    let words = [0x12, 0x34, 0xAB, 0xCD, 0, 1, 0, 2];
    let samples = [0x1234, 0xABCD, 1, 2];
    for (flags, dump) in [
        ("-w 2", array("|u1", "8,", &words)),
        ("-q", array("|u1", "2, 4", &words)),
        (
            "-w auto",
            array(
                "<i8",
                "2, 2, 2",
                &words.map(|one| i64::from(one).to_le_bytes()).concat(),
            ),
        ),
        (
            "-w 2",
            array(
                ">f4",
                "8,",
                &words.map(|one| f32::from(one).to_be_bytes()).concat(),
            ),
        ),
        ("--samples little", array(">u2", "2, 2", &big(samples))),
    ] {
        assert_eq!(
            decode(&format!("lm9823 -m mono2 {flags}"), dump).ok().bytes,
            little(samples)
        );
    }
    let by_columns =
        String::from_utf8_lossy(&array("|u1", "2, 4", &[])[6..]).replace("False", "True ");
    for (dump, message) in [
        (array("<u2", "4,", &little(samples)), "`--samples little`"),
        (array("|u1", "9,", &words), "ends after 8 of its 9"),
        (array("|i1", "8,", &words), "number 2 is -85"),
        (array("<c8", "1,", &words), "not plain numbers"),
        (array("|u1", "1, 8", &words), "4 pixels of 2 words, not 2"),
        (
            [b"\x93NUMPY", by_columns.as_bytes()].concat(),
            "ascontiguousarray",
        ),
    ] {
        decode("lm9823 -m mono2 -w 2", dump).fails(&[message]);
    }
}

#[test]
fn lines_of_numbers() {
    let expected = little([10, 20, 30, 40, 50, 11, 21, 31, 41, 51]);
    for text in [
        "10 20 30 40 50\n11 21 31 41 51",
        "10,20,30,40,50,\r\n11,21,31,41,51,\r\n",
        "[40] 10 20 30 40 50\n[   80] 11 21 31 41 51\n",
        "[0.960] 10,20,30,40,50\n[1.000] 11,21,31,41,51\n",
        "0.960 10 20 30 40 50\n1.000 11 21 31 41 51\n",
        "12:00:01 10 20 30 40 50\n12:00:02.000 11 21 31 41 51\n",
        "[10] [20] [30] [40] [50]\n[11 21 31 41 51]\n",
        "12:00:01.123 -> line 7: [10, 20, 30, 40, 50]\r12:00:01.223 -> line 8: [11, 21, 31, 41, 51]\r",
        "0x0A\t0x14\t0x1E\t0x28\t0x32\n1.1e+01 2.1e+01 3.1e+01 4.1e+01 5.1e+01\n",
    ] {
        let run = decode("ad9826 -m mono -q", text).ok();
        assert_eq!(
            (run.bytes, run.err.as_str()),
            (expected.clone(), ""),
            "{text}"
        );
    }
    assert_eq!(
        decode("ad9826 -m mono -w 4", "1 1 1 1 ").ok().bytes,
        little([0x3120; 4])
    );
    let log = "30 40 50\nready, gain 3\n10 20 30 40 50\n\n9 9 9 9\n11 21 31 41 51\n";
    let run = decode("ad9826 -m mono", log).ok();
    assert_eq!(
        run.says(&["3 lines of text", "the first is line 1"]).bytes,
        expected
    );
    let by_lines = "lm9820 -m packed -s sampler.color_mode=line-rate";
    decode(by_lines, log).fails(&["line 5 does not have 5 numbers"]);
    decode("ad9826 -m mono -w 4", log).fails(&["5 pixels of 1 samples, not 4"]);
    decode("ad9826 -m mono", "1 2 3 70000\n").fails(&["line 1 has 70000"]);
    decode("ad9826 -m mono", "10 20 30 40\n1A 2B 30 4F\n").fails(&["with `0x`"]);
    decode("ad9826 -m mono -w 4", "1.25 2.25 3.25 4.25\n".repeat(9)).fails(&["no line of whole"]);

    let folder = tempfile::tempdir().unwrap();
    let row = Vec::from_iter((100..164).map(|code| code.to_string()));
    fs::write(folder.path().join("row.csv"), row.join(";")).unwrap();
    fs::write(folder.path().join("column.txt"), row.join("\n")).unwrap();
    for file in ["row.csv", "column.txt -w 32"] {
        let run = afe_in(&folder, &format!("decode ad9826 -m mono {file} -o -"));
        assert_eq!(run.ok().bytes, little(100..164));
    }
}

/// Nearly flat lines with a ripple and noise. Only their first two pixels stand out, if they do.
fn flat(random: &mut TestRng, width: usize, lines: usize, is_marked: bool) -> Vec<u8> {
    let ripple = [2.0, 7.7, 12.0, 12.3, 50.0, 100.0][random.random_range(0..6)];
    let is_sawtooth = random.random_range(0..4) == 0;
    let is_locked: bool = random.random();
    big((0..width * lines).map(|at| {
        let turns = if is_locked { at % width } else { at } as f64 / ripple;
        let wave = if is_sawtooth {
            turns.fract()
        } else {
            (turns * std::f64::consts::TAU).cos()
        };
        let noise: f64 = (0..4).map(|_| random.random_range(-20.0..20.0)).sum();
        let mark = [-3_000.0, 1_800.0].get(at % width).filter(|_| is_marked);
        (58_000.0 + 60.0 * wave + noise + mark.unwrap_or(&0.0)) as u16
    }))
}

#[test]
fn the_width_of_flat_lines_is_found_and_is_never_wrong() {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, &[3; 16]);
    for case in 0..48 {
        let width = [1_502, 1_500, 256, 3_694, 2_048][case % 5];
        let lines = [8, 1, 9, 2, 20, 4][case % 6];
        let is_marked = case < 30;
        let dump = flat(&mut random, width, lines, is_marked);
        let run = decode("ad9826 -m mono -w auto", dump);
        if run.status == 0 || (is_marked && lines >= 8) {
            run.ok().says(&[&format!("lines are {width} pixels")]);
        } else {
            run.fails(&["cannot be found"]);
        }
    }
}

#[test]
fn calibration_leaves_out_grounded_dummies() {
    let folder = tempfile::tempdir().unwrap();
    let line = |level: u16| big((0..100).map(move |x| if x < 6 { 0 } else { level + x }));
    fs::write(folder.path().join("dark.bin"), line(2_000).repeat(4)).unwrap();
    fs::write(folder.path().join("white.bin"), line(40_000).repeat(4)).unwrap();
    let command = "calibrate ad9826 -m mono -w 100 --dark dark.bin --white white.bin -o c.json";
    afe_in(&folder, command).fails(&["`--pixels 6..99`"]);
    afe_in(&folder, &format!("{command} --pixels 6..100")).fails(&["within 0..99"]);
    let run = afe_in(&folder, &format!("{command} --pixels 6.. --target 57000")).ok();
    assert!(!run.err.contains("warning"), "{}", run.err);
    let run = afe_in(
        &folder,
        "decode ad9826 -m mono -w 100 --calibration c.json white.bin -o -",
    );
    let corrected = little((0..100).map(|x| if x < 6 { 0 } else { 57_000 }));
    assert_eq!(run.ok().bytes, corrected.repeat(4));
}
