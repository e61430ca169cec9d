//! `afe chips`, `new`, `check`, `gen`, `encode` and `explain`.

use std::fs;

use serde_json::{Value, json};

use crate::rig::{Tape, afe, afe_in, afe_with, root};

pub fn frames(arguments: &str) -> Vec<u64> {
    let list = afe(&format!("encode {arguments} --json")).json();
    let bits = |frame: &Value| u64::from_str_radix(frame["bits"].as_str().unwrap(), 2).unwrap();
    list.as_array().unwrap().iter().map(bits).collect()
}

#[test]
fn chips_lists_every_part() {
    let out = afe("chips").ok().out;
    for name in [
        "lm9810", "lm9820", "lm9823", "lm98503", "xrd9814b", "xrd9816b", "ad9826", "wm8199",
    ] {
        assert!(out.lines().any(|line| line.starts_with(name)), "{name}");
    }
}

#[test]
fn encode_prints_the_registers_named_in_their_order() {
    assert_eq!(frames("LM9823 4=0x21 0=62h"), [0x421, 0x062]);
    assert_eq!(
        frames("lm9823 gain.blue.pga=12 7=1 gain.blue.boost=x3"),
        [0x62C, 0x701]
    );
    assert_eq!(frames("lm9823 4=1 4=2 gain.green?"), [0x401, 0x402, 0x1500]);
    assert_eq!(frames("lm9823 gain.pga=3"), [0x403, 0x503, 0x603]);
    assert_eq!(frames("lm9823 --mode mono2"), [0x060, 0x701]);
    assert_eq!(
        frames("ad9826 offset.red=-19 offset.green.dac=-38"),
        [0x5113, 0x6126]
    );
    assert_eq!(
        frames("lm9823 gain.red=2.5V/V gain.green=8dB offset.blue=-120mV"),
        [0x417, 0x518, 0x32C]
    );
    assert_eq!(frames("lm98503 gain.1=8dB gain.2=2V/V"), [0x140, 0x230]);
    assert_eq!(
        frames("wm8199 gain_all=0x4B software_reset 0x28=0xD8"),
        [0x2B4B, 0x0400, 0x28D8]
    );
    assert_eq!(
        frames("xrd9814b 2=5 config1.digital_reset gain.red.pga=6"),
        [0x0805, 0x0100, 0x0806]
    );
    assert_eq!(
        frames("parts/backward.yaml:backward delay=-2"),
        [0xCFC0, 0x27FF]
    );
}

#[test]
fn encode_init_is_what_the_driver_sends() {
    let tape = Tape::default();
    afe_wm8199::Wm8199::new(tape.transport()).init().unwrap();
    assert_eq!(frames("wm8199 --init"), tape.take());
    afe_lm98503::Lm98503::new(tape.transport()).init().unwrap();
    assert_eq!(frames("lm98503 --init"), tape.take());
    assert_eq!(frames("lm9810 --init gain.red.boost=x3")[4], 0x121);
}

#[test]
fn encode_says_what_is_allowed() {
    for (arguments, words) in [
        ("lm9823 gain.red.pga=70", "0 to 31"),
        ("lm9810 4=0x40", "0 to 63"),
        ("lm9823 offset.red.dac=-32", "-31 to 31"),
        ("lm9810 0=2", "reserved"),
        ("lm9810 sampler.color_mode=2", "`bayer = 6`"),
        ("lm9823 9=0", "must hold 0x10"),
        ("lm9810 7=2", "bit 1 of `power` is fixed"),
        ("lm9823 4=0x40", "belongs to no field"),
        ("lm9823 11=0", "0x00 to 0x0A"),
        ("lm9823 gian.red=1", "did you mean `gain`"),
        ("lm9823 gain.pink=1", "`blue`"),
        ("lm9823 4=010", "base"),
        ("lm9823 gain.red=12V/V", "from 0.933 V/V to 9.0021 V/V"),
        ("lm9823 gain.red=12mV", "`V/V` or `dB`"),
        (
            "lm9823 --mode mono2 sample_mode.cdsref=mclk2",
            "2 MCLK a pixel",
        ),
        ("xrd9816b config1.clamp=cds-line", "need the input buffer"),
        ("lm98503 offset.0=5", "read-only while"),
        (
            "lm98503 offset.0=5 control0.auto_calibration=off",
            "earlier assignment",
        ),
        ("lm98503 offset.0=5 --init", "read-only while"),
        ("wm8199 7=1", "read-only"),
        ("lm9810 gain?", "no read frames"),
        ("lm9832 0=0", "did you mean"),
        ("parts/backward.yaml 0=0", "pick one"),
    ] {
        assert_eq!(afe(&format!("encode {arguments}")).fails(&[words]).out, "");
    }
    assert_eq!(afe("encode lm9823").status, 2);
    afe("encode lm9810 gain.red.pga=3")
        .ok()
        .says(&["not known"]);
}

#[test]
fn explain_gives_fields_and_quantities() {
    let expected = json!([{
        "bits": "0101000100011101",
        "access": "write",
        "address": 5,
        "value": 0x11D,
        "register": "offset.red",
        "fields": { "dac": -29 },
        "quantities": [{ "name": "offset", "channel": "red", "value": -34.118, "unit": "mV" }],
    }]);
    assert_eq!(afe("explain ad9826 0x511D --json").json(), expected);
    assert_eq!(
        afe("explain lm9823 0x1400 --json").json()[0]["access"],
        "read"
    );
    let piped = afe_with(root(), ["explain", "lm9810", "-"], b"100100001\n0x121")
        .ok()
        .out;
    assert_eq!(
        piped,
        "0x121  write gain.red = 0x21  boost=x3 pga=1  (gain 2.999 V/V)\n".repeat(2)
    );
    for (arguments, words) in [
        ("lm9810 0x200", "9 bits"),
        ("lm9810 0x002", "reserved"),
        ("ad9826 0x0200", "fixed"),
    ] {
        afe(&format!("explain {arguments}")).fails(&[words]);
    }
}

#[test]
fn explain_takes_what_encode_prints() {
    let encoded = afe("encode lm9823 gain=2V/V gain.red?").ok();
    let explained = afe_with(root(), ["explain", "lm9823", "-"], &encoded.bytes).ok();
    assert_eq!(explained.out, encoded.out);
}

#[test]
fn a_starter_passes_check_and_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    afe_in(&folder, "new my-afe").ok();
    let checked = afe_in(&folder, "check my-afe.yaml").ok();
    assert!(checked.out.contains("ok (my-afe)"));
    afe_in(&folder, "new my-afe").fails(&["exists"]);
    afe_in(&folder, "new ../x").fails(&["letters and digits"]);
    fs::write(folder.path().join("bad.yaml"), "format: 1\nparts: 3").unwrap();
    afe_in(&folder, "check bad.yaml absent.yaml my-afe.yaml")
        .fails(&["bad.yaml:2:1", "cannot read absent.yaml"]);
}

#[test]
fn gen_checks_updates_and_spares_files_of_others() {
    let folder = tempfile::tempdir().unwrap();
    let yaml = folder.path().join("a.yaml");
    let out = folder.path().join("out/afe-base");
    let base = include_str!("../descriptions/base.yaml");
    fs::write(&yaml, base).unwrap();
    afe_in(&folder, "gen a.yaml --out out --check").fails(&["out of date"]);
    assert!(!out.exists());
    afe_in(&folder, "gen a.yaml --out out").ok();
    afe_in(&folder, "gen a.yaml --out out --check").ok();
    afe_in(&folder, "gen a.yaml a.yaml --out out").fails(&["both"]);

    let (before, after) = base.split_once("output:").unwrap();
    let quantities = &after[after.find("quantities:").unwrap()..];
    fs::write(&yaml, format!("{before}{quantities}")).unwrap();
    let lib = fs::read(out.join("src/lib.rs")).unwrap();
    fs::write(out.join("README.md"), "mine").unwrap();
    afe_in(&folder, "gen a.yaml --out out").fails(&["README.md was not written by"]);
    assert_eq!(fs::read(out.join("README.md")).unwrap(), b"mine");
    assert_eq!(fs::read(out.join("src/lib.rs")).unwrap(), lib);
    fs::remove_file(out.join("README.md")).unwrap();
    let from_git = "gen a.yaml --out out --runtime git=https://example.com/afe#v1";
    afe_in(&folder, from_git).ok();
    assert!(!out.join("src/modes.rs").exists());
    let manifest = fs::read_to_string(out.join("Cargo.toml")).unwrap();
    assert!(manifest.contains(r#"{ git = "https://example.com/afe", rev = "v1" }"#));
}

#[test]
fn the_copy_of_the_runtime_has_every_file() {
    fn count(folder: &std::path::Path) -> usize {
        fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .map(|path| if path.is_dir() { count(&path) } else { 1 })
            .sum()
    }
    assert_eq!(
        afe_runtime::SOURCE.len(),
        count(&root().join("afe-runtime/src"))
    );
}

#[test]
fn each_subcommand_has_an_example() {
    let help = afe("--help").ok().out;
    let from_heading = help.lines().skip_while(|line| *line != "Commands:");
    let rows = from_heading.skip(1);
    let names = rows.map_while(|row| row.split_whitespace().next());
    let commands: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(commands.len() >= 7);
    for command in commands {
        let help = afe(&format!("{command} --help")).ok().out;
        assert!(help.contains(&format!("\n  afe {command}")), "{command}");
    }
    assert!(afe("completions bash").ok().out.contains("explain"));
}
