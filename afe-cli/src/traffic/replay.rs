//! Playing a decoded transfer to the model's receiver, so that it is read as its levels would be.

use afe_runtime::describe::Port;
use afe_runtime::sim::receiver::{Event, Levels, Receiver};

use crate::capture::Transfer;

/// What a port makes of it. No time is checked.
pub fn events(port: Port<'static>, transfer: &Transfer) -> Vec<Event> {
    let mut levels = Levels {
        clock: port.clock_idle.is_high(),
        latch: !port.latch.shifts_high(),
        ..Levels::default()
    };
    let mut receiver = Receiver::new(port, levels, |_| 0);
    let mut events = Vec::new();
    let mut show =
        |levels: Levels| receiver.step(transfer.time, levels, &mut |one| events.push(one));
    let pulse = |levels: Levels| {
        let active = Levels {
            clock: !levels.clock,
            ..levels
        };
        [active, levels]
    };

    levels.latch = !levels.latch;
    show(levels);
    for (index, level) in transfer.mosi.iter().enumerate() {
        levels.data = *level;
        levels.data_out = transfer.miso.get(index) == Some(&true);
        pulse(levels).into_iter().for_each(&mut show);
    }
    levels.latch = !levels.latch;
    show(levels);
    // A table does not have the clocks that a latch needs.
    for _ in 0..port.latch_clocks {
        pulse(levels).into_iter().for_each(&mut show);
    }
    events
}
