//! `afe decode` beside `dd`, and `afe trace` beside sigrok-cli. It prints rows for `cargo xtask bench`.

mod process;

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use process::{afe, median, once};
use zip::write::SimpleFileOptions;

fn decode(folder: &Path) {
    let line: Vec<u8> = (0..30_000u32)
        .flat_map(|sample| ((sample * 2 + sample % 251) as u16).to_be_bytes())
        .collect();
    let mut dump = File::create(folder.join("dump")).unwrap();
    (0..10_000).for_each(|_| dump.write_all(&line).unwrap());
    dump.sync_all().unwrap();
    let write = |program: &str, arguments: &str, out: &str| {
        let cost = once(folder, program, &format!("{arguments}{out}"));
        fs::remove_file(folder.join(out)).unwrap();
        cost
    };
    let arguments = "decode lm9823 --mode color6 --width 10000 dump -o ";
    let dd = median(|| write("dd", "bs=1M if=dump of=", "out"));
    let raw = median(|| write(&afe(), arguments, "out.raw"));
    println!(
        "afe decode, 600 MB to .raw: time, x dd\t{}\t<= 1.3",
        raw.seconds / dd.seconds
    );
    let others = ["out.npy", "out.tiff", "out.png", "out.csv"]
        .map(|out| write(&afe(), arguments, out).megabytes);
    println!(
        "afe decode, 600 MB: most memory of any format, MB\t{}\t<= 64",
        others.into_iter().fold(raw.megabytes, f64::max)
    );
    fs::remove_file(folder.join("dump")).unwrap();
}

/// A capture at 25 MHz, with a 16-bit frame at 1 MHz in each 0.4 ms.
fn capture(path: &Path, samples: usize) {
    let frame = |number: usize| {
        let bits = (0..16)
            .rev()
            .map(move |bit| ((0x0400 + number % 64) >> bit & 1) as u8 * 2);
        let clocked =
            bits.flat_map(|data| (0..25).map(move |sample| data | u8::from(sample >= 12)));
        [5; 9_580]
            .into_iter()
            .chain([1; 10])
            .chain(clocked)
            .chain([1; 5])
            .chain([5; 5])
    };
    let chunk: Vec<u8> = (0..400).flat_map(frame).collect();
    let (mut zip, options) = (
        zip::ZipWriter::new(File::create(path).unwrap()),
        SimpleFileOptions::default(),
    );
    let metadata = "[device 1]\ncapturefile=logic-1\ntotal probes=3\nsamplerate=25 MHz\n\
                    probe1=SCLK\nprobe2=SDI\nprobe3=SEN\nunitsize=1\n";
    let chunks =
        (1..=samples / chunk.len()).map(|number| (format!("logic-1-{number}"), &chunk[..]));
    for (name, bytes) in [
        ("version".into(), &b"2"[..]),
        ("metadata".into(), metadata.as_bytes()),
    ]
    .into_iter()
    .chain(chunks)
    {
        zip.start_file(name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap();
}

fn trace(folder: &Path) {
    capture(&folder.join("short.sr"), 100_000_000);
    let decoder = "spi:clk=SCLK:mosi=SDI:cs=SEN:cpol=1:cpha=1:wordsize=16";
    let sigrok = once(
        folder,
        "sigrok-cli",
        &format!("-i short.sr -P {decoder} -A spi=mosi-data"),
    );
    let ours = median(|| once(folder, &afe(), "trace lm9823 short.sr"));
    println!(
        "afe trace, 100 million samples: speed, x sigrok-cli\t{}\t>= 10",
        sigrok.seconds / ours.seconds
    );
    capture(&folder.join("long.sr"), 1_000_000_000);
    let long = once(folder, &afe(), "trace lm9823 long.sr --json");
    println!(
        "afe trace, a billion samples: memory, MB\t{}\t<= 64",
        long.megabytes
    );
}

fn main() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    decode(folder.path());
    trace(folder.path());
}
