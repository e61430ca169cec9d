use afe_runtime::int::u6;
use afe_runtime::{config, fit};
use afe_xrd9814b::registers::{Clamp, Config1};
use afe_xrd9814b::{Config, Settings};

const TOO_LARGE: u6 = fit!(u6, 70);
const UNBUFFERED: Config = config!(Settings::INIT.with_config1(Config1::RESET.with_clamp(Clamp::CdsLine)));

fn main() {}
