//! Each transport on the model, blocking and async.

use afe_runtime::describe::{Latch, Level};
use afe_runtime::part::{
    HasDataOut, HasSelect, ReadsOnBus, ReadsSerially, SharesByGate, SharesBySelect, TakesBytes,
};
use afe_runtime::sim::{self, Model};
use afe_runtime::transport::wires::{BitBang, Bus, Inverted, TwoWay};
use afe_runtime::transport::{Latched, ReadBack, Shared, Spi};
use embedded_hal_bus::spi::ExclusiveDevice;

use crate::calls::{Fast, Port};
use crate::erased::{own_async, own_blocking, shared_async, shared_blocking};
use crate::property::{Cut, Wiring, check, clocks};

/// Checks a transport with failures while it blocks, and with dropped futures while it does not.
macro_rules! check {
    (own, $($rest:tt)*) => {
        check!(@own_blocking, own_async, Model::with_data_resistor, $($rest)*)
    };
    (two_way, $($rest:tt)*) => {
        check!(@own_blocking, own_async, |model| model, $($rest)*)
    };
    (shared, $($rest:tt)*) => {
        check!(@shared_blocking, shared_async, Model::sharing_pins, $($rest)*)
    };
    (@$blocking:ident, $asynch:ident, $board:expr, |$model:ident| $transport:expr) => {{
        let name = stringify!($transport);
        check(&Wiring::<P> {
            name,
            cut: Cut::Failure,
            board: $board,
            port: |$model| $blocking($transport),
        });
        check(&Wiring::<P> {
            name,
            cut: Cut::Drop,
            board: $board,
            port: |$model| $asynch($transport),
        });
    }};
}

type Pin<'a, P> = sim::Pin<'a, P>;

fn latched<P: Port, W>(model: &Model<P>, wires: W) -> Latched<P, W, Pin<'_, P>, sim::Delay<'_, P>> {
    Latched::new(wires, model.latch(), model.delay(), clocks())
}

fn bit_bang<P: Port>(model: &Model<P>) -> BitBang<Pin<'_, P>, Pin<'_, P>, sim::InputPin<'_, P>> {
    BitBang::with_input(model.clock(), model.data(), model.data_out())
}

fn controller<P: Port>(model: &Model<P>) -> sim::SpiBus<'_, P> {
    model.spi_bus(P::CHIP.port.spi_mode(), clocks::<P>().max_serial_clock())
}

fn device<P: Port + HasSelect + TakesBytes, S>(
    model: &Model<P>,
    device: S,
) -> Spi<P, S, sim::Delay<'_, P>> {
    Spi::new(device, model.delay(), clocks())
}

fn on_bus<P: Port, T>(
    model: &Model<P>,
    transport: T,
) -> ReadBack<Fast<P>, T, sim::PixelPort<'_, P, Fast<P>>> {
    ReadBack::new(transport, model.pixel_port())
}

pub fn pins<P: Port + HasDataOut>() {
    check!(own, |model| latched(model, bit_bang(model)));
}

pub fn two_way<P: Port + ReadsSerially>() {
    check!(two_way, |model| {
        let wires = TwoWay::new(model.clock(), model.data());
        latched(model, wires)
    });
}

pub fn bus<P: Port + TakesBytes + ReadsSerially>() {
    check!(own, |model| latched(model, Bus::new(controller(model))));
}

pub fn spi<P: Port + HasSelect + TakesBytes + ReadsSerially>() {
    if P::CHIP.port.latch == Latch::Select(Level::High) {
        check!(own, |model| {
            let select = Inverted::new(model.latch());
            let exclusive = ExclusiveDevice::new(controller(model), select, model.delay());
            device(model, exclusive.unwrap())
        });
    } else {
        check!(own, |model| {
            let exclusive = ExclusiveDevice::new(controller(model), model.latch(), model.delay());
            device(model, exclusive.unwrap())
        });
    }
}

pub fn gated<P: Port + SharesByGate + TakesBytes + HasDataOut>() {
    check!(shared, |model| {
        let port = latched(model, bit_bang(model));
        Shared::gated(port, model.gate())
    });
    check!(shared, |model| {
        let port = latched(model, Bus::new(controller(model)));
        Shared::gated(port, model.gate())
    });
}

pub fn selected<P: Port + SharesBySelect + TakesBytes + ReadsOnBus>() {
    check!(shared, |model| {
        let port = latched(model, bit_bang(model));
        on_bus(model, Shared::selected(port))
    });
    check!(shared, |model| {
        let port = latched(model, Bus::new(controller(model)));
        on_bus(model, Shared::selected(port))
    });
}

pub fn read_back<P: Port + HasSelect + TakesBytes + ReadsOnBus>() {
    check!(own, |model| on_bus(model, latched(model, bit_bang(model))));
    check!(own, |model| {
        let rate = clocks::<P>().max_serial_clock();
        let spi = model.spi_device(P::CHIP.port.spi_mode(), rate);
        on_bus(model, device(model, spi))
    });
}
