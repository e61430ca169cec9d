//! `afe trace`, on recorded waveforms and on small captures made here.

use std::io::{Cursor, Write};

use afe_runtime::part::Part;
use afe_runtime::sim::Model;
use afe_runtime::{Blocking, Driver};
use serde_json::{Value, json};

use crate::project::{cargo, project};
use crate::rig::{Run, afe_with, fastest, other_values, root, write_each};

pub fn trace(arguments: &str, capture: impl AsRef<[u8]>) -> Run {
    afe_with(
        env!("CARGO_MANIFEST_DIR").as_ref(),
        format!("trace {arguments} -").split_whitespace(),
        capture.as_ref(),
    )
}

/// The argument that names a part.
pub fn argument<P: Part>() -> String {
    match P::CHIP.name {
        name @ ("backward" | "backward-odd" | "wide") => {
            format!("parts/{}.yaml:{name}", name.trim_end_matches("-odd"))
        }
        name => name.to_owned(),
    }
}

pub fn column(list: &Value, key: &str) -> Vec<Value> {
    let items = list.as_array().unwrap();
    items.iter().map(|item| item[key].clone()).collect()
}

/// Asserts that a trace has no problems, and ends in the state that `values` gives.
#[track_caller]
pub fn assert_traced<P: Part>(traced: &Value, values: &[(usize, u32)]) {
    assert_eq!(traced["problems"], json!([]));
    let addresses = column(&traced["state"], "address");
    let held = column(&traced["state"], "value");
    let state: Vec<_> = addresses.into_iter().zip(held).collect();
    for &(slot, value) in values {
        let expected = (json!(P::CHIP.address(slot)), json!(value));
        assert!(state.contains(&expected), "slot {slot}");
    }
}

macro_rules! recordings_give_back_what_was_written {
    ($new_model:ident, $can:ident, $($wiring:tt)*) => {
        let model = $new_model();
        let values = other_values::<part::Spec>();
        let mut driver = Driver::<part::Spec, _, Blocking>::new(wire!(model, $($wiring)*));
        driver.init().unwrap();
        write_each(&mut driver, &values);
        if_reads!($can, { driver.verify().unwrap() });
        let traced = trace(&format!("{} --json", argument::<part::Spec>()), model.vcd()).json();
        assert_traced::<part::Spec>(&traced, &values);
        assert_eq!(traced["frames"].as_array().unwrap().len(), model.frames());
    };
}
each_wiring!(recordings_give_back_what_was_written);

/// Samples of clock (bit 0), data (1) and latch (2). `0` and `1` are clocked bits; `L` and `H` set
/// the latch.
pub fn samples(script: &str) -> Vec<u8> {
    const DATA: u8 = 2;
    const LATCH: u8 = 4;
    let mut latch = if script.starts_with('L') { 0 } else { LATCH };
    let mut samples = Vec::new();
    for step in script.chars() {
        match step {
            'L' | 'H' => {
                latch = if step == 'H' { LATCH } else { 0 };
                samples.extend([latch; 4]);
            }
            '0' | '1' => {
                let data = if step == '1' { DATA } else { 0 };
                samples.extend([0, 0, 1, 1, 0].map(|clock| clock | data | latch));
            }
            _ => {}
        }
    }
    samples
}

/// The clock, the data and the latch of a sample, as cells of a table.
pub fn cells(sample: u8, delimiter: char) -> String {
    let clock = sample & 1;
    let data = sample >> 1 & 1;
    let latch = sample >> 2;
    format!("{clock}{delimiter}{data}{delimiter}{latch}")
}

pub fn csv(script: &str, ns: usize) -> String {
    let mut table = "Time [ns],CLK,MOSI,nCS\n".to_owned();
    for (index, sample) in samples(script).into_iter().enumerate() {
        table += &format!("{},{}\n", index * ns, cells(sample, ','));
    }
    table
}

/// A sigrok session, with `unit` bytes to a sample.
fn session(members: &[(&str, &[u8])], unit: usize, first_probe: usize) -> Vec<u8> {
    let probes: String = ["CLK", "MOSI", "CS"]
        .iter()
        .zip(first_probe..)
        .map(|(name, probe)| format!("probe{probe}={name}\n"))
        .collect();
    let metadata = format!(
        "[global]\n[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\n{probes}unitsize={unit}\n"
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in [("metadata", metadata.as_bytes())].iter().chain(members) {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub const PLAIN: &str = "--frame-bits 4 --edge rising --latch-style select-low --json";
pub const TWO: &str = "H L 1001 H 1111 L H L 110110 H";

#[track_caller]
pub fn assert_two(capture: impl AsRef<[u8]>, times: [i64; 2]) {
    let expected = json!({
        "frames": [
            { "bits": "1001", "time_ns": times[0] },
            { "bits": "0110", "time_ns": times[1] },
        ],
        "problems": [],
    });
    assert_eq!(trace(PLAIN, capture).json(), expected);
}

#[test]
fn sessions_of_both_layouts_and_any_width() {
    let narrow = samples(TWO);
    assert_two(session(&[("logic-1", &narrow)], 1, 1), [28_000, 94_000]);
    let wide: Vec<u8> = narrow
        .iter()
        .zip(0u8..)
        .flat_map(|(sample, noise)| [noise, !noise, *sample])
        .collect();
    let names: Vec<String> = (1..=12).map(|number| format!("logic-1-{number}")).collect();
    let mut chunks: Vec<(&str, &[u8])> = names
        .iter()
        .map(String::as_str)
        .zip(wide.chunks(25))
        .collect();
    chunks.reverse();
    assert_two(session(&chunks, 3, 17), [28_000, 94_000]);
}

#[test]
fn tables_of_several_analysers() {
    let table = |head: &str, delimiter: char, time: &dyn Fn(i64) -> String| {
        let mut table = format!("{head}\r\n");
        for (at, sample) in (0..).zip(samples(TWO)) {
            table += &format!("{}{}\r\n", time(at), cells(sample, delimiter));
        }
        table
    };
    let seconds = |at| format!("{:.9},", (at - 50) as f64 / 1e6);
    assert_two(
        table("Time [s],CLK,MOSI,CS", ',', &seconds),
        [-22_000, 44_000],
    );
    let decimal_comma = |at| format!("0,{at:03} 000 ms;");
    let head = "Times;CH2 CLK;CH1 MOSI;CH3 CS#";
    assert_two(table(head, ';', &decimal_comma), [28_000, 94_000]);
    let microseconds = |at| format!("{at}\t");
    let head = "Export\r\n\r\nTime (µs)\tCLK\tMOSI\tCS";
    assert_two(table(head, '\t', &microseconds), [28_000, 94_000]);
    let untimed = |_| String::new();
    let head = "; Channels (3/3): CLK, MOSI, CS\r\n; Samplerate: 1 MHz\r\nlogic,logic,logic";
    assert_two(table(head, ',', &untimed), [28_000, 94_000]);
    let utf16: Vec<u8> = format!("\u{FEFF}{}", csv(TWO, 1_000))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_two(utf16, [28_000, 94_000]);
    let bare = table("0,1,2", ',', &untimed);
    trace(PLAIN, &bare).fails(&["--sample-rate"]);
    let explained = format!("{PLAIN} --sample-rate 1MHz --clock 0 --data 1 --latch 2");
    trace(&explained, &bare).ok().says(&["frames: 2"]);
}

#[test]
fn a_frame_of_256_bits() {
    let bits = "1101001".repeat(37);
    let traced = trace(
        "--frame-bits 256 --edge rising --latch-style pulse-high --json",
        csv(&format!("L {bits} H L"), 10),
    )
    .json();
    assert_eq!(traced["frames"][0]["bits"], bits[3..]);
}

/// What `afe trace` finds in a script.
struct Findings {
    kinds: Vec<Value>,
    frames: usize,
}

#[track_caller]
fn problems(part: &str, script: &str, ns: usize) -> Findings {
    let traced = trace(&format!("{part} --json"), csv(script, ns)).json();
    let times = column(&traced["problems"], "time_ns");
    assert!(times.iter().all(Value::is_number));
    Findings {
        kinds: column(&traced["problems"], "kind"),
        frames: traced["frames"].as_array().unwrap().len(),
    }
}

#[test]
fn each_problem_has_its_time_and_later_frames_are_read() {
    let found = problems("lm9823", "H L 00100 H L 0 0100 00100001 H", 100);
    assert_eq!(found.kinds, ["short-frame"]);
    assert_eq!(found.frames, 1);
    let found = problems("lm9823", "H L 0 1011 00000000 H L 0 1001 00000000 H", 100);
    assert_eq!(found.kinds, ["reserved-address", "fixed-bit"]);
    let found = problems("lm9823", "H L 0 0100 00100001 H L 01", 100);
    assert_eq!(found.kinds, ["cut-off"]);
    let found = problems("lm9823 --mode mono2", "H L 0 0000 01100010 H", 100);
    assert_eq!(found.kinds, ["rule"]);
    let found = problems("lm9810", "L 000 000010 H 000 L 100 000001 H 00 L", 100);
    assert_eq!(found.kinds, ["reserved-code", "missing-latch-clock"]);
    let found = problems("xrd9814b", "H L 000 0001000000 H", 100);
    assert_eq!(found.kinds, ["rule"]);
    let found = problems("lm98503", "H L 0 1100 01001110 H L 0 0100 00000001 H", 100);
    assert_eq!(found.kinds, ["rule"]);
    let write_then_read = "H L 0 010 000 000001101 H L 1 010 000 000001100 H";
    let found = problems("ad9826", write_then_read, 100);
    assert_eq!(found.kinds, ["read-mismatch"]);
    // A clock period is five samples, and the LM98503 needs 55 ns.
    let found = problems("lm98503 --resolution 10ns", "H L 0 0000 00000001 H", 10);
    assert_eq!(found.kinds, [""; 0]);
    let found = problems("lm98503 --sample-rate 125MHz", "H L 0 0000 00000001 H", 8);
    assert_eq!(found.kinds, ["timing"]);
    let found = problems("lm9823 --rate mclk=1MHz", "H L 0 0100 00100001 H", 100);
    assert_eq!(found.kinds, ["timing"]);
}

#[test]
fn reads_are_shown_with_their_answers() {
    use afe_lm9823 as part;
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm9823::new(wire!(model, spi));
    afe.init().unwrap();
    model.corrupt(5, 0x2C);
    afe.gain(part::Channel::Green).read().unwrap();
    let out = trace("lm9823", model.vcd()).ok().out;
    assert!(
        out.contains("read  gain.green = 0x2C  boost=x3 pga=12  (gain 5.2 V/V)")
            && out.contains("but was set to 0x00"),
        "{out}"
    );
    assert!(out.contains("Final state:\n  sample_mode = 0x62"), "{out}");
}

#[test]
fn a_faulty_file_is_an_error_after_the_frames_so_far() {
    let table = csv(TWO, 1_000);
    let narrow = samples(TWO);
    let first_frame = |run: Run| {
        let traced: Value = serde_json::from_str(&run.out).unwrap();
        assert_eq!(traced["frames"][0]["bits"], "1001");
    };
    first_frame(trace(PLAIN, &table[..table.len() - 4]).fails(&["cut short"]));
    first_frame(trace(PLAIN, format!("{table}5,0,1,0\n")).fails(&["backwards at line 100"]));
    first_frame(trace(PLAIN, format!("{table}999999,0,q,0\n")).fails(&["`q` in `MOSI`"]));
    let with_gap = session(&[("logic-1-1", &narrow), ("logic-1-3", &narrow)], 1, 1);
    first_frame(trace(PLAIN, with_gap).fails(&["chunk 2"]));
    trace(PLAIN, &session(&[("logic-1", &narrow)], 1, 1)[..150]).fails(&["cut short or corrupt"]);
    let large = session(&[("logic-1", &vec![0; 3 << 20])], 1, 1);
    trace(&format!("{PLAIN} --max-unpacked 1"), large).fails(&["limit of 1 MiB"]);
    trace(&format!("{PLAIN} --clock SCK"), &table)
        .fails(&["no channel `SCK`", "`CLK`, `MOSI`, `nCS`"]);
    trace(PLAIN, "").fails(&["empty"]);
    assert_eq!(trace("--frame-bits 4", &table).status, 2);
    assert_eq!(trace(&format!("lm9823 {PLAIN}"), &table).status, 2);

    use afe_lm9823 as part;
    let model = Model::<part::Spec>::new(fastest());
    part::Lm9823::new(wire!(model, spi)).init().unwrap();
    let run = trace("lm9823", model.vcd() + "b101").fails(&["cut short"]);
    assert!(run.out.contains("write test2"));
}

#[test]
fn the_printed_rust_sets_what_the_capture_set() {
    use afe_xrd9814b as part;
    let model = Model::<part::Spec>::new(fastest());
    let mut driver = Driver::<part::Spec, _, Blocking>::new(wire!(model, spi));
    driver.init().unwrap();
    write_each(&mut driver, &other_values::<part::Spec>());
    let rust = trace("xrd9814b --rust", model.vcd()).ok().out;
    let main = "fn main() {
        use afe_runtime::{sim::Model, transport::Spi, units::Hertz};
        let clocks = afe_xrd9814b::clocks(Hertz::from_mhz(1)).unwrap();
        let chip = Model::new(clocks);
        let device = chip.spi_device(afe_xrd9814b::SPI_MODE, Hertz::from_mhz(1));
        afe_xrd9814b::Xrd9814b::new(Spi::new(device, chip.delay(), clocks))\
            .apply(&CAPTURED).unwrap();
        print!(\"{:?}\", [0, 1, 2, 3, 4, 5, 6, 7].map(|address| chip.register(address)));
    }";
    let dependency = format!(
        "afe-xrd9814b = {{ path = {:?} }}",
        root().join("chips/generated/afe-xrd9814b")
    );
    let folder = project("replay", &dependency, &(rust + main));
    let held = [0, 1, 2, 3, 4, 5, 6, 7].map(|address| model.register(address));
    assert_eq!(cargo(folder.path(), "run").unwrap(), format!("{held:?}"));
}
