//! What `afe check` says of faults in the pixel side of a part, in a sensor and in a board.

use std::fs;

use crate::rig::{afe_in, root};

/// Each line of `KIND-faults.txt` is one edit to the starter of that kind. `SNAPSHOTS=overwrite`
/// updates the snapshot.
fn each_fault_has_its_message(kind: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.yaml");
    afe_in(&folder, &format!("new mine --kind {kind}")).ok();
    let sound = afe_in(&folder, "check mine.yaml").ok();
    assert!(!sound.err.contains("warning"), "{}", sound.err);
    afe_in(&folder, "gen mine.yaml --out out").ok();
    assert!(
        afe_in(&folder, "chips mine.yaml")
            .ok()
            .out
            .starts_with("mine")
    );

    let starter = fs::read_to_string(&path).unwrap();
    let faults = root().join(format!("tests/descriptions/{kind}-faults.txt"));
    let mut entries = String::new();
    for line in fs::read_to_string(&faults).unwrap().lines() {
        let plain = line.replace("\\n", "\n");
        let (from, to) = plain.split_once(" =>").unwrap();
        assert!(starter.contains(from), "{line}");
        fs::write(&path, starter.replacen(from, to.trim_start(), 1)).unwrap();
        let run = afe_in(&folder, "check mine.yaml").fails(&["--> mine.yaml:"]);
        let errors = run.err.split("\n\n").filter(|one| one.starts_with("error"));
        let errors: Vec<&str> = errors.map(str::trim_end).collect();
        entries += &format!("# {line}\n{}\n\n", errors.join("\n"));
    }
    let snapshot = snapbox::Data::read_from(&faults.with_extension("snap"), None);
    snapbox::assert_data_eq!(entries, snapshot.raw());
}

#[test]
fn in_a_part() {
    each_fault_has_its_message("part");
}

#[test]
fn in_a_sensor() {
    each_fault_has_its_message("sensor");
}

#[test]
fn in_a_board() {
    each_fault_has_its_message("board");
}

#[test]
fn the_keys_that_the_board_starter_suggests_are_good() {
    let folder = tempfile::tempdir().unwrap();
    afe_in(&folder, "new mine --kind board").ok();
    let path = folder.path().join("mine.yaml");
    let starter = fs::read_to_string(&path).unwrap();
    let (head, hints) = starter.split_once("\n#\n").unwrap();
    let keys = Vec::from_iter(hints.lines().map(|line| &line[2..]));
    fs::write(path, format!("{head}\n{}", keys.join("\n"))).unwrap();
    afe_in(&folder, "check mine.yaml").prints(&["mine.yaml: ok"]);
}
