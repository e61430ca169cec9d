//! Register pages and bursts. The bytes are worked out by hand from `parts/paged.yaml`.

use std::fs;

use afe_runtime::part::{Part, access};
use afe_runtime::sim::Model;
use afe_runtime::transport::Spi;
use afe_runtime::{Driver, fit, int::u5};
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::spi::{Mock, Transaction};

use crate::paged::{self, Paged, Settings, registers::*};
use crate::rig::{Raw, Tape, afe, afe_in, root};

const INIT: [&[u8]; 6] = [
    &[0x70, 0x77],
    &[0x7F, 0],
    &[0x00, 0x11, 0x11, 0x11],
    &[0x05, 0x55],
    &[0x7F, 1],
    &[0x00, 0x03, 0x22],
];

/// Runs some calls after `init`, which must send these bytes.
fn assert_sends(
    sent: &[&[u8]],
    calls: impl FnOnce(&mut Paged<Spi<paged::Spec, Mock<u8>, NoopDelay>>),
) {
    let selected = |bytes: &&[u8]| {
        [
            Transaction::transaction_start(),
            Transaction::write_vec(bytes.to_vec()),
            Transaction::transaction_end(),
        ]
    };
    let mut spi = Mock::new(&Vec::from_iter(INIT.iter().chain(sent).flat_map(selected)));
    let mut afe = Paged::new(Spi::new(spi.clone(), NoopDelay, paged::clocks().unwrap()));
    afe.init().unwrap();
    calls(&mut afe);
    spi.done();
}

#[test]
fn the_page_is_turned_only_when_it_must_be() {
    let sent: [&[u8]; 6] = [
        &[1, 9],
        &[0x70, 8],
        &[0x7F, 0],
        &[5, 7],
        &[0x70, 6],
        &[5, 5],
    ];
    assert_sends(&sent, |afe| {
        afe.broad().write(Broad::INIT.with_value(9)).unwrap();
        afe.drive().write(Drive::INIT.with_value(8)).unwrap();
        afe.skew().write(Skew::INIT.with_value(7)).unwrap();
        afe.drive().write(Drive::INIT.with_value(6)).unwrap();
        afe.skew().write(Skew::INIT.with_value(5)).unwrap();
    });
}

#[test]
fn apply_sends_neighbours_as_a_burst() {
    let settings = Settings::INIT
        .with_narrow(Narrow::INIT.with_value(fit!(u5, 30)))
        .with_broad(Broad::INIT.with_value(0xB0));
    assert_sends(&[&[0x00, 30, 0xB0]], |afe| {
        afe.apply(&settings.check().unwrap()).unwrap()
    });
}

#[test]
fn a_transport_that_knows_no_bursts_gets_frames() {
    let tape = Tape::default();
    Paged::new(tape.transport()).init().unwrap();
    let frames = [
        0x7077, 0x7F00, 0x0011, 0x0111, 0x0211, 0x0555, 0x7F01, 0x0003, 0x0122,
    ];
    assert_eq!(tape.take(), frames);
    assert_eq!(crate::cli::frames("parts/paged.yaml:paged --init"), frames);
}

/// Fails at each step of a call in turn. The shadow must stay true, and the next write must land on
/// its own page.
macro_rules! survives_faults {
    ($name:ident, $part:ident, $wiring:tt) => {
        #[test]
        fn $name() {
            use crate::$part as part;
            type Any = Raw<part::Spec>;
            let slots = &part::Spec::CHIP.slots[..part::Spec::CHIP.stored];
            for (last, next) in [(1, 5), (5, 1), (5, 6), (1, 4), (5, 0)] {
                let ended = (0..2_000).any(|step| {
                    let model = Model::new(part::clocks().unwrap());
                    let mut afe: Driver<part::Spec, _, afe_runtime::Blocking> =
                        Driver::new(wire!(model, $wiring));
                    let raw = <Any as afe_runtime::part::Register>::from_raw;
                    afe.init().unwrap();
                    afe.handle::<Any, access::ReadWrite>(last)
                        .write(raw(7))
                        .unwrap();
                    model.fail_after(Some(step));
                    let has_ended = afe.resync().is_ok();
                    model.fail_after(None);
                    afe.handle::<Any, access::ReadWrite>(next)
                        .write(raw(9))
                        .unwrap();
                    assert_eq!(model.register(slots[next].address), Some(9), "step {step}");
                    for (index, slot) in slots.iter().enumerate() {
                        let known = afe.handle::<Any, access::ReadWrite>(index).shadow();
                        let held = model.register(slot.address);
                        assert!(known.is_none_or(|one| Some(one.0) == held), "step {step}");
                    }
                    has_ended
                });
                assert!(ended);
            }
        }
    };
}

survives_faults!(after_a_fault_on_spi, paged, spi);
survives_faults!(after_a_fault_on_pins, paged, pins);
survives_faults!(after_a_fault_in_a_packed_burst, packed, pins);

#[test]
fn explain_follows_pages_and_bursts() {
    let run = afe("explain parts/paged.yaml:paged 0x0101 0x7F01 0x001EB0 0x0509").ok();
    run.prints(&["level.1 = 0x01", "narrow = 0x1E", "broad = 0xB0", "unknown"]);
    // The flag, 7 address bits, 5 bits of `narrow` and 8 of `broad`, each lowest first.
    let burst = ["0", "0000000", "01111", "00001101"].concat();
    let run = afe(&format!("explain parts/paged.yaml:packed 0x7F80 {burst}")).ok();
    run.prints(&["narrow = 0x1E", "broad = 0xB0"]);
    let run = afe(&format!("explain parts/paged.yaml:packed 0x7F80 {burst}11"));
    run.says(&["the last 2 of this burst's 23 clocks fill no register"]);
}

#[test]
fn trace_reads_what_the_driver_sends() {
    use crate::packed as part;
    let model = Model::new(part::clocks().unwrap());
    let mut afe = part::Packed::new(wire!(model, pins));
    afe.init().unwrap();
    assert_eq!(afe.skew().read().unwrap().value(), 0x55);
    assert_eq!(afe.broad().read().unwrap().value(), 0x22);
    assert_eq!(model.check(), Ok(()));

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.vcd"), model.vcd()).unwrap();
    let file = root().join("tests/parts/paged.yaml");
    let run = afe_in(&folder, &format!("trace {}:packed a.vcd", file.display()));
    run.prints(&["burst 3/3", "narrow = 0x03", "broad = 0x22"])
        .says(&["problems: 0"]);
}

#[test]
fn slips_in_these_are_named() {
    let text = include_str!("../parts/paged.yaml");
    for (from, to, message) in [
        (", effect: select-page", "", "no register selects the page"),
        (
            "page: 1, address: 1",
            "page: 4, address: 1",
            "cannot select this page",
        ),
        ("page: 1, address: 1", "page: 1, address: 0x70", "drive"),
        (
            "a6..a0 d7..d0",
            "a6..a0 d7..d0 x",
            "must end with its data bits",
        ),
        (
            "reset: 0x22",
            "reset: 0, width: 2",
            "would fill `broad` too",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        assert!(text.contains(from), "{from}");
        fs::write(folder.path().join("a.yaml"), text.replace(from, to)).unwrap();
        afe_in(&folder, "check a.yaml").fails(&[message]);
    }
}
