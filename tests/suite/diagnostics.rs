//! What the checker says of faulty descriptions, and what it reads alike.

use afe_codegen::{Arena, Severity, load, package};

const BASE: &str = include_str!("../descriptions/base.yaml");

fn errors(bytes: &[u8]) -> String {
    load(&Arena::new(), "afe.yaml", bytes)
        .report
        .render(Severity::Error, false)
        .join("\n")
}

/// Every file of the crate that a description gives.
#[track_caller]
fn generated(bytes: &[u8]) -> Vec<(String, String)> {
    let arena = Arena::new();
    let loaded = load(&arena, "afe.yaml", bytes);
    assert_eq!(loaded.report.render(Severity::Error, false), [""; 0]);
    let setting = package::Setting {
        source: "afe.yaml",
        runtime: None,
    };
    package::files(&loaded.parts[0], setting)
}

#[track_caller]
fn changed(from: &str, to: &str) -> String {
    assert!(BASE.contains(from), "{from}");
    BASE.replacen(from, to, 1)
}

/// Makes the edit in a line of `faults.txt`, and returns its entry in the snapshot.
fn fault_entry(line: &str) -> String {
    let plain = line
        .replace("\\n", "\n")
        .replace("\\t", "\t")
        .replace("\\\\", "\\");
    let (from, to) = plain.split_once(" =>").unwrap();
    let to = to.strip_prefix(' ').unwrap_or(to);
    let found = errors(changed(from, to).as_bytes());
    assert!(found.contains("--> afe.yaml:"), "{line}");
    format!("# {}\n{found}\n\n", line.trim_end())
}

/// Each line of `faults.txt` is one edit to the base. `SNAPSHOTS=overwrite` updates the snapshot.
#[test]
fn each_fault_has_its_message() {
    let faults = include_str!("../descriptions/faults.txt");
    let entries: String = faults.lines().map(fault_entry).collect();
    snapbox::assert_data_eq!(entries, snapbox::file!["../descriptions/faults.snap"].raw());
}

#[test]
fn one_run_reports_every_finding() {
    let text = changed("bits: 4..0", "bits: 9")
        .replace("green: 2", "green: 9")
        .replace("pins: 6", "pins: 7")
        .replace("24 MHz", "24 MHz, mx: 1");
    assert_eq!(
        errors(text.as_bytes()).matches("error:").count(),
        1 + 1 + 2 + 1
    );
}

#[test]
fn a_cause_comes_before_what_follows_from_it() {
    for (from, to, cause, effect) in [
        (
            "reset: 0x62",
            "default: 0x62",
            "unknown key `default`",
            "reset value of `config` is not known",
        ),
        (
            "address: 0",
            "location: 0",
            "unknown key `location`",
            "`address` is missing",
        ),
    ] {
        let found = errors(changed(from, to).as_bytes());
        assert!(
            found.find(cause).unwrap() < found.find(effect).unwrap(),
            "{found}"
        );
    }
}

#[test]
fn spellings_of_one_description_give_the_same_crate() {
    let clean = generated(BASE.as_bytes());
    let edits = [
        ("0x62", "62h"),
        ("0x62", "0b0110_0010"),
        ("0x62", "98"),
        ("4..0", "4:0"),
        ("4..0", "[4:0]"),
        ("4..0", "\"[4:0]\""),
        ("24 MHz", "24MHz"),
        ("50 us", "50 µs"),
        ("step: -2", "step: −2"),
        ("format: 1", "---\nformat: 1"),
        ("format: 1", "\u{FEFF}format: 1"),
        (
            "address: 0\n    reset: 0x62",
            "<<: [&first { address: 0 }, { address: 7, reset: 1 }, *first]\n    reset: 0x62",
        ),
        ("base: {}", "Base:"),
        ("base: {}", "base: { adc_bits: 12, output: { pins: 6 } }"),
    ];
    for (from, to) in edits {
        assert!(generated(changed(from, to).as_bytes()) == clean, "{to}");
    }
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{FEFF}{}", BASE.replace('\n', "\r\n"));
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, BASE),
    ] {
        assert!(generated(&bytes) == clean);
    }
}

#[test]
fn a_legacy_code_page_is_named() {
    let bytes: Vec<u8> = changed("50 us", "50 \u{B5}s")
        .chars()
        .map(|char| char as u8)
        .collect();
    let found = errors(&bytes);
    assert!(
        found.contains("Windows-1252") && found.contains("afe.yaml:8:39"),
        "{found}"
    );
}

#[test]
fn limits_are_named() {
    let bomb: String = (1..40)
        .map(|n| format!("k{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1))
        .collect();
    let wide = format!(
        "a: &a [{}]\nb: [{}]\n",
        "0,".repeat(20_000),
        "*a,".repeat(60)
    );
    let indented: String = (0..100)
        .map(|depth| format!("{}a:\n", " ".repeat(depth)))
        .collect();
    for (text, words) in [
        (format!("k0: &a0 [0]\n{bomb}"), "limit"),
        (wide, "limit of 1000000 keys"),
        ("[".repeat(1_000_000), "limit of 32 levels"),
        (indented, "limit of 32 levels"),
        ("#".repeat(5 << 20), "limit of 4 MiB"),
        (String::new(), "empty"),
    ] {
        let found = errors(text.as_bytes());
        assert!(found.contains(words), "{words}: {found:.300}");
    }
}

#[test]
fn an_assumption_shows_in_rustdoc_the_page_and_the_report() {
    let text = changed(
        "bits: 4..0",
        "bits: { value: 4..0, assumed: The figure is blurred. }",
    );
    let files = generated(text.as_bytes());
    for name in ["README.md", "src/registers.rs"] {
        let (_, text) = files.iter().find(|(file, _)| file == name).expect(name);
        assert!(text.contains("The figure is blurred."), "{name}");
    }
    let report = load(&Arena::new(), "afe.yaml", text.as_bytes())
        .report
        .render(Severity::Assumption, false);
    assert!(
        report.len() == 1 && report[0].contains("afe.yaml:15:"),
        "{report:?}"
    );
}

#[test]
fn names_become_predictable_identifiers() {
    let values = "on: 0, off: 1, no: 2, true: 3, null: 4, 2V: 5, 0: 6, push-pull: 7, \
                  self: 8, V_REF+: 9, V_REF-: 10, 1.5V: 11";
    let fields = ["type", "gen", "self", "crate", "3ch", "CDS Enable", "bits"].map(|name| {
        format!("{name}: {{ bits: 0, overlaps: [type, gen, self, crate, 3ch, CDS Enable] }}")
    });
    let registers = format!(
        "  init: {{ address: 5, reset: 0, \
         fields: {{ pick: {{ bits: 3..0, values: {{ {values} }} }} }} }}\n  \
         Option: {{ address: 6, reset: 0, fields: {{ {} }} }}\n\
         output:",
        fields.join(", ")
    );
    let files = generated(changed("output:", &registers).as_bytes());
    let code: String = files.into_iter().map(|(_, text)| text).collect();
    let expected = "On = 0|No = 2|True = 3|Null = 4|_2v = 5|_0 = 6|PushPull = 7|Self_ = 8|\
                    VRefPlus = 9|VRefMinus = 10|_1p5V = 11|\
                    fn type_(|fn with_type(|fn gen_(|fn self_(|fn crate_(|fn _3ch(|fn with_3ch(|\
                    fn cds_enable(|fn bits_(|fn init_(|struct Option_(";
    for item in expected.split('|') {
        assert!(code.contains(item), "{item}");
    }
}
