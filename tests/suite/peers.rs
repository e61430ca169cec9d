//! Checks by other people's programs: sigrok-cli, and the Python packages in .ci/requirements.txt.
//! `cargo test -p afe-tests -- --ignored` runs them, with `PYTHON` naming the interpreter.

use std::fs;
use std::path::Path;
use std::process::Command;

use afe_runtime::part::Part;
use afe_runtime::{Blocking, Driver};

use crate::dumps::{big, little};
use crate::rig::{afe_in, root};
use crate::trace::{argument, assert_traced, trace};

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .current_dir(folder)
        .args(arguments)
        .output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    assert!(
        output.status.success(),
        "{program}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn python(folder: &Path, script: &str) -> String {
    run(
        folder,
        &std::env::var("PYTHON").unwrap_or("python3".into()),
        &["-c", script],
    )
}

/// From each datasheet: an address, a value, the frame's bits, and whether they are taken on a rising edge.
fn datasheet(part: &str) -> (u32, u32, &'static str, bool) {
    match part {
        "lm9810" | "lm9820" => (5, 0x2D, "101101101", true),
        "lm9823" => (6, 0x2D, "0011000101101", true),
        "lm98503" => (2, 0xC5, "0001011000101", true),
        "xrd9814b" | "xrd9816b" => (6, 0x285, "1101010000101", true),
        "ad9826" => (5, 0x11D, "0101000100011101", true),
        "wm8199" => (0x29, 0xD1, "10100111010001", true),
        "backward" => (4, 0x803, "0010110000000001", false),
        "backward-odd" => (4, 0x803, "001001100000000011", false),
        "wide" => (
            0x7F,
            0x8000_0003,
            "1111111110000000000000000000000000000011",
            true,
        ),
        other => panic!("add a frame from the datasheet of the {other}"),
    }
}

/// The bits before the last latch, as sigrok's SPI decoder reads them. The latch's shifting level
/// serves it as a select, for a pulse too.
fn decoded<P: Part>(folder: &Path, rising: bool) -> String {
    let (port, pins) = (&P::CHIP.port, P::CHIP.port.pins);
    let select = if port.latch.shifts_high() {
        "active-high"
    } else {
        "active-low"
    };
    let decoder = format!(
        "spi:clk={}:mosi={}:cs={}:cs_polarity={select}:wordsize=1:cpha={}",
        pins.clock,
        pins.data,
        pins.latch,
        u8::from(!rising)
    );
    let transfers = run(
        folder,
        "sigrok-cli",
        &[
            "-I",
            "vcd",
            "-i",
            "a.vcd",
            "-P",
            &decoder,
            "-A",
            "spi=mosi-transfer",
        ],
    );
    let last = transfers
        .lines()
        .rfind(|line| line.split_whitespace().count() > 1)
        .expect("no transfer");
    last.split_whitespace()
        .skip(1)
        .map(|bit| u8::from_str_radix(bit, 16).unwrap().to_string())
        .collect()
}

macro_rules! sigrok {
    ($new_model:ident, $can:ident, $($wiring:tt)*) => {
        let (model, folder, chip) = ($new_model(), tempfile::tempdir().unwrap(), part::Spec::CHIP);
        let (address, value, bits, rising) = datasheet(chip.name);
        let mut driver = Driver::<part::Spec, _, Blocking>::new(wire!(model, $($wiring)*));
        let slot = chip.slot_at(address).unwrap();
        driver.init().unwrap();
        driver.write(slot, value).unwrap();
        fs::write(folder.path().join("a.vcd"), model.vcd()).unwrap();
        let found = decoded::<part::Spec>(folder.path(), rising);
        assert_eq!(found.strip_suffix(bits).map(|padding| padding.len() < 8 && !padding.contains('1')), Some(true), "{found}");

        run(folder.path(), "sigrok-cli", &["-I", "vcd", "-i", "a.vcd", "-o", "a.sr"]);
        let mut frames = None;
        for (name, format) in [("a.sr", None), ("a.csv", Some("csv")), ("b.csv", Some("csv:time=true:label=channel")), ("b.vcd", Some("vcd"))] {
            format.map(|format| run(folder.path(), "sigrok-cli", &["-i", "a.sr", "-O", format, "-o", name]));
            let traced = trace(&format!("{} --json", argument::<part::Spec>()), fs::read(folder.path().join(name)).unwrap()).json();
            assert_traced::<part::Spec>(&traced, &[(slot, value)]);
            let found = crate::trace::column(&traced["frames"], "bits");
            assert_eq!((found.len(), &found), (model.frames(), &*frames.get_or_insert(found.clone())), "{name}");
        }
    };
}
each_wiring!(
    #[ignore = "needs sigrok-cli"]
    sigrok
);

#[test]
#[ignore = "needs tifffile, NumPy and OpenCV"]
fn other_programs_read_our_pictures_and_arrays() {
    let folder = tempfile::tempdir().unwrap();
    // Tall enough for several strips.
    fs::write(
        folder.path().join("rgb.bin"),
        big((0..700 * 600 * 3).map(|index: u32| (index % 65_521) as u16)),
    )
    .unwrap();
    fs::write(
        folder.path().join("grey.bin"),
        little([0, 1, 511, 512, 1022, 1023]),
    )
    .unwrap();
    for end in ["tiff", "png", "npy", "csv"] {
        afe_in(
            &folder,
            &format!("decode lm9823 --mode color6 --width 700 rgb.bin -o rgb.{end}"),
        )
        .ok();
        afe_in(
            &folder,
            &format!("decode lm98503 --mode parallel --width 3 grey.bin -o grey.{end}"),
        )
        .ok();
    }
    let script = "
import cv2, numpy as np, tifffile
rgb = (np.arange(700 * 600 * 3) % 65521).reshape(600, 700, 3)
grey = np.array([[0, 1, 511], [512, 1022, 1023]])
scaled = np.round(grey * 65535 / 1023)
png = lambda name: cv2.imread(name, cv2.IMREAD_UNCHANGED)
pairs = [(tifffile.imread('rgb.tiff'), rgb), (png('rgb.png')[..., ::-1], rgb), (np.load('rgb.npy'), rgb),
         (tifffile.imread('grey.tiff'), scaled), (png('grey.png'), scaled), (np.load('grey.npy'), grey)]
print([found.dtype == np.uint16 and np.array_equal(found, wanted) for found, wanted in pairs])
print(np.array_equal(np.loadtxt('grey.csv', delimiter=',', skiprows=1)[:, 2], grey.ravel()))";
    assert_eq!(
        python(folder.path(), script),
        "[True, True, True, True, True, True]\nTrue\n"
    );
}

#[test]
#[ignore = "needs jsonschema and PyYAML"]
fn the_schema_takes_our_descriptions_and_refuses_slips() {
    let script = "
import glob, json, jsonschema, yaml
schema = json.load(open('chips/schema.json'))
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
load = lambda text: json.loads(json.dumps(yaml.safe_load(text)))
names = glob.glob('chips/*.yaml') + glob.glob('tests/parts/*.yaml') + ['afe-cli/src/command/starter.yaml']
for name in names:
    validator.validate(load(open(name).read()))
base = open('tests/descriptions/base.yaml').read()
slips = [('', ''), ('address: 0', 'adress: 0'), ('rising', 'rissing'), ('format: 1', 'format: 2'), ('pins: 6', 'pins: six')]
print(len(names) > 8, [validator.is_valid(load(base.replace(*slip))) for slip in slips])";
    assert_eq!(
        python(root(), script),
        "True [True, False, False, False, False]\n"
    );
}
