//! What `afe gen` says of boards that do not fit.

use std::fs;

use crate::run::{Run, afe_in, root};

fn generate(keys: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("b.yaml"),
        format!("format: 1\nboard: b\n{keys}\n"),
    )
    .unwrap();
    let run = afe_in(
        &folder,
        &format!("gen b.yaml --out out --runtime workspace {flags}"),
    );
    assert_eq!(run.status == 0, folder.path().join("out").exists());
    run
}

const STRIP: &str =
    "afe: ad9826\nmode: mono\nsensor: tcd1708d\ninputs: { OS1: red }\ntick: 125 MHz";

#[test]
fn each_has_its_place_and_says_what_to_change() {
    let mut entries = String::new();
    for keys in [
        "afe: xrd9816b\nmode: parallel-mono\nsensor: tcd1708d\ninputs: { OS1: red }\ntick: 125 MHz",
        &format!("{STRIP}\nsignals: {{ SH: {{ pin: 24 }} }}"),
        &format!(
            "{STRIP}\nsignals: {{ SH: {{ pin: 9 }}, CDSCLK1: {{ pin: 8 }}, ADCCLK: {{ pin: 10 }} }}"
        ),
        &format!("{STRIP}\nsignals: {{ SCLK: {{ delay: 5 us }} }}"),
        "afe: ad9826\nmode: mono\nsensor: tcd1304dg\ntick: 16 MHz\nsettings: { config.cds: false }\nexposure: 1 us",
        "afe: ad9826\nmode: mono\nsensor: tcd1304dg\ntick: 16 MHz",
        &format!("{STRIP}\nhost: other\nsignals: {{ SH: {{ pin: 40 }} }}"),
        &format!("{STRIP}\npixel_rate: 250 kHz"),
        &format!("{STRIP}\nexposure: 40 s"),
        &format!("{STRIP}\nstep: {{ width: 1 ms }}"),
        "afe: ad9826\nmode: mono\nsensor: tcd1708d\ntick: 125 MHz\nhost: rp\nbus: { pins: [0, 12] }",
        "afe: lm9823\nmode: mono2\nsensor: tcd1708d\ntick: 125 MHz",
        "afe: lm9810\nmode: packed\nsensor: tcd1708d\ntick: 125 MHz",
        "afe: ad9826\nmode: mono\ntick: 125 MHz",
        "afe: wm8199\nmode: mono6\npixels: 9\ntick: 125 MHz\nsettings: { software_reset: 0 }",
    ] {
        entries += &generate(keys, "").fails(&["--> b.yaml:"]).err;
    }
    let snapshot = snapbox::Data::read_from(&root().join("tests/boards/refusals.snap"), None);
    snapbox::assert_data_eq!(entries, snapshot.raw());
}

#[test]
fn the_change_that_is_suggested_fits() {
    let slow = format!("{STRIP}\npixel_rate: 250 kHz");
    let refusal = generate(&slow, "").err;
    let suggested = refusal
        .split('`')
        .find(|one| one.starts_with("tick: "))
        .unwrap();
    generate(&slow.replace("tick: 125 MHz", suggested), "").ok();
    generate(&format!("{slow}\nhost: other"), "").ok();
    generate(&slow, "--lang verilog").ok();
}

#[test]
fn one_ad9826_fits_a_pico_with_each_sensor_at_its_own_clock() {
    for sensor in [
        "tcd1708d\nmode: red-green",
        "upd8870\nmode: color",
        "tcd1304dg\nmode: mono\nsettings: { config.cds: false }",
        "dw3r216ny\nmode: mono\nsettings: { config.cds: false }",
    ] {
        for tick in [125, 150] {
            generate(
                &format!("afe: ad9826\nsensor: {sensor}\ntick: {tick} MHz"),
                "",
            )
            .ok();
        }
    }
}

#[test]
fn chosen_pins_keep_clear_of_those_that_are_given() {
    generate(&format!("{STRIP}\nsignals: {{ SH: {{ pin: 9 }} }}"), "").ok();
    let shutter = "afe: ad9826\nmode: mono\nsensor: tcd1304dg\nsettings: { config.cds: false }";
    let given = "signals: { SH: { pin: 2 }, ICG: { pin: 14 } }";
    generate(&format!("{shutter}\ntick: 16 MHz\n{given}"), "").ok();
}

#[test]
fn check_warns_of_a_board_that_fits_no_pico() {
    let folder = tempfile::tempdir().unwrap();
    let board = format!("format: 1\nboard: b\n{STRIP}\npixel_rate: 250 kHz\n");
    fs::write(folder.path().join("b.yaml"), board).unwrap();
    afe_in(&folder, "check b.yaml")
        .ok()
        .says(&["for a Pico", "PIO instructions"]);
}

#[test]
fn verilog_needs_a_board() {
    let folder = tempfile::tempdir().unwrap();
    afe_in(&folder, "gen ad9826 --lang verilog --out out").fails(&["is none"]);
}
