//! Generated boards, run by other people's emulators against the model and the checker.
//!
//! The tests that need more than Rust are ignored; `cargo xtask ci` runs them.

#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/run.rs"]
mod run;
#[allow(dead_code, reason = "the tests of C use the rest")]
#[path = "../c/tools.rs"]
mod tools;

#[macro_use]
mod chips;
mod block;
mod emulated;

mod firmware;
mod in_c;
mod link;
mod pio;
mod player;
mod refusals;
mod verilog;

afe_macros::board!("boards/yaml/strip.yaml");
afe_macros::board!("boards/yaml/shutter.yaml");
afe_macros::board!("boards/yaml/rows.yaml");
afe_macros::board!("boards/yaml/lamps.yaml");
afe_macros::board!("boards/yaml/film.yaml");
afe_macros::board!("boards/yaml/slow.yaml");
afe_macros::board!("boards/yaml/segments.yaml");
afe_macros::chip!("parts/sensors/long-cis.yaml");
afe_macros::board!("boards/yaml/with_ad9824.yaml");
afe_macros::board!("boards/yaml/with_lm9810.yaml");
afe_macros::board!("boards/yaml/with_lm9820.yaml");
afe_macros::board!("boards/yaml/with_lm9823.yaml");
afe_macros::board!("boards/yaml/with_lm98503.yaml");
afe_macros::board!("boards/yaml/with_wm8199.yaml");
afe_macros::board!("boards/yaml/with_wm8213.yaml");
afe_macros::board!("boards/yaml/with_xrd9814b.yaml");
afe_macros::board!("boards/yaml/with_xrd9816b.yaml");
