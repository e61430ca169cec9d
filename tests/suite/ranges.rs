//! Lanes, joined values for each channel and past 32 bits, and a law that depends on a range bit.

use std::fs;

use afe_runtime::calibrate::{Goal, Light};
use afe_runtime::decode::PinMapError;
use afe_runtime::fit;
use afe_runtime::int::{i40, u6};
use afe_runtime::sim::{self, Model};
use afe_runtime::transport::Spi;
use afe_runtime::units::{Ratio, Voltage};

use crate::ranged::{self, Channel, Ranged, Spec, modes};
use crate::run::{afe, afe_in, afe_with, root};

fn started(
    model: &Model<Spec>,
) -> Ranged<Spi<Spec, sim::SpiDevice<'_, Spec>, sim::Delay<'_, Spec>>> {
    let clocks = ranged::clocks().unwrap();
    let spi = model.spi_device(ranged::SPI_MODE, clocks.max_serial_clock());
    let mut afe = Ranged::new(Spi::new(spi, model.delay(), clocks));
    afe.init().unwrap();
    afe
}

fn registers<const N: usize>(model: &Model<Spec>, addresses: [u32; N]) -> [u32; N] {
    addresses.map(|address| model.register(address).unwrap())
}

/// `b` is in the low byte and `a` in the high one, and then `d` and `c`.
const IN_BYTES: [u16; 4] = [0xA1B3, 0x2040, 0xC5D7, 0x6080];
const SAMPLES: [u16; 4] = [0xA12, 0xB34, 0xC56, 0xD78];

#[test]
fn each_lane_gives_its_channels() {
    let mut samples = [0; 4];
    modes::Bytes::decode(&IN_BYTES, &mut samples).unwrap();
    assert_eq!(samples, SAMPLES);
    modes::Nibbles::decode(&[0xDCBA, 0x7531, 0x8642], &mut samples).unwrap();
    assert_eq!(samples, SAMPLES);

    let model = Model::new(ranged::clocks().unwrap());
    let words = model.bus::<modes::Nibbles>(&SAMPLES);
    assert_eq!(Vec::from_iter(words), [0xDCBA, 0x7531, 0x8642]);

    let crossed = [1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    assert_eq!(
        modes::Bytes::rewired::<u16>(&crossed).err(),
        Some(PinMapError::Lanes)
    );
}

#[test]
fn the_command_decodes_lanes_in_either_byte_order() {
    let expected = SAMPLES.map(u16::to_le_bytes).concat();
    for (order, words) in [
        ("little", IN_BYTES.map(u16::to_le_bytes)),
        ("big", IN_BYTES.map(u16::to_be_bytes)),
    ] {
        let arguments = format!(
            "decode tests/parts/ranged.yaml - -o - --format raw -m bytes --width 1 --byte-order {order}"
        );
        assert_eq!(
            afe_with(root(), arguments.split(' '), &words.concat())
                .ok()
                .bytes,
            expected
        );
    }
}

#[test]
fn joined_values_go_to_their_registers() {
    let model = Model::new(ranged::clocks().unwrap());
    let mut afe = started(&model);
    afe.set_code(Channel::C, fit!(u6, 0b10_1101)).unwrap();
    assert_eq!(registers(&model, [6, 2, 5, 1]), [0b1011, 0b01, 0, 0]);
    assert_eq!(afe.settings().code(Channel::C).value(), 0b10_1101);

    afe.set_epoch(0xFEDC_BA98_7654_3210).unwrap();
    assert_eq!(
        registers(&model, [12, 13, 14]),
        [0xFEDC, 0xBA_9876, 0x54_3210]
    );
    assert_eq!(afe.settings().epoch(), 0xFEDC_BA98_7654_3210);
    afe.set_skew(fit!(i40, -2)).unwrap();
    assert_eq!(registers(&model, [12, 13]), [0xFFFF, 0xFF_FFFE]);
    assert_eq!(afe.settings().skew().value(), -2);
}

#[test]
fn encode_takes_them_too() {
    let frames = |assignment: &str| -> Vec<String> {
        let run = crate::run::afe(&format!("encode parts/ranged.yaml {assignment}")).ok();
        run.out.lines().map(|line| line[2..10].to_owned()).collect()
    };
    assert_eq!(frames("code.c=45"), ["0600000B", "02000001"]);
    assert_eq!(frames("code=45").len(), 8);
    assert_eq!(frames("skew=-2"), ["0C00FFFF", "0DFFFFFE"]);
    assert_eq!(
        frames("epoch=18446744073709551615"),
        ["0C00FFFF", "0DFFFFFF", "0EFFFFFF"]
    );
    afe("encode parts/ranged.yaml skew=549755813888").fails(&["-549755813888 to 549755813887"]);
}

#[test]
fn the_range_bit_is_chosen_with_the_code() {
    let model = Model::new(ranged::clocks().unwrap());
    let mut afe = started(&model);
    // 1 + 0.02 x 25, and 200 / (88 - 48).
    for (milli, codes) in [(1_500, [25 >> 2, 25 & 3]), (5_000, [0x80 | 48 >> 2, 0])] {
        let gain = Ratio::from_milli(milli);
        assert_eq!(afe.set_gain(Channel::B, gain), Ok(gain));
        assert_eq!(afe.settings().actual_gain(Channel::B), gain);
        assert_eq!(registers(&model, [5, 1]), codes);
    }

    let code = |channel, milli| model.convert(channel, Voltage::from_milli(milli)).unwrap();
    let whites = [1_500, 900, 500, 300];
    let outcome = afe.calibrate(Goal::new(50, 3_900), |_, light, levels| {
        for (channel, white) in Channel::ALL.into_iter().zip(whites) {
            levels.add(
                channel,
                &[code(
                    channel,
                    if light == Light::White { white } else { 10 },
                )],
            );
        }
        Ok::<_, ()>(())
    });
    outcome.unwrap();
    for (channel, white) in Channel::ALL.into_iter().zip(whites) {
        assert!(
            (3_750..=3_900).contains(&code(channel, white)),
            "{channel:?}"
        );
    }
}

#[test]
fn slips_in_these_are_named() {
    let text = include_str!("../parts/ranged.yaml");
    for (from, to, message) in [
        ("lanes: 4", "lanes: 3", "do not make 3 lanes"),
        (
            "order: [b, a, d, c]",
            "order: [b, a, d]",
            "as many channels for each lane",
        ),
        ("[coarse.top, fine]", "[coarse.top, fine.a]", "or none is"),
        (
            "coding: twos-complement }\n  epoch",
            "coding: sign-magnitude }\n  epoch",
            "2 to 32 bits",
        ),
        ("field: code", "field: skew", "32 bits at most"),
        (
            "low: { offset: 1, step: 0.02 }, ",
            "",
            "code 0 needs a case",
        ),
        ("      by: coarse.range\n", "", "go together"),
        (
            "by: coarse.range",
            "by: coarse.a.range",
            "shared by the channels",
        ),
        ("multiply: gain", "multiply: gain.code", "name it whole"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        assert!(text.contains(from), "{from}");
        fs::write(folder.path().join("a.yaml"), text.replace(from, to)).unwrap();
        afe_in(&folder, "check a.yaml").fails(&[message]);
    }
}
