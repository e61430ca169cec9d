//! The example's compiled firmware in rp2040js, with the model on its pins and a host on its USB.
//!
//! `cargo xtask firmware` builds it and runs this, with `SCANNER_BIN` naming the flat binary.

use crate::emulated::{Bench, LINE_BYTES, code, signal, variable};

/// The lines that are taken before the host's commands, and after.
const LINES: usize = 4;

#[test]
#[ignore = "needs the firmware, node and rp2040js"]
fn the_scanner_sends_the_chart() {
    let mut bench = Bench::new();
    // The gain and the offset of each channel, as calibration left them.
    let mut calibrated = None;
    bench.run(variable("SCANNER_BIN").as_ref(), 2 * LINES, |bench| {
        if calibrated.is_some() || bench.received.len() < LINES * LINE_BYTES {
            return "";
        }
        calibrated = Some(bench.registers());
        "exposure 50000\ngain 2000"
    });
    let calibrated = calibrated.unwrap();
    let commanded = bench.registers();
    assert_eq!(commanded.map(|[gain, _]| gain), [38, 38]);

    // Only the lines that the commands spoil are missing.
    let numbers = bench.numbers();
    let gaps: Vec<u32> = numbers
        .windows(2)
        .map(|pair| pair[1] - pair[0] - 1)
        .collect();
    let first_commanded = 1 + gaps.iter().position(|gap| *gap > 0).unwrap();
    let registers = |row| {
        if row < first_commanded {
            calibrated
        } else {
            commanded
        }
    };
    bench
        .assert_shows_chart(registers)
        .says(&["lacks: 8 (8 after"]);
    // Calibration has brought white to within a step of the gain of its goal, and black near its own.
    for (x, registers) in calibrated.into_iter().enumerate() {
        let dark = signal(x, 0, false);
        let white = code(dark + 4 * [330_000, 290_000][x], registers);
        assert!((57_000.0..=60_000.0).contains(&white), "{white}");
        assert!((999.0..1_100.0).contains(&code(dark, registers)));
    }

    bench.assert_timing();
}
