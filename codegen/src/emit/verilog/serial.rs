//! The part of the module that sends the start-up frames.

use super::ports::{Names, serial_idle};
use super::text::{Width, bit, comment, indented};
use crate::emit::template::fill;
use crate::host::Circuit;

/// The registers of pins that are on the bus, and what drives the bus from them.
fn sharing(circuit: &Circuit<'_, '_>, names: &Names) -> String {
    let plan = circuit.plan;
    if plan.startup.sharing.is_none() {
        return String::new();
    }
    let mut lines = vec![
        "// These are pins of the bus, which are driven only while the part leaves them free."
            .into(),
        "reg driving = 1'b0;".to_owned(),
    ];
    let pins = names.serial.iter().zip(&plan.startup.pins);
    for ((name, pin), high) in pins.zip(serial_idle(plan)) {
        if let Some(place) = pin.bus_bit {
            lines.push(format!("reg {name} = {};", bit(high)));
            lines.push(format!("bufif1 (bus[{place}], {name}, driving);"));
        }
    }
    format!("\n{}", indented(4, lines))
}

/// Each entry of the table of frames.
fn frames(circuit: &Circuit<'_, '_>, frame: Width, bits: Width, count: Width) -> String {
    let writes = &circuit.plan.startup.writes;
    let mut lines = Vec::new();
    for (index, ticks) in circuit.pauses.iter().enumerate() {
        let pause = count.number(ticks - 1);
        let write = writes.get(index);
        let label = write.map_or("default".to_owned(), |_| frame.number(index as u64));
        let value = bits.binary(write.map_or(0, |write| write.frame.bits()));
        let remark = write.map(|write| format!(" // {}", comment(&write.what)));
        let remark = remark.unwrap_or_default();
        lines.push(format!(
            "{label}: begin bits = {value}; pause = {pause}; end{remark}"
        ));
    }
    indented(12, lines)
}

pub fn section(circuit: &Circuit<'_, '_>, names: &Names) -> String {
    let plan = circuit.plan;
    let startup = &plan.startup;
    let port = &plan.solved.pairing.hookup.part.chip.port;
    let bits = Width(port.frame.width.into());
    let frame = Width::holding(startup.writes.len() as u64);
    let count = Width::holding(circuit.pauses.iter().copied().max().unwrap_or(0));
    let clock_idle_step = 2 + 2 * u64::from(bits.0);
    let last_step = clock_idle_step + 2 + 2 * u64::from(port.latch_clocks);
    let step = Width::holding(last_step);

    let set = |pin: usize, high: bool| format!("{} <= {};", names.serial[pin], bit(high));
    let idle = serial_idle(plan);
    let shifts_high = port.latch.shifts_high() != startup.pins[2].inverts;
    let not_if = |inverts: bool| if inverts { "!" } else { "" };
    let clock_sign = not_if(port.samples_high() == startup.pins[0].inverts);
    let data_sign = not_if(startup.pins[1].inverts);
    let by_gate = startup.sharing.is_some_and(|one| one.gate.is_some());
    let by_select = startup.sharing.is_some() && !by_gate;
    let drive = |is_needed: bool, high: bool| {
        let line = is_needed.then(|| format!("driving <= {};", bit(high)));
        line.unwrap_or_default()
    };
    let values = [
        ("frame_range", frame.range()),
        ("frame_zero", frame.number(0)),
        ("frame_count", frame.number(startup.writes.len() as u64)),
        ("frames", frames(circuit, frame, bits, count)),
        ("step_range", step.range()),
        ("step_zero", step.number(0)),
        ("step_one", step.number(1)),
        ("last_bit_step", (clock_idle_step - 1).to_string()),
        ("clock_idle_step", step.number(clock_idle_step)),
        ("latch_step", (clock_idle_step + 1).to_string()),
        ("latch_step_sized", step.number(clock_idle_step + 1)),
        ("last_step", step.number(last_step)),
        ("count_range", count.range()),
        ("count_zero", count.number(0)),
        ("step_ticks", count.number(circuit.serial_step - 1)),
        ("bits_range", bits.range()),
        ("bits_zero", bits.number(0)),
        ("idle", [0, 1, 2].map(|pin| set(pin, idle[pin])).join(" ")),
        ("idle_clock", set(0, idle[0])),
        ("idle_latch", set(2, idle[2])),
        ("open", set(2, shifts_high)),
        ("latch", set(2, !shifts_high)),
        ("clock", names.serial[0].clone()),
        ("clock_level", format!("{clock_sign}serial_step[0]")),
        ("data", names.serial[1].clone()),
        ("data_level", format!("{data_sign}shifting[{}]", bits.0 - 1)),
        ("sharing", sharing(circuit, names)),
        ("release", drive(by_gate || by_select, false)),
        ("drive_at_open", drive(by_gate, true)),
        ("release_at_end", drive(by_gate, false)),
        ("drive_in_frame", drive(by_select, true)),
        ("release_in_frame", drive(by_select, false)),
    ];
    fill(include_str!("serial.v"), &values)
}
