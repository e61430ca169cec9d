//! `afe capacitor` against the datasheets' worked examples.

use crate::rig::afe;

#[track_caller]
fn assert_gives(arguments: &str, figures: &[(&str, f64)]) {
    let found = afe(&format!("capacitor {arguments} --json")).json();
    for (key, expected) in figures {
        let value = found[0][key].as_f64().unwrap();
        assert!((value / expected - 1.0).abs() < 0.008, "{key}: {value}");
    }
}

#[test]
fn national() {
    let line = "--pixels 2700 --pixel-rate 2MHz --black-pixels 18 \
                --source-resistance 1.5k --capacitor 0.01uF";
    // Printed as 728 pF, which does not follow from its inputs.
    assert_gives(
        &format!("lm9810 --clamp cds {line}"),
        &[("min", 270e-12), ("max", 742e-12), ("settling_lines", 13.5)],
    );
    assert_gives(
        &format!("lm9823 --clamp cds {line}"),
        &[("min", 340e-12), ("max", 742e-12)],
    );
    assert_gives("lm9820 --clamp cis --pixels 2700", &[("min", 5.4e-6)]);
    let text = afe(&format!("capacitor lm9810 {line}")).ok().out;
    let expected = [
        "270 pF",
        "742 pF",
        "13.5",
        "5.40 uF",
        "no capacitor meets both",
    ];
    assert!(expected.iter().all(|words| text.contains(words)), "{text}");
}

#[test]
fn exar() {
    let clamp =
        "--clamp-resistance 100 --source-resistance 50 --clamp-width 65ns --black-pixels 10";
    let line = "--pixels 3000 --pixel-rate 2MHz --leakage 10nA";
    assert_gives(
        &format!("xrd9814b --clamp cds-pixel {clamp} --step 1V"),
        &[
            ("min", 68e-12),
            ("max", 98.9e-12),
            ("max_for_charging", 384e-12),
        ],
    );
    assert_gives(
        &format!("xrd9814b --clamp cds-line {clamp} {line} --step 1V --lines 2 --droop 2V"),
        &[
            ("max", 767e-12),
            ("min_for_droop", 7.5e-12),
            ("min", 68e-12),
        ],
    );
    assert_gives(
        &format!("xrd9814b --clamp sh-line {clamp} {line} --step 0.5V"),
        &[("min", 1.2e-6), ("settling_time", 1.9e-3)],
    );
}

#[test]
fn the_clamp_of_the_lm9823_follows_its_mode_and_settings() {
    let line = "lm9823 --clamp cds --pixels 2700 --pixel-rate 2MHz --black-pixels 18 \
                --source-resistance 1.5k";
    // Sections 6.1.3 and 9.5. Equation 14 gives 742 pF for half a pixel.
    for (settings, share) in [
        ("--mode mono2", 1.0 / 2.0),
        ("--mode color6", 1.0 / 6.0),
        (
            "--mode color8 --set sample_mode.clamp=before-reference",
            1.0 / 8.0,
        ),
        (
            "--mode color6 --set sample_mode.clamp=after-reference",
            4.0 / 6.0,
        ),
        (
            "--mode mono8 --set sample_mode.clamp=after-reference --set sample_mode.cdsref=mclk3",
            5.0 / 8.0,
        ),
    ] {
        assert_gives(
            &format!("{line} {settings}"),
            &[
                ("clamp_width", share * 500e-9),
                ("max", share * 2.0 * 742e-12),
            ],
        );
    }
    afe(&format!("capacitor {line}"))
        .ok()
        .says(&["assumed for cds", "half a pixel", "--mode"]);
    afe(&format!("capacitor {line} --mode color6"))
        .ok()
        .says(&["sample_mode.clamp=before-reference"]);
    let all_known = format!("capacitor {line} --mode color6 --set sample_mode=0x62");
    assert_eq!(afe(&all_known).ok().err, "");
    let too_late = format!("capacitor {line} --mode mono2 --set sample_mode.cdsref=mclk4");
    afe(&too_late).fails(&["2 MCLK a pixel"]);
}

#[test]
fn the_clamp_of_the_xrd_follows_its_settings() {
    let line = "xrd9814b --pixels 3000 --pixel-rate 2MHz --black-pixels 10 \
                --source-resistance 50 --step 1V";
    // Table 5: LCLMP alone closes this clamp, through up to 250 ohm.
    let largest = 10.0 * 500e-9 / (300.0 * (1.0f64 / 12.5e-6).ln());
    assert_gives(
        &format!("{line} --set config1.clamp=sh-line"),
        &[("clamp_width", 500e-9), ("max", largest)],
    );
    afe(&format!("capacitor {line} --set config1.clamp=cds-line"))
        .ok()
        .says(&["cds-line", "--clamp-width"]);
    afe(&format!("capacitor {line} --set config1.clamp=no-clamp"))
        .fails(&["none of the clamp modes"]);
}

#[test]
fn what_is_missing_is_named() {
    afe("capacitor lm9810").fails(&["--pixels"]);
    afe("capacitor lm98503 --pixels 5").fails(&["no `coupling`"]);
    afe("capacitor lm9810 --clamp cdx").fails(&["did you mean `cds`"]);
    assert_eq!(afe("capacitor lm9810 --pixel-rate 2mV").status, 2);
}
