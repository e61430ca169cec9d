//! Every mode works from default settings, and choosing one sets what its rules need.

use afe_runtime::describe::Chip;
use afe_runtime::part::{self, Part};
use afe_runtime::sim::Model;
use afe_runtime::transport::{Latched, Shared, wires::BitBang};
use afe_runtime::units::Hertz;
use afe_runtime::{Clocks, Error};

use crate::cli::frames;
use crate::dumps::{little, save_png};
use crate::rig::{Tape, afe, afe_in, afe_with, root};

/// Starts each mode on the model, with the clocks at these MHz. Gives the chip and the modes'
/// names.
macro_rules! start {
    ($part:ident::$driver:ident, $wiring:tt, $mhz:expr; $($mode:ident)*) => {{
        use $part::{Settings, Spec};
        let mut names = Vec::new();
        $({
            use $part::modes::$mode as Mode;
            let clocks = Clocks::<Spec>::new(&$mhz.map(Hertz::from_mhz)).unwrap();
            let model = Model::new(clocks);
            let wires = BitBang::new(model.clock(), model.data());
            let port = Latched::new(wires, model.latch(), model.delay(), clocks);
            let mut afe = $part::$driver::new(start!(@$wiring model, port));
            afe.init().unwrap();
            afe.set_mode::<Mode>().unwrap();
            start!(@stream $wiring afe);
            model.bus::<Mode>(&[]).count();
            assert_eq!(model.check(), Ok(()), stringify!($mode));
            assert_eq!(afe.settings(), Settings::INIT.with_mode::<Mode>());
            let index = <Mode as part::Mode<Spec>>::INDEX;
            names.push(Spec::CHIP.modes[index].name);
        })*
        (Spec::CHIP, names)
    }};
    (@own $model:ident, $port:ident) => {
        $port
    };
    (@gated $model:ident, $port:ident) => {
        Shared::gated($port, $model.gate())
    };
    (@stream own $afe:ident) => {};
    (@stream gated $afe:ident) => {
        drop($afe.stream().unwrap())
    };
}

fn built_in(arena: &afe_codegen::Arena) -> Vec<&Chip<'_>> {
    let files = afe_chips::FILES.iter();
    files
        .flat_map(|(name, bytes)| afe_codegen::load(arena, name, bytes).parts)
        .map(|part| part.chip)
        .collect()
}

#[test]
fn every_mode_starts() {
    let started = [
        start!(
            afe_ad9826::Ad9826, own, [6];
            Color ColorBgr Mono RedGreen RedBlue GreenBlue GreenRed BlueRed BlueGreen
            ByteColor ByteColorBgr ByteMono
            ByteRedGreen ByteRedBlue ByteGreenBlue ByteGreenRed ByteBlueRed ByteBlueGreen
        ),
        start!(afe_ad9824::Ad9824, own, [30]; Ccd Aux1 Aux2),
        start!(afe_lm9810::Lm9810, gated, [24, 6]; Mclk Packed),
        start!(afe_lm9820::Lm9820, gated, [24, 6]; Mclk Packed),
        start!(afe_lm9823::Lm9823, own, [12]; Color6 Color8 Mono2 Mono3 Mono6 Mono8),
        start!(afe_lm98503::Lm98503, own, [18]; Parallel),
        start!(
            afe_wm8199::Wm8199, own, [24];
            Color6 Color8 Mono2 Mono3 Mono6 Mono8
            NibbleColor6 NibbleColor8 NibbleMono2 NibbleMono3 NibbleMono6 NibbleMono8
        ),
        start!(
            afe_wm8213::Wm8213, own, [24];
            Color RedGreen Mono ByteColor ByteRedGreen ByteMono Color6 Mono6 Mono3 Mono2
            ByteColor6 ByteMono6 ByteMono3 ByteMono2 NibbleColor6 NibbleMono6 NibbleMono3 NibbleMono2
        ),
        start!(afe_xrd9814b::Xrd9814b, own, [6]; ParallelColor ParallelMono ByteColor ByteMono),
        start!(afe_xrd9816b::Xrd9816b, own, [6]; ParallelColor ParallelMono ByteColor ByteMono),
    ];
    for chip in built_in(&afe_codegen::Arena::new()) {
        let (_, names) = started
            .iter()
            .find(|(one, _)| one.name == chip.name)
            .expect(chip.name);
        let all: Vec<_> = chip.modes.iter().map(|mode| mode.name).collect();
        assert_eq!(*names, all);
    }
}

#[test]
fn every_mode_encodes_simulates_and_decodes() {
    let folder = tempfile::tempdir().unwrap();
    let grey = [0, 0xFFFF, 0xFFFF, 0];
    let pixels = grey.map(|level| [level; 3]).concat();
    save_png(&folder.path().join("in.png"), 2, &pixels);
    for chip in built_in(&afe_codegen::Arena::new()) {
        for mode in chip.modes {
            let which = format!("{} --mode {}", chip.name, mode.name);
            assert!(frames(&format!("{which} --init")).len() >= 8, "{which}");
            afe_in(&folder, &format!("simulate {which} in.png -o bus.bin")).ok();
            let decode = format!("decode {which} --width 2 bus.bin -o -");
            let decoded = afe_in(&folder, &decode).ok().bytes;
            let is_high_byte =
                ["ad9826", "wm8213"].contains(&chip.name) && mode.name.starts_with("byte");
            let white = if is_high_byte {
                0xFF00
            } else {
                u16::MAX >> (16 - chip.adc_bits)
            };
            let expected = grey
                .iter()
                .flat_map(|level| vec![level & white; mode.channels.len().max(1)]);
            assert_eq!(decoded, little(expected), "{which}");
        }
    }
}

#[test]
fn mode_3_of_the_wm8199_advances_the_reset_sample() {
    // Table 5: set-up register 1 is 0x07, and bits 5 and 4 of set-up register 3 are 00.
    let all = frames("wm8199 --mode mono3 --init");
    assert!(all.contains(&0x0107) && all.contains(&0x030F), "{all:X?}");
    assert!(frames("wm8199 --mode mono3 --init setup1.cds=false").contains(&0x031F));
    afe("encode wm8199 --mode mono3 setup3.cdsref=normal").fails(&["must be advanced"]);
}

#[test]
fn decoding_heeds_only_the_settings_that_change_the_words() {
    let decode = |arguments: &str| {
        let arguments = format!("decode {arguments} --width 1 - -o -");
        afe_with(root(), arguments.split(' '), &[1, 1, 2])
    };
    let run = decode("wm8199 --mode mono3 --set setup3.cdsref=normal").ok();
    assert_eq!(run.bytes, little([0x0102]));
    let run = decode("lm9823 --mode mono3 --set sample_mode.cdsref=mclk4").ok();
    assert_eq!(run.bytes, little([0x0102]));
    decode("wm8199 --mode mono3 --set setup2.muxop=nibbles")
        .fails(&["needs setup2.muxop to be bytes"]);
}

#[test]
fn one_rule_brings_on_the_next() {
    use crate::corner::{Corner, modes::Quick};
    let tape = Tape::default();
    let mut afe = Corner::new(tape.transport());
    assert!(matches!(
        afe.set_mode::<Quick>(),
        Err(Error::Unknown { .. })
    ));
    afe.init().unwrap();
    tape.take();
    afe.set_mode::<Quick>().unwrap();
    // High bias, fast, a wide filter, turbo, and CDS as it was.
    assert_eq!(tape.take(), [0b1011_1111]);
    assert_eq!(
        frames("parts/corners.yaml:corner --mode quick"),
        [0b1011_1111]
    );
}
