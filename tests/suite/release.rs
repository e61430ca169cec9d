//! What worked with the first release still does. tests/release-1 has the cases.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::project::{cargo, project, write};
use crate::rig::{afe_in, root};

fn frozen(name: &str) -> PathBuf {
    root().join("tests/release-1").join(name)
}

fn read(name: &str) -> String {
    fs::read_to_string(frozen(name)).unwrap()
}

fn copy_to(folder: &Path) {
    for entry in fs::read_dir(frozen("")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
    }
}

#[test]
fn its_program_prints_what_it_did() {
    let parts = [
        "ad9826", "lm9810", "lm9820", "lm9823", "lm98503", "wm8199", "xrd9814b", "xrd9816b",
    ];
    let dependencies = parts.map(|part| {
        let path = root().join(format!("chips/generated/afe-{part}"));
        format!("afe-{part} = {{ path = {path:?}, features = [\"async\", \"std\"] }}\n")
    });
    let folder = project("release", &dependencies.concat(), "");
    copy_to(&folder.path().join("app"));
    write(folder.path(), "app/src/main.rs", read("program.rs"));
    assert_eq!(
        cargo(folder.path(), "run").unwrap_or_else(|error| panic!("{error}")),
        read("program.txt")
    );
}

#[test]
fn its_descriptions_and_the_built_in_parts_give_the_frames_that_they_did() {
    for case in read("frames.txt").lines() {
        let (arguments, expected) = case.split_once(" => ").unwrap();
        let (_file, built_in) = arguments.split_once(':').unwrap();
        for arguments in [arguments, built_in] {
            let out = afe_in(frozen(""), &format!("encode {arguments}")).ok().out;
            let frames: Vec<&str> = out
                .lines()
                .filter_map(|line| line.split(' ').next())
                .collect();
            assert_eq!(frames.join(" "), expected, "{arguments}");
        }
    }
}

/// Keys may be added, and a message may be reworded.
fn assert_includes(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Object(keys) => {
            for (key, value) in keys {
                let place = &format!("{place} .{key}");
                let found = now.get(key).unwrap_or_else(|| panic!("{place} is gone"));
                if key != "message" {
                    assert_includes(found, value, place);
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (index, item) in items.iter().enumerate() {
                assert_includes(&now[index], item, &format!("{place} [{index}]"));
            }
        }
        Value::Number(number) if number.is_f64() => {
            let expected = number.as_f64().unwrap();
            let found = now.as_f64().unwrap_or(f64::NAN);
            assert!(
                (found - expected).abs() <= expected.abs() * 1e-9,
                "{place}: {now}, not {then}"
            );
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[test]
fn its_commands_end_as_they_did() {
    let folder = tempfile::tempdir().unwrap();
    copy_to(folder.path());
    for case in serde_json::from_str::<Vec<Value>>(&read("commands.json")).unwrap() {
        let arguments = case["arguments"].as_str().unwrap();
        let run = afe_in(&folder, arguments);
        assert_eq!(run.status, case["status"], "{arguments}: {}", run.err);
        if let Some(hex) = case["hex"].as_str() {
            let digits = run.bytes.iter().map(|byte| format!("{byte:02x}"));
            assert_eq!(digits.collect::<String>(), hex, "{arguments}");
        }
        if let Some(json) = case.get("json") {
            assert_includes(&run.json(), json, arguments);
        }
    }
}

#[test]
fn its_flags_are_all_there() {
    for line in read("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = afe_in(root(), &format!("{command} --help")).ok().out;
        let headings = help
            .lines()
            .map(str::trim)
            .filter(|line| line.starts_with('-'));
        let offered: Vec<&str> = headings
            .flat_map(|line| line.split([' ', ',']).take(3))
            .collect();
        for flag in flags.split(' ') {
            assert!(offered.contains(&flag), "afe {command} has no {flag}");
        }
    }
}
