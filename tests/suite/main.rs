//! The workspace's tests, as one program so that they link once.

#[macro_use]
mod rig;
mod dice;
mod project;
mod run;

mod calibration;
mod capacitor;
mod captures;
mod chains;
mod cli;
mod codings;
mod decoders;
mod devices;
mod diagnostics;
mod dumps;
mod faults;
mod fields;
mod frames;
mod generated;
mod joined;
mod limits;
mod made_up;
mod manual;
mod mocks;
mod modes;
mod numbers;
mod outside;
mod page;
mod pages;
mod peers;
mod power;
mod quantities;
mod random;
mod ranges;
mod release;
mod rules;
mod saved;
mod sparse;
mod startup;
mod timing;
mod trace;
mod transports;
mod violations;

afe_macros::chip!("parts/backward.yaml");
afe_macros::chip!("parts/coded.yaml");
afe_macros::chip!("parts/ordered.yaml");
afe_macros::chip!("parts/paged.yaml");
afe_macros::chip!("parts/ranged.yaml");
afe_macros::chip!("parts/sparse.yaml");
afe_macros::chip!("parts/wide.yaml");
afe_macros::chip!("parts/corners.yaml");
