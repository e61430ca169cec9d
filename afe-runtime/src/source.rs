//! This crate's own text.

macro_rules! files {
    ($($path:literal)*) => { &[$(($path, include_str!($path))),*] };
}

/// Each file under `src`, and its text. A test holds the list to the folder.
pub const SOURCE: &[(&str, &str)] = files! {
    "asynch.rs" "blocking.rs" "calibrate/chain.rs" "calibrate/mod.rs" "calibrate/solver.rs" "clocks.rs"
    "config.rs" "correct.rs" "decode/decoder.rs" "describe/order.rs" "describe/power.rs" "describe/select.rs" "sim/power.rs" "decode/mod.rs"
    "decode/pattern.rs" "decode/plan.rs" "decode/reference.rs" "decode/scalar.rs" "decode/stream.rs"
    "decode/vector/aarch64.rs" "decode/vector/generic.rs" "decode/vector/job.rs" "decode/vector/mod.rs"
    "decode/vector/recipe.rs" "decode/vector/x86_64.rs" "describe/chain.rs" "describe/frame.rs"
    "describe/mod.rs" "describe/mode.rs" "describe/port.rs" "describe/quantity.rs" "describe/rule.rs"
    "describe/sequence.rs" "describe/slot.rs" "describe/spelling.rs" "driver.rs" "error.rs" "int.rs" "io/calibration.rs"
    "io/latched.rs" "io/read.rs" "io/shared.rs" "io/spi.rs" "io/traits.rs" "io/wires.rs" "io/write.rs"
    "lib.rs" "part.rs" "shadow.rs" "sim/analog.rs" "sim/bus.rs" "sim/chip.rs" "sim/hal.rs" "sim/mod.rs"
    "sim/random.rs" "sim/receiver.rs" "sim/vcd.rs" "sim/wiring.rs" "source.rs" "transport/heard.rs"
    "transport/mod.rs" "transport/read_back.rs" "transport/shared.rs" "transport/wires.rs" "units.rs"
    "verify.rs"
};
