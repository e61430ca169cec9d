//! The timing solver, and `afe trace` on pixel signals beside sigrok-cli's `timing` decoder. It
//! prints rows for `cargo xtask bench`.

mod process;

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

use afe_codegen::model::{Part, Sensor};
use afe_codegen::timing::{Hookup, Pairing, Rates, solve};
use afe_codegen::{Arena, load};
use process::{afe, median, once};
use zip::write::SimpleFileOptions;

/// From 1 MHz to 1 GHz, round and awkward, in kHz.
const TICKS: [u32; 14] = [
    1_000, 3_579, 8_000, 12_000, 27_000, 48_000, 72_000, 125_000, 133_000, 150_000, 333_333,
    600_000, 999_983, 1_000_000,
];

/// One pixel of 12 samples at 125 MHz, for each of eight signals.
const PIXEL: [(&str, &str); 8] = [
    ("RS", "110000000000"),
    ("CP", "111100000000"),
    ("P1", "000000111111"),
    ("P2", "111111000000"),
    ("P2B", "111111000000"),
    ("CDSCLK1", "001110000000"),
    ("CDSCLK2", "000001111100"),
    ("ADCCLK", "110000001111"),
];

/// The best of three runs, in milliseconds. A refusal counts like a solution.
fn solving_time(pairing: &Pairing<'_>, rates: Rates) -> f64 {
    let run = |_| {
        let start = Instant::now();
        let _ = std::hint::black_box(solve(pairing, rates));
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..3).map(run).fold(f64::MAX, f64::min)
}

/// The settings of a mode as it starts, and then with each bit of them changed.
fn images(part: &Part<'_>, mode: usize) -> Vec<Vec<u8>> {
    let first = part.initial_in(mode);
    let changed = (0..8 * first.len()).map(|bit| {
        let mut image = first.clone();
        image[bit / 8] ^= 1 << (bit % 8);
        image
    });
    let all = [first.clone()].into_iter().chain(changed);
    all.filter(|image| part.chip.broken_rule_in(image, Some(mode)).is_none())
        .collect()
}

fn solver(parts: &[Part<'_>], sensors: &[Sensor<'_>]) {
    let mut times = Vec::new();
    let mut growth: f64 = 0.0;
    for part in parts {
        for mode in 0..part.modes.len() {
            let images = images(part, mode);
            for sensor in sensors.iter().map(Some).chain([None]) {
                let hookups = images.iter().map(|image| Hookup {
                    sensor,
                    ..Hookup::alone(part, mode, image)
                });
                // Some modes take no sensor, whatever their settings.
                let Some(pairing) = hookups.flat_map(Pairing::new).next() else {
                    continue;
                };
                for kilohertz in TICKS {
                    let time = solving_time(&pairing, Rates::fastest(kilohertz * 1_000));
                    times.push((time, pairing.hookup.title(), kilohertz));
                }
                let [short, long] = [1, 3_600].map(|seconds| {
                    let exposure = Some(seconds * 1_000_000_000_000);
                    let rates = Rates::fastest(120_000_000);
                    solving_time(&pairing, Rates { exposure, ..rates })
                });
                growth += (long / short).ln();
            }
        }
    }
    times.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (slowest, title, kilohertz) = times.last().unwrap();
    let middle = times[times.len() / 2].0;
    let growth = (growth / (times.len() / TICKS.len()) as f64).exp();
    println!("Solver, the slowest pairing ({title}, {kilohertz} kHz): ms\t{slowest}\t<= 50");
    println!("Solver, the median pairing: ms\t{middle}");
    println!("Solver, an exposure of an hour: time, x that of a second\t{growth}\t<= 1.2");
}

/// How the time grows with a sensor that has ten times the elements, and with a pixel that has ten
/// times the ticks.
fn solver_growth(arena: &Arena, parts: &[Part<'_>]) {
    let part = parts
        .iter()
        .find(|part| part.chip.name == "ad9826")
        .unwrap();
    let mode = part
        .modes
        .iter()
        .position(|mode| mode.named.name == "mono")
        .unwrap();
    let (_, file) = afe_chips::SENSORS
        .iter()
        .find(|(name, _)| name.contains("tcd1708d"))
        .unwrap();
    let usual = str::from_utf8(file).unwrap();
    let longer = usual.replace("active: 3725", "active: 37250");
    assert_ne!(usual, longer);
    let images = images(part, mode);
    let time = |text: &str, tick: u32| {
        let sensor = load(arena, "sensor.yaml", text.as_bytes()).sensor.unwrap();
        let hookups = images.iter().map(|image| Hookup {
            sensor: Some(&sensor),
            ..Hookup::alone(part, mode, image)
        });
        let pairing = hookups.flat_map(Pairing::new).next().unwrap();
        assert!(solve(&pairing, Rates::fastest(tick)).is_ok());
        let times = (0..20).map(|_| solving_time(&pairing, Rates::fastest(tick)));
        times.fold(f64::MAX, f64::min)
    };
    let base = time(usual, 100_000_000);
    println!("Solver, an AD9826 with a TCD1708D at 100 MHz: ms\t{base}\t<= 50");
    let elements = time(&longer, 100_000_000) / base;
    println!("Solver, ten times the elements: time, x that\t{elements}\t<= 10");
    let ticks = time(usual, 1_000_000_000) / base;
    println!("Solver, ten times the ticks: time, x that\t{ticks}\t<= 10");
}

/// A sigrok session with so many pixels.
fn write_capture(path: &Path, pixels: usize) {
    const IN_CHUNK: usize = 10_000;
    let mut metadata = "[device 1]\ncapturefile=logic-1\ntotal probes=8\nsamplerate=125 MHz\n\
                        unitsize=1\n"
        .to_owned();
    let mut pixel = [0u8; 12];
    for (bit, (name, levels)) in PIXEL.iter().enumerate() {
        metadata += &format!("probe{}={name}\n", bit + 1);
        for (sample, level) in pixel.iter_mut().zip(levels.bytes()) {
            *sample |= (level - b'0') << bit;
        }
    }
    let mut zip = zip::ZipWriter::new(File::create(path).unwrap());
    let mut add = |name: &str, bytes: &[u8]| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    };
    add("version", b"2");
    add("metadata", metadata.as_bytes());
    for number in 1..=pixels / IN_CHUNK {
        add(&format!("logic-1-{number}"), &pixel.repeat(IN_CHUNK));
    }
    zip.finish().unwrap();
}

fn check(folder: &Path) {
    let arguments = "trace ad9826 --mode mono --sensor tcd1708d clocks.sr";
    for pixels in [40_000, 400_000] {
        write_capture(&folder.join("clocks.sr"), pixels);
        let decoder = "-i clocks.sr -P timing:data=ADCCLK -A timing=time";
        let sigrok = median(|| once(folder, "sigrok-cli", decoder));
        let ours = median(|| once(folder, &afe(), arguments));
        let speed = sigrok.seconds / ours.seconds;
        println!("afe trace, {pixels} pixels: speed, x sigrok-cli on one signal\t{speed}\t>= 10");
    }
    write_capture(&folder.join("clocks.sr"), 20_000_000);
    let megabytes = once(folder, &afe(), arguments).megabytes;
    println!("afe trace, 20 million pixels: memory, MB\t{megabytes}\t<= 64");
}

fn main() {
    let arena = Arena::new();
    let loaded = |(name, bytes): &(&str, &[u8])| load(&arena, name, bytes);
    let families = afe_chips::FILES.iter().map(loaded);
    let parts: Vec<_> = families.flat_map(|family| family.parts).collect();
    let files = afe_chips::SENSORS.iter().map(loaded);
    let sensors: Vec<_> = files.flat_map(|file| file.sensor).collect();
    solver(&parts, &sensors);
    solver_growth(&arena, &parts);

    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    check(folder.path());
}
