//! The job of `size-generated` with the `device-driver` crate. It has no shadow, so it does less.
#![no_std]
#![no_main]

use core::hint::black_box;

use device_driver::{FieldsetMetadata, RegisterInterface, RegisterInterfaceBase};
use embedded_hal::{delay::DelayNs, spi::SpiDevice};
use qemu::opaque::{Fault, Hal, Job, job};

device_driver::compile!(manifest: "lm9823.ddsl");

struct Port {
    mclk_ns: u32,
}

impl RegisterInterfaceBase for Port {
    type Error = Fault;
    type AddressType = u8;
}

impl RegisterInterface for Port {
    fn write_register(
        &mut self,
        address: u8,
        data: &mut [u8],
        _: &FieldsetMetadata,
    ) -> Result<(), Fault> {
        Hal.delay_ns(3 * self.mclk_ns);
        Hal.write(&[address, data.first().copied().unwrap_or(0)])
    }

    fn read_register(&mut self, _: u8, _: &mut [u8], _: &FieldsetMetadata) -> Result<(), Fault> {
        Err(Fault)
    }
}

fn run(afe: &mut Lm9823<Port>, job: &Job) -> Option<()> {
    afe.sample_mode().write(|_| {}).ok()?;
    (0..3)
        .try_for_each(|channel| afe.offset().write_at(channel, |_| {}))
        .ok()?;
    (0..3)
        .try_for_each(|channel| afe.gain().write_at(channel, |_| {}))
        .ok()?;
    afe.color_mode().write(|_| {}).ok()?;
    afe.test_a().write(|_| {}).ok()?;
    afe.test_b().write(|_| {}).ok()?;
    afe.test_c().write(|_| {}).ok()?;
    for channel in 0..3 {
        let pga = job.pga[channel];
        let steps = job.offset[channel];
        if pga > 31 || steps.unsigned_abs() > 31 {
            return None;
        }
        let gain = afe.gain().write_at(channel, |gain| {
            gain.set_boost(job.boost[channel]);
            gain.set_pga(pga);
        });
        gain.ok()?;
        let offset = afe.offset().write_at(channel, |offset| {
            offset.set_negative(steps < 0);
            offset.set_steps(steps.unsigned_abs());
        });
        offset.ok()?;
    }
    Some(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    qemu::show_ram!(Lm9823<Port>);
    let mut afe = Lm9823::new(Port { mclk_ns: 84 });
    qemu::exit(run(black_box(&mut afe), &job()).is_some())
}
