//! Every call of a driver that reaches the chip, with random arguments.

use std::marker::PhantomData;

use afe_runtime::asynch::{Readable, Shares};
use afe_runtime::calibrate::{CalibrationError, Goal};
use afe_runtime::decode::Decoder;
use afe_runtime::part::{Part, Register, access};
use afe_runtime::{Async, Config, Driver};

/// The slots of `ports.yaml`, which are in the order of their addresses.
pub const CONTROL: usize = 0;
pub const OFFSET: usize = 3;
const LEVEL: usize = 4;
const LEVELS: usize = 6;
const STROBE: usize = 7;

/// The bits of `control`.
pub const AUTO: u32 = 0x01;
pub const DOWN: u32 = 0x02;
const GO: u32 = 0x04;
const RESTART: u32 = 0x08;
const FAST: u32 = 0x10;

/// The parts of `ports.yaml`.
pub trait Port: Part<Periods = [u8; 0], Image = [u8; 7]> {}
impl<P: Part<Periods = [u8; 0], Image = [u8; 7]>> Port for P {}

pub type Fast<P> = Decoder<P, u8, 0, 1, 1>;

/// Any register.
#[derive(Clone, Copy)]
pub struct Raw<P>(pub u32, PhantomData<P>);

impl<P: Part> Register for Raw<P> {
    type Part = P;
    const SLOTS: std::ops::Range<usize> = 0..P::CHIP.slots.len();
    const FIELDS: u32 = u32::MAX;

    fn from_raw(raw: u32) -> Self {
        Self(raw, PhantomData)
    }

    fn raw(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Write,
    WriteControl,
    WriteLockable,
    Modify,
    Broadcast,
    Command,
    Trigger,
    Reset,
    SetMode,
    SetJoined,
    SetGain,
    Apply,
    Calibrate,
    Read,
    Verify,
    Stream,
    PulseGate,
    Stop,
    Init,
    Resync,
}

impl Call {
    pub const ALL: [Self; 20] = [
        Self::Write,
        Self::WriteControl,
        Self::WriteLockable,
        Self::Modify,
        Self::Broadcast,
        Self::Command,
        Self::Trigger,
        Self::Reset,
        Self::SetMode,
        Self::SetJoined,
        Self::SetGain,
        Self::Apply,
        Self::Calibrate,
        Self::Read,
        Self::Verify,
        Self::Stream,
        Self::PulseGate,
        Self::Stop,
        Self::Init,
        Self::Resync,
    ];

    /// Makes the call, with arguments from the bits of `dice`. Returns whether it succeeded.
    pub async fn make<P: Port, T: Readable<P> + Shares<P>>(
        self,
        driver: &mut Driver<P, T, Async>,
        dice: u32,
    ) -> bool {
        let byte = dice & 0xFF;
        let control = dice & (AUTO | DOWN) | FAST;
        let level = LEVEL + (dice >> 8 & 1) as usize;
        match self {
            Self::Write => driver.write(level, byte).await.is_ok(),
            Self::WriteControl => driver.write(CONTROL, control).await.is_ok(),
            Self::WriteLockable => driver.write(OFFSET, byte).await.is_ok(),
            Self::Modify => {
                let handle = driver.handle::<Raw<P>, access::ReadWrite>(level);
                let flip = |old: Raw<P>| Raw::from_raw(old.0 ^ byte);
                handle.modify(flip).await.is_ok()
            }
            Self::Broadcast => driver.write(LEVELS, byte).await.is_ok(),
            Self::Command => driver.write(STROBE, 0).await.is_ok(),
            Self::Trigger => driver.trigger(CONTROL, GO).await.is_ok(),
            Self::Reset => driver.trigger(CONTROL, RESTART).await.is_ok(),
            Self::SetMode => driver.set_mode::<Fast<P>>().await.is_ok(),
            Self::SetJoined => {
                let joined = &P::CHIP.joined[0];
                driver.set_field(joined, byte.into()).await.is_ok()
            }
            Self::SetGain => {
                let gain = 1_000_000 + 10_000 * i64::from(byte);
                driver.set_quantity(0, 0, gain).await.is_ok()
            }
            Self::Apply => {
                let mut image = P::INIT;
                P::CHIP.set(&mut image, CONTROL, control);
                P::CHIP.set(&mut image, level, byte);
                driver.apply(&Config::check(image).unwrap()).await.is_ok()
            }
            Self::Calibrate => calibrate_with_no_line(driver).await,
            Self::Read => {
                let slot = (dice >> 8) as usize % P::CHIP.stored;
                let handle = driver.handle::<Raw<P>, access::ReadWrite>(slot);
                handle.read().await.is_ok()
            }
            Self::Verify => driver.verify().await.is_ok(),
            Self::Stream => driver.stream().await.is_ok(),
            Self::PulseGate => match driver.stream().await {
                Ok(mut streaming) => streaming.pulse_gate(500).await.is_ok(),
                Err(_) => false,
            },
            Self::Stop => match driver.stream().await {
                Ok(streaming) => streaming.stop().await.is_ok(),
                Err(_) => false,
            },
            Self::Init => driver.init().await.is_ok(),
            Self::Resync => driver.resync().await.is_ok(),
        }
    }
}

/// Its frames are those of the first line, and those that put the settings back.
async fn calibrate_with_no_line<P: Port, T: Readable<P> + Shares<P>>(
    driver: &mut Driver<P, T, Async>,
) -> bool {
    let goal = Goal::new(1, 200);
    let no_line = async |_: &mut _, _, _: &mut _| Err(());
    let outcome = Driver::<P, T, Async>::calibrate(driver, |driver| driver, goal, no_line).await;
    matches!(outcome, Err(CalibrationError::Capture(())))
}
