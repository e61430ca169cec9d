//! Oscilloscopes.

use std::fs;

use super::{assert_frames, levels, table};
use crate::rig::{Run, afe_in};
use crate::trace::{PLAIN, trace};

/// A signal of 3.3 V with some noise.
fn volts(at: usize, level: u8) -> f64 {
    3.3 * f64::from(level) + 0.04 * ((at * 7 % 5) as f64 - 2.0)
}

fn in_volts(head: &str, time: impl Fn(usize) -> String) -> String {
    table(head, |at, levels| {
        let [one, two, three] = levels.map(|level| volts(at, level));
        format!("{}{one:.3e},{two:.3e},{three:.3e},", time(at))
    })
}

/// Samples are 2 ns apart.
#[track_caller]
fn assert_reads(flags: &str, capture: &str) -> Run {
    assert_frames(trace(&format!("{PLAIN} {flags}"), capture), 2.0, 1.0)
}

const CHANNELS: &str = "--clock CH1 --data CH2 --latch CH3";

#[test]
fn each_maker_s_preamble() {
    let seconds = |at: usize| format!("{:.5e},", (at as f64 - 40.0) * 2e-9);
    let keysight = in_volts("x-axis,1,2,3\r\nsecond,Volt,Volt,Volt", seconds);
    let run = assert_reads("--clock 1 --data 2 --latch 3", &keysight);
    run.says(&[
        "`1` goes from",
        "its threshold is 1.6",
        "with a hysteresis of 0.6",
    ]);
    for head in [
        "Time(s),CH1V,CH2V,CH3V",
        "X,CH1,CH2,CH3,\r\nSecond,Volt,Volt,Volt,",
        "Record Length,Analog:99\r\nHorizontal Units,us,,\r\nSource,CH1,CH2,CH3\r\nSecond,Volt,Volt,Volt",
        "Model,MSO3012\r\n\r\nVertical Offset,0,0,0\r\nProbe Attenuation,1,1,1\r\n,,\r\nTIME,CH1,CH2,CH3",
    ] {
        assert_reads(CHANNELS, &in_volts(head, seconds));
    }
    let counted = "X,CH1,CH2,CH3,Start,Increment,\r\nSequence,Volt,Volt,Volt,-8.0e-08,2.0e-09";
    assert_reads(CHANNELS, &in_volts(counted, |at| format!("{at},")));
    let untimed = "CH1V,CH2V,CH3V,t0 =-8.0e-08, tInc = 2.0e-09,";
    assert_reads(CHANNELS, &in_volts(untimed, |_| String::new()));
    let with_commas = keysight.replace(',', ";").replace('.', ",");
    assert_reads("--clock 1 --data 2 --latch 3", &with_commas);
}

#[test]
fn times_with_too_few_digits_are_spread_evenly() {
    let capture = in_volts("Time(s),CH1(V),CH2(V),CH3(V)", |at| {
        format!("{:.3e},", 1e-5 + at as f64 * 2e-9)
    });
    assert_frames(trace(&format!("{PLAIN} {CHANNELS}"), capture), 2.0, 5.0);
}

#[test]
fn digital_pins_beside_volts() {
    let head = "X,CH1,D7-D0,Start,Increment,\r\nSequence,Volt,,0,2e-09";
    let capture = table(head, |at, [clock, data, latch]| {
        format!(
            "{at},{:.2},{:#04x},",
            volts(at, clock),
            latch << 5 | data << 4
        )
    });
    assert_reads("--clock CH1 --data D4 --latch D5", &capture);
}

#[test]
fn a_file_for_each_channel_with_settings_beside_the_rows() {
    let folder = tempfile::tempdir().unwrap();
    for channel in 0..3 {
        let source = format!("Source,CH{}", channel + 1);
        let settings = [
            "Record Length,2.5e+03",
            "Sample Interval,2e-09",
            ",",
            &source,
        ];
        let row = |(at, levels): (usize, [u8; 3])| {
            let setting = settings.get(at).unwrap_or(&",");
            format!(
                "{setting},,{:15.12},{:9.5},\r\n",
                at as f64 * 2e-9,
                volts(at, levels[channel])
            )
        };
        let rows: String = levels().map(row).collect();
        fs::write(
            folder.path().join(format!("F0000CH{}.CSV", channel + 1)),
            rows,
        )
        .unwrap();
    }
    assert_frames(
        afe_in(&folder, &format!("trace {PLAIN} {CHANNELS} .")),
        2.0,
        1.0,
    );
}

/// A clock of 100 ns with edges of 10 ns, that is high for `high` at half its swing. It rings as it
/// passes the middle.
fn slow_clock(high: f64) -> String {
    let row = |ns: u32| {
        let phase = f64::from(ns % 100);
        let ramp = ((phase - 10.0) / 10.0).min((20.0 + high - phase) / 10.0);
        let ringing = if ns.is_multiple_of(2) { 0.45 } else { -0.45 };
        let volts = 5.0 * ramp.clamp(0.0, 1.0)
            + if (0.3..0.6).contains(&ramp) {
                ringing
            } else {
                0.0
            };
        format!("{ns}e-9,{volts:.3},0.02\n")
    };
    format!(
        "TIME,ADCCLK,spare\n{}",
        String::from_iter((0..2_000).map(row))
    )
}

#[test]
fn volts_feed_the_timing_check() {
    // The AD9826 needs 30 ns.
    let check = |flags: &str, high| trace(&format!("ad9826 -m mono {flags}"), slow_clock(high));
    check("", 34.0).ok().says(&["problems: 0"]);
    check("", 24.0).prints(&["tADCLK: ADCCLK high is 2"]);
    check("--threshold 2.3V", 34.0).ok().says(&["problems: 0"]);
    check("--threshold 2.3V --hysteresis 0V", 34.0).prints(&["PROBLEM"]);
    let run = check("--threshold ADCCLK=4.2V --hysteresis 200mV", 34.0);
    run.prints(&["tADCLK: ADCCLK high is 27"])
        .says(&["4.20 V, with a hysteresis of 0.20 V"]);
    check("--threshold CH9=1V", 34.0).fails(&["--threshold", "no channel `CH9`"]);
    check("--signal CDSCLK2=spare", 34.0).says(&["`spare` stays near 0.02 V", "as low"]);
}
