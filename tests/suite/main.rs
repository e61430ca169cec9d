//! The workspace's tests, as one program so that they link once.

#[macro_use]
mod rig;

mod calibration;
mod capacitor;
mod cli;
mod decoders;
mod diagnostics;
mod dumps;
mod faults;
mod fields;
mod frames;
mod made_up;
mod manual;
mod misuse;
mod mocks;
mod outside;
mod peers;
mod quantities;
mod random;
mod rules;
mod trace;
mod transports;
mod violations;

afe_macros::chip!("parts/backward.yaml");
afe_macros::chip!("parts/wide.yaml");
