//! Checks by other people's programs: sigrok-cli, and the Python packages in .ci/requirements.txt.
//! `cargo test -p afe-tests -- --ignored` runs them, with `PYTHON` naming the interpreter.

use std::fs;
use std::path::Path;
use std::process::Command;

use afe_runtime::part::Part;
use afe_runtime::sim::Model;
use afe_runtime::{Blocking, Driver};

use crate::dumps::{big, little};
use crate::rig::{afe_in, root};
use crate::trace::{argument, assert_traced, column, trace};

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
    let interpreter = std::env::var("PYTHON").unwrap_or("python3".into());
    run(folder, &interpreter, &["-c", script])
}

/// Runs sigrok-cli with arguments that are split at spaces.
fn sigrok_cli(folder: &Path, arguments: &str) -> String {
    let arguments: Vec<_> = arguments.split(' ').collect();
    run(folder, "sigrok-cli", &arguments)
}

/// A write, and its frame as a datasheet gives it.
struct Example {
    address: u32,
    value: u32,
    bits: &'static str,
    on_rising_edge: bool,
}

fn datasheet(part: &str) -> Example {
    let rising = |address, value, bits| Example {
        address,
        value,
        bits,
        on_rising_edge: true,
    };
    let falling = |address, value, bits| Example {
        address,
        value,
        bits,
        on_rising_edge: false,
    };
    match part {
        "lm9810" | "lm9820" => rising(5, 0x2D, "101101101"),
        "lm9823" => rising(6, 0x2D, "0011000101101"),
        "lm98503" => rising(2, 0xC5, "0001011000101"),
        "xrd9814b" | "xrd9816b" => rising(6, 0x285, "1101010000101"),
        "ad9826" => rising(5, 0x11D, "0101000100011101"),
        "wm8199" => rising(0x29, 0xD1, "10100111010001"),
        "backward" => falling(4, 0x803, "0010110000000001"),
        "backward-odd" => falling(4, 0x803, "001001100000000011"),
        "wide" => rising(
            0x7F,
            0x8000_0003,
            "1111111110000000000000000000000000000011",
        ),
        other => panic!("add a frame from the datasheet of the {other}"),
    }
}

/// The bits before the last latch, as sigrok's SPI decoder reads them. The latch's shifting level
/// serves it as a select, for a pulse too.
fn decoded<P: Part>(folder: &Path, rising: bool) -> String {
    let port = &P::CHIP.port;
    let select = if port.latch.shifts_high() {
        "active-high"
    } else {
        "active-low"
    };
    let decoder = format!(
        "spi:clk={}:mosi={}:cs={}:cs_polarity={select}:wordsize=1:cpha={}",
        port.pins.clock,
        port.pins.data,
        port.pins.latch,
        u8::from(!rising)
    );
    let arguments = format!("-I vcd -i a.vcd -P {decoder} -A spi=mosi-transfer");
    let transfers = sigrok_cli(folder, &arguments);
    let last = transfers
        .lines()
        .rfind(|line| line.split_whitespace().count() > 1)
        .expect("no transfer");
    let bits = last.split_whitespace().skip(1);
    bits.map(|bit| u8::from_str_radix(bit, 16).unwrap().to_string())
        .collect()
}

fn assert_sigrok_reads<P: Part>(folder: &Path, example: &Example) {
    let found = decoded::<P>(folder, example.on_rising_edge);
    let is_padding = |bits: &str| bits.len() < 8 && !bits.contains('1');
    let before = found.strip_suffix(example.bits);
    assert!(before.is_some_and(is_padding), "{found}");
}

/// `afe trace` finds the same frames in each kind of file that sigrok writes.
fn assert_exports_are_traced<P: Part>(folder: &Path, model: &Model<P>, written: (usize, u32)) {
    sigrok_cli(folder, "-I vcd -i a.vcd -o a.sr");
    let arguments = format!("{} --json", argument::<P>());
    let mut first_frames = None;
    for (name, format) in [
        ("a.sr", None),
        ("a.csv", Some("csv")),
        ("b.csv", Some("csv:time=true:label=channel")),
        ("b.vcd", Some("vcd")),
    ] {
        if let Some(format) = format {
            sigrok_cli(folder, &format!("-i a.sr -O {format} -o {name}"));
        }
        let traced = trace(&arguments, fs::read(folder.join(name)).unwrap()).json();
        assert_traced::<P>(&traced, &[written]);
        let frames = column(&traced["frames"], "bits");
        assert_eq!(frames.len(), model.frames(), "{name}");
        assert_eq!(
            &frames,
            first_frames.get_or_insert(frames.clone()),
            "{name}"
        );
    }
}

macro_rules! sigrok {
    ($new_model:ident, $can:ident, $($wiring:tt)*) => {
        let chip = part::Spec::CHIP;
        let example = datasheet(chip.name);
        let slot = chip.slot_at(example.address).unwrap();
        let model = $new_model();
        let mut driver = Driver::<part::Spec, _, Blocking>::new(wire!(model, $($wiring)*));
        driver.init().unwrap();
        driver.write(slot, example.value).unwrap();

        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.vcd"), model.vcd()).unwrap();
        assert_sigrok_reads::<part::Spec>(folder.path(), &example);
        assert_exports_are_traced(folder.path(), &model, (slot, example.value));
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
    let rgb = big((0..700 * 600 * 3).map(|index: u32| (index % 65_521) as u16));
    fs::write(folder.path().join("rgb.bin"), rgb).unwrap();
    let grey = little([0, 1, 511, 512, 1022, 1023]);
    fs::write(folder.path().join("grey.bin"), grey).unwrap();
    for end in ["tiff", "png", "npy", "csv"] {
        let rgb = format!("decode lm9823 --mode color6 --width 700 rgb.bin -o rgb.{end}");
        afe_in(&folder, &rgb).ok();
        let grey = format!("decode lm98503 --mode parallel --width 3 grey.bin -o grey.{end}");
        afe_in(&folder, &grey).ok();
    }
    let script = "
import cv2, numpy as np, tifffile
rgb = (np.arange(700 * 600 * 3) % 65521).reshape(600, 700, 3)
grey = np.array([[0, 1, 511], [512, 1022, 1023]])
scaled = np.round(grey * 65535 / 1023)
png = lambda name: cv2.imread(name, cv2.IMREAD_UNCHANGED)
pairs = [(tifffile.imread('rgb.tiff'), rgb), (png('rgb.png')[..., ::-1], rgb), \
         (np.load('rgb.npy'), rgb),
         (tifffile.imread('grey.tiff'), scaled), (png('grey.png'), scaled), \
         (np.load('grey.npy'), grey)]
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
names = glob.glob('chips/*.yaml') + glob.glob('tests/parts/*.yaml') + \
        ['afe-cli/src/command/starters/part.yaml']
for name in names:
    validator.validate(load(open(name).read()))
for kind, more in [('sensor', 'chips/sensors/*.yaml'), ('board', 'examples/*/*.yaml')]:
    of_kind = jsonschema.Draft7Validator(json.load(open(f'chips/{kind}.schema.json')))
    for name in glob.glob(more) + [f'afe-cli/src/command/starters/{kind}.yaml']:
        of_kind.validate(load(open(name).read()))
base = open('tests/descriptions/base.yaml').read()
slips = [('', ''), ('address: 0', 'adress: 0'), ('rising', 'rissing'), \
         ('format: 1', 'format: 2'), ('pins: 6', 'pins: six')]
print(len(names) > 8, [validator.is_valid(load(base.replace(*slip))) for slip in slips])";
    assert_eq!(
        python(root(), script),
        "True [True, False, False, False, False]\n"
    );
}

#[test]
#[ignore = "needs astropy and NumPy"]
fn astropy_reads_our_fits_and_we_read_numpy_s_arrays() {
    let folder = tempfile::tempdir().unwrap();
    let script = "
import numpy as np
codes = (np.arange(5 * 7 * 3) * 624).reshape(5, 7, 3)
np.save('rgb.npy', codes)
np.save('words.npy', codes.astype('>u2').view(np.uint8).reshape(5, -1))
np.savetxt('mosaic.txt', codes[:4, :6, 0] // 16)";
    python(folder.path(), script);
    for arguments in [
        "ad9826 -m color rgb.npy --samples little gain=6V/V offset.red=-300mV -o rgb.fits",
        "ad9826 -m color words.npy -o words.fit",
        "lm9820 -m packed -s sampler.color_mode=bayer mosaic.txt -o mosaic.fits",
    ] {
        afe_in(&folder, &format!("decode {arguments}")).ok();
    }
    let script = "
import numpy as np, warnings
from astropy.io import fits
warnings.simplefilter('error')
codes = np.load('rgb.npy')
rgb, words, mosaic = [fits.open(name) for name in ['rgb.fits', 'words.fit', 'mosaic.fits']]
for file in rgb, words, mosaic:
    file.verify('exception')
print([np.array_equal(file[0].data, codes.transpose(2, 0, 1)) for file in (rgb, words)],
      np.array_equal(mosaic[0].data, codes[:4, :6, 0] // 16), rgb[0].data.dtype)
header = rgb[0].header
print(header['INSTRUME'], header['READOUTM'], header['GAIN'], round(header['OFFSET1']),
      header['OFFSET2'], 'OFFSET' in header, mosaic[0].header['BAYERPAT'])";
    let expected = "[True, True] True uint16\nAD9826 color 6.0 -300 0.0 False GRBG\n";
    assert_eq!(python(folder.path(), script), expected);
}
