afe_macros::chip!("no-such-file.yaml");
afe_macros::chip!("Cargo.toml", debug);

fn main() {}
