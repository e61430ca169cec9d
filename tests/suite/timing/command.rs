//! `afe timing`, held to figures from the datasheets.

use std::fs;

use serde_json::{Value, json};

use crate::rig::{afe, afe_in};

const STRIP: &str = "timing ad9826 --mode mono --sensor tcd1708d --tick 125MHz";

fn solved(arguments: &str) -> Value {
    afe(&format!("timing {arguments} --json")).json()
}

#[test]
fn the_fastest_pixel_is_the_datasheets() {
    for (arguments, ticks) in [
        // 12.5 million pixels a second on one channel, and 15 million samples on three.
        ("ad9826 -m mono --sensor tcd1708d --tick 125MHz", 10),
        ("ad9826 -m color --tick 120MHz", 24),
        // Four cycles of 24 MHz, and six or two of 12 MHz.
        ("lm9810 -m mclk --tick 240MHz", 40),
        ("lm9823 -m color6 --tick 48MHz", 24),
        ("lm9823 -m mono2 --tick 48MHz", 8),
        // 50 ns, in levels of 27.5 and 22.5.
        ("lm98503 --tick 400MHz", 20),
        // 400 ns for three channels and 166 for one.
        ("xrd9816b -m parallel-color --tick 240MHz", 96),
        ("xrd9816b -m parallel-mono --tick 1GHz", 166),
        // The sensor's 1 MHz and 8 MHz.
        (
            "ad9826 -m mono --sensor tcd1304dg -s config.cds=false --tick 48MHz",
            48,
        ),
        (
            "ad9826 -m mono --sensor dw3r216ny -s config.cds=false --tick 160MHz",
            20,
        ),
    ] {
        assert_eq!(solved(arguments)["ticks_per_pixel"], ticks, "{arguments}");
    }
}

#[test]
fn a_rate_that_cannot_be_met_names_the_limits_and_the_nearest_rate() {
    afe(&format!("{STRIP} --pixel-rate 14MHz")).fails(&["`tPRB`", "works is 12.5 MHz"]);
    afe("timing lm98503 --tick 100MHz --pixel-rate 500kHz").fails(&["`TCLK`", "works is 1 MHz"]);
    afe("timing ad9826 -m mono -s config.cds=false --sensor tcd1304dg --tick 1MHz")
        .fails(&["`fM`", "try a faster tick"]);
    let slower = afe(&format!("{STRIP} --pixel-rate 3MHz --json"));
    assert_eq!(slower.says(&["2.9762 MHz"]).json()["ticks_per_pixel"], 42);
}

#[test]
fn an_unfit_pairing_says_what_to_change() {
    afe("timing ad9826 -m mono --sensor tcd1304dg --tick 48MHz")
        .fails(&["no reference level", "--set config.cds=false"]);
    afe("timing lm9823 -m mono2 --sensor dw3r216ny -s sample_mode.cds=disabled -s sample_mode.polarity=negative --tick 48MHz")
        .ok()
        .says(&["negative", "sample_mode.polarity=positive", "latency is unknown"]);
    afe("timing parts/wide.yaml --tick 48MHz -m mirrored").fails(&["has no `timing`"]);
    afe(&format!("{STRIP} --exposure 10us")).fails(&["there is no shutter"]);
}

#[test]
fn a_long_exposure_is_only_a_larger_count() {
    let schedule = |exposure: &str| {
        let solved = afe(&format!("{STRIP} --exposure {exposure} --json")).json();
        let schedule = &solved["schedule"];
        let sizes = [&schedule["patterns"], &schedule["lines"][0]];
        let sizes = sizes.map(|list| list.as_array().unwrap().len());
        (solved["ticks_per_line"].clone(), sizes)
    };
    let (_, sizes) = schedule("1ms");
    assert_eq!(schedule("3600s"), (json!(450_000_000_000u64), sizes));
}

#[test]
fn the_shutter_s_waveform_passes_the_trace() {
    let folder = tempfile::tempdir().unwrap();
    let chips = "ad9826 -m mono -s config.cds=false --sensor tcd1304dg";
    let timing = format!("timing {chips} --tick 24MHz --exposure 250us --lines 2 -o s.vcd");
    afe_in(&folder, &timing).ok();
    let traced = afe_in(&folder, &format!("trace {chips} s.vcd --json")).json();
    assert_eq!([&traced["problems"], &traced["advice"]], [&json!([]); 2]);
    let margins = traced["margins"].as_array().unwrap();
    let interval = margins.iter().find(|one| one["limit"] == "tINT").unwrap();
    assert_eq!(interval["worst_ns"], 250_000);
}

#[test]
fn diagrams_have_each_signal_and_a_failed_run_leaves_them_whole() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    afe_in(&folder, &format!("{STRIP} -o p.svg")).ok();
    afe_in(&folder, &format!("{STRIP} -o p.json")).ok();
    let svg = read("p.svg");
    assert!(svg.contains(">SH<") && svg.contains(">t17 16 ns<"));
    serde_json::from_str::<Value>(&read("p.json")).unwrap()["signal"]
        .as_array()
        .unwrap();
    for name in ["P1", "P2B", "RS", "CP", "CDSCLK1", "CDSCLK2", "ADCCLK"] {
        assert!(svg.contains(&format!(">{name}<")), "{name}");
        assert!(read("p.json").contains(&format!("\"{name}\"")), "{name}");
    }
    afe_in(&folder, &format!("{STRIP} --pixel-rate 20MHz -o p.svg")).fails(&[]);
    afe_in(&folder, &format!("{STRIP} -o p.png")).fails(&[".vcd, .svg or .json"]);
    assert_eq!(read("p.svg"), svg);
}
