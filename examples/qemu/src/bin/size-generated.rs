//! Starts an LM9823 and sets its gains and offsets, with the generated driver.
#![no_std]
#![no_main]

use core::hint::black_box;

use afe_lm9823::registers::{Boost, Gain, Offset};
use afe_lm9823::{Channel, Lm9823, Spec};
use afe_runtime::Clocks;
use afe_runtime::int::{SignMagnitude, u5};
use afe_runtime::transport::Spi;
use afe_runtime::units::Hertz;
use qemu::opaque::{Hal, Job, job};

type Afe = Lm9823<Spi<Spec, Hal, Hal>>;

const CLOCKS: Clocks<Spec> = match afe_lm9823::clocks(Hertz::from_mhz(12)) {
    Ok(clocks) => clocks,
    Err(_) => panic!("MCLK is too fast"),
};

fn run(afe: &mut Afe, job: &Job) -> Option<()> {
    afe.init().ok()?;
    for index in 0..3 {
        let channel = Channel::ALL[index];
        let boost = if job.boost[index] {
            Boost::X3
        } else {
            Boost::X1
        };
        afe.gain(channel)
            .write(
                Gain::RESET
                    .with_boost(boost)
                    .with_pga(u5::try_new(job.pga[index]).ok()?),
            )
            .ok()?;
        afe.offset(channel)
            .write(Offset::RESET.with_dac(SignMagnitude::try_new(job.offset[index].into()).ok()?))
            .ok()?;
    }
    Some(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    qemu::show_ram!(Afe);
    let mut afe = Lm9823::new(Spi::new(Hal, Hal, CLOCKS));
    qemu::exit(run(black_box(&mut afe), &job()).is_some())
}
