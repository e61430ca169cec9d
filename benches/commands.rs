//! `afe decode` beside `dd`, and `afe trace` beside sigrok-cli. It prints rows for
//! `cargo xtask bench`.

mod process;

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use process::{afe, median, once};
use zip::write::SimpleFileOptions;

/// The bit of each pin in a sample of a capture.
const SCLK: u8 = 1 << 0;
const SDI: u8 = 1 << 1;
const SEN: u8 = 1 << 2;

/// 10,000 lines of 10,000 colour pixels, which come to 600 MB.
fn write_dump(path: &Path) {
    let samples = (0..30_000u32).map(|index| (index * 2 + index % 251) as u16);
    let line: Vec<u8> = samples.flat_map(u16::to_be_bytes).collect();
    let mut dump = File::create(path).unwrap();
    for _ in 0..10_000 {
        dump.write_all(&line).unwrap();
    }
    dump.sync_all().unwrap();
}

fn decode(folder: &Path) {
    write_dump(&folder.join("dump"));
    let write = |program: &str, arguments: &str, out: &str| {
        let cost = once(folder, program, &format!("{arguments}{out}"));
        fs::remove_file(folder.join(out)).unwrap();
        cost
    };
    let arguments = "decode lm9823 --mode color6 --width 10000 dump -o ";

    let dd = median(|| write("dd", "bs=1M if=dump of=", "out"));
    let raw = median(|| write(&afe(), arguments, "out.raw"));
    let ratio = raw.seconds / dd.seconds;
    println!("afe decode, 600 MB to .raw: time, x dd\t{ratio}\t<= 1.3");

    // A TIFF of 14-bit codes is scaled on its way.
    let scaled = "decode xrd9814b --mode byte-color --width 10000 dump -o ";
    let mut megabytes = raw.megabytes;
    for (arguments, bits, out, target) in [
        (arguments, 16, ".npy", "<= 1.4"),
        (arguments, 16, ".tiff", "<= 1.4"),
        (scaled, 14, ".tiff", "<= 1.4"),
        (arguments, 16, ".fits", ""),
    ] {
        let raw = median(|| write(&afe(), arguments, "out.raw"));
        let own = median(|| write(&afe(), arguments, &format!("out{out}")));
        let ratio = own.seconds / raw.seconds;
        println!("afe decode, 600 MB of {bits} bits to {out}: time, x .raw\t{ratio}\t{target}");
        megabytes = megabytes.max(own.megabytes);
    }
    for out in ["out.png", "out.csv"] {
        megabytes = megabytes.max(write(&afe(), arguments, out).megabytes);
    }
    println!("afe decode, 600 MB: most memory of any format, MB\t{megabytes}\t<= 64");
    fs::remove_file(folder.join("dump")).unwrap();
}

/// 0.4 ms at 25 MHz, near the end of which a 16-bit frame is sent at 1 MHz.
fn samples_with_frame(frame: usize) -> Vec<u8> {
    let idle = SCLK | SEN;
    let selected = SCLK;
    let mut samples = vec![idle; 9_580];
    samples.extend([selected; 10]);
    for bit in (0..16).rev() {
        let data = if frame >> bit & 1 != 0 { SDI } else { 0 };
        samples.extend([data; 12]);
        samples.extend([data | SCLK; 13]);
    }
    samples.extend([selected; 5]);
    samples.extend([idle; 5]);
    samples
}

/// A sigrok session with so many samples.
fn write_capture(path: &Path, samples: usize) {
    let metadata = "[device 1]\ncapturefile=logic-1\ntotal probes=3\nsamplerate=25 MHz\n\
                    probe1=SCLK\nprobe2=SDI\nprobe3=SEN\nunitsize=1\n";
    let frames = (0..400).map(|number| 0x0400 + number % 64);
    let chunk: Vec<u8> = frames.flat_map(samples_with_frame).collect();

    let mut zip = zip::ZipWriter::new(File::create(path).unwrap());
    let mut add = |name: &str, bytes: &[u8]| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    };
    add("version", b"2");
    add("metadata", metadata.as_bytes());
    for number in 1..=samples / chunk.len() {
        add(&format!("logic-1-{number}"), &chunk);
    }
    zip.finish().unwrap();
}

fn trace(folder: &Path) {
    write_capture(&folder.join("short.sr"), 100_000_000);
    let decoder = "spi:clk=SCLK:mosi=SDI:cs=SEN:cpol=1:cpha=1:wordsize=16";
    let arguments = format!("-i short.sr -P {decoder} -A spi=mosi-data");
    let sigrok = once(folder, "sigrok-cli", &arguments);
    let ours = median(|| once(folder, &afe(), "trace lm9823 short.sr"));
    let speed = sigrok.seconds / ours.seconds;
    println!("afe trace, 100 million samples: speed, x sigrok-cli\t{speed}\t>= 10");

    write_capture(&folder.join("long.sr"), 1_000_000_000);
    let megabytes = once(folder, &afe(), "trace lm9823 long.sr --json").megabytes;
    println!("afe trace, a billion samples: memory, MB\t{megabytes}\t<= 64");
}

fn main() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    decode(folder.path());
    trace(folder.path());
}
