//! The pieces of a joined value go out together and in their own order, on every path.

use afe_runtime::calibrate::Goal;
use afe_runtime::int::u10;
use afe_runtime::units::Ratio;

use crate::cli::frames;
use crate::corner::{Corner, Settings};
use crate::rig::{Tape, afe_in};

#[test]
fn the_driver_writes_the_high_piece_first() {
    let tape = Tape::default();
    let mut afe = Corner::new(tape.transport());
    afe.init().unwrap();
    assert_eq!(tape.take(), [0x0009, 0x0200, 0x0100, 0x0300]);
    // 4 V/V is code 300, and 6.56 V/V differs from that only in the high piece.
    afe.set_gain(Ratio::from_milli(4_000)).unwrap();
    assert_eq!(tape.take(), [0x0201, 0x012C]);
    afe.set_gain(Ratio::from_milli(6_560)).unwrap();
    assert_eq!(tape.take(), [0x0202, 0x012C]);
    let settings = Settings::INIT.with_code(u10::new(0x32C));
    afe.apply(&settings.check().unwrap()).unwrap();
    assert_eq!(tape.take(), [0x0203, 0x012C]);
    afe.resync().unwrap();
    assert_eq!(tape.take(), [0x0009, 0x0203, 0x012C, 0x0300]);
    afe.calibrate(Goal::new(1, 200), |_, _, _| Err(()))
        .unwrap_err();
    let addresses: Vec<u64> = tape.take().iter().map(|frame| frame >> 8).collect();
    assert_eq!(
        addresses,
        [2, 1, 3, 2, 1, 3],
        "to the first line's settings, and back"
    );
}

#[test]
fn encode_writes_the_high_piece_first() {
    let encode = |arguments: &str| frames(&format!("parts/corners.yaml:corner {arguments}"));
    assert_eq!(encode("gain=4V/V"), [0x0201, 0x012C]);
    assert_eq!(encode("gain=4V/V --init"), [0x0009, 0x0201, 0x012C, 0x0300]);
    assert_eq!(encode("gain_low=0x2C gain=4V/V"), [0x012C, 0x0201, 0x012C]);
    assert_eq!(encode("gain_low=0x2C code=300"), [0x012C, 0x0201, 0x012C]);
    assert_eq!(encode("gain_high.spare=true code=300"), [0x0281, 0x012C]);
}

#[test]
fn orders_that_conflict_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let other = "joined:\n  other: { fields: [gain_low.value, gain_high.spare] }\n";
    let text = include_str!("../parts/corners.yaml").replace("joined:\n", other);
    std::fs::write(folder.path().join("a.yaml"), text).unwrap();
    afe_in(&folder, "check a.yaml")
        .ok()
        .says(&["only this value's own setter"]);
}
