//! Logic analysers, in a box or in an FPGA.

use std::fs;
use std::io::{Cursor, Write};

use super::{assert_frames, assert_reads, levels, table};
use crate::dumps::little;
use crate::rig::{afe_in, afe_with, root};
use crate::trace::{PLAIN, TWO, samples, trace};

fn timed(head: &str, time: impl Fn(usize) -> String) -> String {
    table(head, |at, [clock, data, latch]| {
        format!("{},{clock},{data},{latch}", time(at))
    })
}

#[test]
fn sigrok_s_unit_follows_from_its_rate() {
    // As sigrok-cli 0.7.2 writes them: at 24 MHz it steps by 41 ns, and so falls behind.
    for (rate, step, ns) in [
        ("2 MHz", 500, 500.0),
        ("100 kHz", 10, 1e4),
        ("24 MHz", 41, 41.667),
    ] {
        let head = format!("; Samplerate: {rate}\r\nTime,CLK,MOSI,CS");
        assert_reads("", timed(&head, |at| (step * at).to_string()), ns);
    }
}

#[test]
fn whole_numbers_with_no_unit_are_not_taken_for_seconds() {
    let capture = timed("Time,CLK,MOSI,CS", |at| (20 * at).to_string());
    trace(PLAIN, &capture).fails(&["--time-unit", "--sample-rate"]);
    assert_reads("--time-unit ns", &capture, 20.0);
    assert_reads("--sample-rate 2MHz", &capture, 10_000.0);
}

#[test]
fn a_channel_may_be_named_like_a_time() {
    for name in ["SAMPLE_CLK", "S_CLK", "timer"] {
        let row = |_, [clock, data, latch]: [u8; 3]| format!("{clock},{data},{latch}");
        let flags = format!("--clock {name} --sample-rate 2MHz");
        assert_reads(&flags, table(&format!("{name},MOSI,CS"), row), 500.0);
    }
}

/// An AD9826's frame with a clock of `period`, as an analyser sees it at `rate` and writes it in
/// nanoseconds.
fn sampled(period: f64, rate: f64) -> String {
    let mut rows = "Time [s],SCLK,SDATA,SLOAD\n0.000000000,0,0,1\n".to_owned();
    for half in 0..=33 {
        let sample = ((1e-6 + f64::from(half) * period / 2.0) * rate).ceil();
        let latch = u8::from(half == 33);
        rows += &format!(
            "{:.9},{},0,{latch}\n",
            sample / rate,
            half % 2 * (1 - i32::from(latch))
        );
    }
    rows
}

#[test]
fn rounded_times_neither_make_nor_hide_problems() {
    trace("ad9826", sampled(101e-9, 24e6)).says(&["41.67 ns apart", "problems: 0"]);
    trace("ad9826", sampled(83e-9, 500e6)).prints(&["clock_period is 84 ns"]);
}

#[test]
fn logic_2_s_dates_and_gaps() {
    let date = |at: usize| match 999_990_000 + 500 * at {
        ns @ ..1_000_000_000 => format!("2025-12-31T23:59:59.{ns:09}+00:00"),
        ns => format!("2026-01-01T00:00:00.{:09}+00:00", ns - 1_000_000_000),
    };
    let head = "Time [s],CLK,MOSI,CS\r\n2025-12-31T23:59:58.000000000+00:00,X,X,X";
    assert_reads("", timed(head, date), 500.0);
}

/// By Saleae's description of its binary export.
fn exported(version: u32, channel: usize) -> Vec<u8> {
    let own: Vec<u8> = levels().map(|(_, levels)| levels[channel]).collect();
    let edges: Vec<usize> = (1..own.len())
        .filter(|at| own[*at] != own[at - 1])
        .collect();
    let mut bytes = [&b"<SALEAE>"[..], &version.to_le_bytes(), &[0; 4]].concat();
    bytes.extend(1u64.to_le_bytes().iter().filter(|_| version == 1));
    bytes.extend(u32::from(own[0]).to_le_bytes());
    bytes.extend(2e6f64.to_le_bytes().iter().filter(|_| version == 1));
    bytes.extend([-1e-5f64, 1.0].map(f64::to_le_bytes).concat());
    bytes.extend((edges.len() as u64).to_le_bytes());
    bytes.extend(edges.iter().flat_map(|at| (*at as f64 / 2e6).to_le_bytes()));
    bytes
}

#[test]
fn logic_2_s_binary_export() {
    let folder = tempfile::tempdir().unwrap();
    let path = |channel| folder.path().join(format!("digital_{channel}.bin"));
    let command = format!("trace {PLAIN} . --clock 0 --data 1 --latch digital_2");
    for version in [0, 1] {
        (0..3).for_each(|one| fs::write(path(one), exported(version, one)).unwrap());
        assert_frames(afe_in(&folder, &command), 500.0, 1.0);
    }
    fs::write(path(1), &exported(0, 1)[..60]).unwrap();
    afe_in(&folder, &command).fails(&["digital_1.bin", "at edge 2", "cut short"]);
    trace(PLAIN, exported(0, 0)).fails(&["give the folder"]);
}

fn archive(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn dsview_s_sessions() {
    let header = "[version]\nversion = 3\n[header]\ndevice mode = 0\ntotal blocks = 2\n\
                  samplerate = 10 MHz\nprobe0 = CLK\nprobe1 = MOSI\nprobe9 = CS\n";
    let header = ("header".to_owned(), header.as_bytes().to_vec());
    let mut all = samples(TWO);
    all.resize(104, *all.last().unwrap());
    let mut members = vec![header.clone()];
    for (bit, probe) in [(0, 0), (1, 1), (2, 9)] {
        let byte = |eight: &[u8]| (0..8).map(|at| (eight[at] >> bit & 1) << at).sum();
        let bytes: Vec<u8> = all.chunks(8).map(byte).collect();
        members.push((format!("L-{probe}/0"), bytes[..9].to_vec()));
        members.push((format!("L-{probe}/1"), bytes[9..].to_vec()));
    }
    assert_reads("", archive(&members), 100.0);
    members.pop();
    trace(PLAIN, archive(&members)).fails(&["`L-9/1` is missing"]);

    let wide = little(
        all.iter()
            .map(|one| u16::from(one & 3) | u16::from(one >> 2) << 9),
    );
    assert_reads("", archive(&[header, ("data".to_owned(), wide)]), 100.0);
}

#[test]
fn closed_formats_say_how_to_export() {
    let session = archive(&[("meta.json".to_owned(), b"{}".to_vec())]);
    trace(PLAIN, session).fails(&["Logic 2", "Export Raw Data"]);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.wfm"), [0; 99]).unwrap();
    afe_in(&folder, "trace ad9826 a.wfm").fails(&["save the waveform as CSV"]);
    afe_in(&folder, "decode ad9826 -m mono -w 1 a.wfm -o -").fails(&["as CSV"]);
}

type Spelling = fn(u8) -> String;

const ILA: &str = "Sample in Buffer,Sample in Window,TRIGGER,top/CLK,top/bus[11:4]";
const ON_BUS: &str = "--data bus[5] --latch bus[11] --sample-rate 2MHz";

#[test]
fn vivado_s_ila_in_each_radix() {
    let spellings: [(&str, Spelling); 5] = [
        ("HEX", |value| format!("{value:02x}")),
        ("BINARY", |value| format!("{value:08b}")),
        ("OCTAL", |value| format!("{value:03o}")),
        ("UNSIGNED", |value| format!("{value}")),
        ("SIGNED", |value| format!("{}", value as i8)),
    ];
    let capture = |head: &str, others: u8, spell: Spelling| {
        table(head, |at, [clock, data, latch]| {
            format!(
                "{at},{at},0,{clock},{}",
                spell(latch << 7 | data << 1 | others)
            )
        })
    };
    for (radix, spell) in spellings {
        let head = format!("{ILA}\r\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,{radix}");
        assert_reads(ON_BUS, capture(&head, 0x1C, spell), 500.0);
        if radix != "OCTAL" {
            assert_reads(ON_BUS, capture(ILA, 0x1C, spell), 500.0);
        }
    }
    let unclear = capture(ILA, 0x10, spellings[0].1);
    trace(&format!("{PLAIN} {ON_BUS}"), &unclear).fails(&["--radix"]);
    assert_reads(&format!("{ON_BUS} --radix hex"), &unclear, 500.0);
    trace(PLAIN, &unclear).fails(&["--sample-rate"]);
}

#[test]
fn signaltap_with_and_without_a_clock() {
    let capture = |unit: &str, step: usize| {
        let head = format!(
            "Groups:\r\nu:a|bus[1..0] =, u:a|bus[1], u:a|bus[0],  hex\r\n\r\nData:\r\n\
             time unit: {unit}, u:a|CLK, u:a|bus[1..0], \r\n0, X, X, "
        );
        table(&head, |at, [clock, data, latch]| {
            format!("{}, {clock}, {}, ", step * (at + 1), latch << 1 | data)
        })
    };
    let flags = "--data bus[0] --latch a|bus[1]";
    assert_reads(flags, capture("ns", 20), 20.0);
    trace(PLAIN, capture("s", 1)).fails(&["count samples", "--sample-rate"]);
    assert_reads(
        &format!("{flags} --sample-rate 50MHz"),
        capture("s", 1),
        20.0,
    );
}

#[test]
fn a_bus_in_a_table_decodes_with_no_rate() {
    let mut capture = "Sample in Buffer,Sample in Window,TRIGGER,STROBE,D[7:0]\n".to_owned();
    for (at, word) in [0x12, 0xAB, 0x00, 0xFF].into_iter().enumerate() {
        capture += &format!(
            "{0},{0},0,0,{word:02x}\n{1},{1},0,1,{word:02x}\n",
            2 * at,
            2 * at + 1
        );
    }
    let arguments = "decode lm9823 -m mono2 -w 2 --bus D - -o -".split(' ');
    let run = afe_with(root(), arguments, capture.as_bytes()).ok();
    assert_eq!(run.bytes, little([0x12AB, 0x00FF]));
}
