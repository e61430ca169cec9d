//! `afe trace` on pixel signals that were not made by the solver.

use std::fs;

use serde_json::{Value, json};

use super::waves::{Table, film_pixel, film_scanner};
use crate::rig::{Run, afe_in};

const FILM: &str = "ad9826 --mode mono --sensor tcd1708d";

fn trace(arguments: &str, table: &Table) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.vcd"), table.vcd()).unwrap();
    afe_in(&folder, &format!("trace {arguments} t.vcd --json"))
}

fn names(list: &Value) -> Vec<String> {
    let limits = list.as_array().unwrap().iter();
    let mut names: Vec<_> = limits
        .map(|one| one["limit"].as_str().unwrap().to_owned())
        .collect();
    names.sort();
    names
}

fn problems(arguments: &str, pixel: Table) -> Vec<String> {
    names(&trace(arguments, &pixel.repeated(20)).json()["problems"])
}

#[test]
fn the_film_scanner_misses_only_t17() {
    let traced = trace(FILM, &film_scanner()).json();
    assert_eq!(names(&traced["problems"]), ["t17"]);
    let problem = &traced["problems"][0];
    let figures = ["worst_ns", "needed_ns", "count", "time_ns"].map(|key| problem[key].clone());
    assert_eq!(figures, [8, 10, 20, 24].map(|figure| json!(figure)));
    assert!(
        traced["unchecked"]
            .as_array()
            .unwrap()
            .contains(&json!("t3"))
    );
    assert_eq!(problems("ad9826 --mode mono", film_pixel()), [""; 0]);
}

#[test]
fn faults_in_its_waveform_are_named() {
    let mended = film_pixel().with("CP", "111100000000");
    assert_eq!(problems(FILM, mended.clone()), [""; 0]);
    for (signal, levels, expected) in [
        ("CDSCLK2", "000001110000", &["video"][..]),
        ("CDSCLK1", "011000000000", &["reference"]),
        ("ADCCLK", "110000011111", &[]),
        ("ADCCLK", "100000000011", &["tADCLK", "tC2ADF"]),
        ("RS", "100000000000", &["t9"]),
        ("P2", "000000111111", &["P2"]),
    ] {
        let spoilt = mended.clone().with(signal, levels);
        assert_eq!(problems(FILM, spoilt), expected, "{signal} {levels}");
    }
    let in_color = problems("ad9826 --mode color", mended.clone());
    assert_eq!(in_color, ["cycles", "tPRA"]);
    let with_cis = trace("ad9826 --mode mono --sensor dw3r216ny", &mended.repeated(9)).json();
    assert_eq!(names(&with_cis["problems"]), ["reference"]);
}

#[test]
fn channels_can_be_named_and_inverted() {
    let mut table = film_pixel().with("RS", "001111111111");
    table.rows[0].0 = "D0";
    assert_eq!(
        problems(&format!("{FILM} --signal RS=~D0"), table.clone()),
        ["t17"]
    );
    assert_eq!(problems(FILM, table.clone()), [""; 0]);
    trace(&format!("{FILM} --signal RZ=D0"), &table).fails(&["RS"]);
    trace(&format!("{FILM} --signal RS=D9"), &table).fails(&["D9"]);
}

#[test]
fn a_coarse_capture_gives_a_doubt_and_no_problem() {
    let run = trace(&format!("{FILM} --resolution 8ns"), &film_scanner());
    let traced = run.says(&["t17", "resolution of 8 ns"]).json();
    assert_eq!(traced["problems"], json!([]));
}

#[test]
fn a_missing_pulse_and_a_dead_signal_are_problems() {
    let good = film_pixel().with("CP", "111100000000").repeated(20);
    let problems = |table: Table| names(&trace(FILM, &table).json()["problems"]);
    for (signal, from, level) in [("ADCCLK", 128, "0"), ("CDSCLK1", 120, "0")] {
        let mut row = good
            .rows
            .iter()
            .find(|row| row.0 == signal)
            .unwrap()
            .1
            .clone();
        row.replace_range(from..from + 6, &level.repeat(6));
        let found = problems(good.clone().with(signal, &row));
        assert!(found.contains(&signal.to_owned()), "{found:?}");
        let found = problems(good.clone().with(signal, &"0".repeat(240)));
        assert!(found.contains(&signal.to_owned()), "{found:?}");
    }
}

#[test]
fn a_longest_time_holds_everywhere_but_across_the_pause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.yaml");
    afe_in(&folder, "new s --kind sensor").ok();
    let starter = fs::read_to_string(&path).unwrap();
    let with_duty = |most: &str| {
        let text = starter.replace("min: 40 %,", &format!("min: 40 %, max: {most},"));
        fs::write(&path, text).unwrap();
    };
    with_duty("60 %");
    let chips = "ad9826 -m mono --sensor s.yaml";
    afe_in(
        &folder,
        &format!("timing {chips} --tick 50MHz --lines 2 -o s.vcd"),
    )
    .ok();
    afe_in(&folder, &format!("trace {chips} s.vcd")).ok();
    with_duty("45 %");
    let traced = afe_in(&folder, &format!("trace {chips} s.vcd --json")).json();
    assert_eq!(names(&traced["problems"]), ["duty"]);
    afe_in(&folder, "check s.yaml")
        .ok()
        .says(&["warning", "`duty`", "no tick helps"]);
}
