//! The files and the names, which can be checked with no compiler.

use std::fs;

use crate::project::write;
use crate::run::afe_in;

const CLASHING: &str = "format: 1
serial: { frame: a1..a0 d7..d0, sample_on: rising, latch: { select: low } }
registers:
  a: { address: 0, reset: 0, doc: 'x */ y /* z ??/', fields: { b_c: { bits: 0 }, address: { bits: 1 } } }
  a_b: { address: 1, reset: 0, fields: { c: { bits: 2 } } }
parts: { My-Part: {} }
";

#[test]
fn names_that_would_be_the_same_are_numbered() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "mine.yaml", CLASHING);
    afe_in(&folder, "gen mine.yaml --lang c --out c").ok();
    let header = fs::read_to_string(folder.path().join("c/afe_my_part.h")).unwrap();
    for line in [
        "#define MY_PART_A_ADDRESS 0x00u",
        "#define MY_PART_A_ADDRESS_2(number) afe_put(number, 1, 1,",
        "#define MY_PART_A_B_C(number) afe_put(number, 0, 1,",
        "#define MY_PART_A_B_C_2(number) afe_put(number, 2, 1,",
        "AFE_INLINE uint16_t my_part_write_frame(",
        "x * / y / * z ? ?/ */",
    ] {
        assert!(header.contains(line), "no `{line}` in:\n{header}");
    }
}

#[test]
fn only_generated_files_are_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let generate = |flags: &str| afe_in(&folder, &format!("gen ad9826 --lang c --out . {flags}"));
    generate("--check").fails(&["afe_ad9826.h is out of date"]);
    write(folder.path(), "afe_runtime.h", "mine");
    generate("").fails(&["afe_runtime.h was not written by `afe gen`"]);
    assert!(!folder.path().join("afe_ad9826.h").exists());
    fs::remove_file(folder.path().join("afe_runtime.h")).unwrap();
    generate("").ok();
    generate("--check").ok();
}

#[test]
fn a_sensor_needs_a_board() {
    let folder = tempfile::tempdir().unwrap();
    afe_in(&folder, "gen tcd1708d --lang c --out .").fails(&["only on a board"]);
}
