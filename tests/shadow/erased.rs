//! Any transport, blocking or async, as one type. The driver is then compiled once for a part, and
//! not once for each of its wirings.

use std::marker::PhantomData;
use std::pin::Pin;

use afe_runtime::part::Part;
use afe_runtime::{Clocks, Frame, asynch, blocking};

pub enum Step {
    Send(Frame),
    Pause(u32),
    Exchange(Frame, bool),
    HandOver,
    HoldOff,
}

/// A step under way. It gives the answer to an exchange, or else 0.
type Performing<'a> = Pin<Box<dyn Future<Output = Result<u32, ()>> + 'a>>;

pub trait Perform {
    fn perform(&mut self, step: Step) -> Performing<'_>;
}

/// A transport, and what it claims of cut frames.
pub struct Port<'a> {
    pub steps: Box<dyn Perform + 'a>,
    pub contains_faults: bool,
}

/// Declares `$name`, which makes a [`Port`] of a transport. With no `$shares`, its pins are its
/// own.
macro_rules! eraser {
    ($name:ident, $io:ident, [$($shares:ident)?], $($wait:tt)*) => {
        pub fn $name<'a, P, T>(transport: T) -> Port<'a>
        where
            P: Part,
            T: $io::Readable<P> $(+ $io::$shares<P>)? + 'a,
        {
            struct Wrapper<P, T>(T, PhantomData<P>);

            impl<P: Part, T: $io::Readable<P> $(+ $io::$shares<P>)?> Perform for Wrapper<P, T> {
                fn perform(&mut self, step: Step) -> Performing<'_> {
                    Box::pin(async move {
                        let done = match step {
                            Step::Send(frame) => self.0.send(frame)$($wait)*.map(|()| 0),
                            Step::Exchange(frame, latch) => self.0.exchange(frame, latch)$($wait)*,
                            Step::Pause(ns) => {
                                self.0.pause(ns)$($wait)*;
                                Ok(0)
                            }
                            Step::HandOver => eraser!(@[$($shares)?] self.0.hand_over()$($wait)*),
                            Step::HoldOff => eraser!(@[$($shares)?] self.0.hold_off()$($wait)*),
                        };
                        done.map_err(drop)
                    })
                }
            }

            Port {
                steps: Box::new(Wrapper(transport, PhantomData)),
                contains_faults: T::CONTAINS_FAULTS,
            }
        }
    };
    (@[] $call:expr) => { Ok(0) };
    (@[$shares:ident] $call:expr) => { $call.map(|()| 0) };
}

eraser!(own_blocking, blocking, [],);
eraser!(own_async, asynch, [], .await);
eraser!(shared_blocking, blocking, [Shares],);
eraser!(shared_async, asynch, [Shares], .await);

pub struct Erased<'a, P: Part, const CONTAINS_FAULTS: bool> {
    pub steps: Box<dyn Perform + 'a>,
    pub clocks: Clocks<P>,
}

impl<P: Part, const CONTAINS_FAULTS: bool> asynch::Transport<P> for Erased<'_, P, CONTAINS_FAULTS> {
    type Error = ();
    const CONTAINS_FAULTS: bool = CONTAINS_FAULTS;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    async fn send(&mut self, frame: Frame) -> Result<(), ()> {
        self.steps.perform(Step::Send(frame)).await.map(drop)
    }

    async fn pause(&mut self, ns: u32) {
        self.steps.perform(Step::Pause(ns)).await.unwrap();
    }
}

impl<P: Part, const CONTAINS_FAULTS: bool> asynch::Readable<P> for Erased<'_, P, CONTAINS_FAULTS> {
    async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, ()> {
        self.steps.perform(Step::Exchange(frame, latch)).await
    }
}

impl<P: Part, const CONTAINS_FAULTS: bool> asynch::Shares<P> for Erased<'_, P, CONTAINS_FAULTS> {
    async fn hand_over(&mut self) -> Result<(), ()> {
        self.steps.perform(Step::HandOver).await.map(drop)
    }

    async fn hold_off(&mut self) -> Result<(), ()> {
        self.steps.perform(Step::HoldOff).await.map(drop)
    }
}
