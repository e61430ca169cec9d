//! The registers of a PIO block, which the RP2040 and RP2350 have alike.

use super::hardware::Hardware;
use crate::describe::board::Machine;

/// The state machines, by their jobs.
pub const STEADY: u8 = 0;
pub const PAUSING: u8 = 1;
pub const READER: u8 = 2;
pub const CONDUCTOR: u8 = 3;

/// While this flag is set, the machine that pauses stays idle.
pub const PAUSE_FLAG: u32 = 1 << 4;

pub const CTRL: u16 = 0x000;
pub const FDEBUG: u16 = 0x008;
pub const TXF: u16 = 0x010;
pub const IRQ: u16 = 0x030;
pub const IRQ_FORCE: u16 = 0x034;
pub const INPUT_SYNC_BYPASS: u16 = 0x038;
const INSTR_MEM: u16 = 0x048;

/// Those of machine 0. Each next machine's are `MACHINE_BYTES` on.
const CLKDIV: u16 = 0x0C8;
const EXECCTRL: u16 = 0x0CC;
const SHIFTCTRL: u16 = 0x0D0;
const INSTR: u16 = 0x0D8;
const PINCTRL: u16 = 0x0DC;
const MACHINE_BYTES: u16 = 0x18;

/// In CTRL, for all machines.
pub const RESTART: u32 = 0xF << 4;
pub const RESTART_DIVIDERS: u32 = 0xF << 8;

/// In FDEBUG: the reader's FIFO was full, or the conductor's empty.
pub const STALLS: u32 = 1 << READER | 1 << (24 + CONDUCTOR);

/// In SHIFTCTRL. Both thresholds stay at 32 bits.
const SHIFT_RIGHT: u32 = 0b11 << 18;
const AUTOPUSH: u32 = 1 << 16;
const AUTOPULL: u32 = 1 << 17;
const JOIN_TX: u32 = 1 << 30;

/// Instructions. A jump is its address alone.
const PULL: u32 = 0x80A0;
const MOV_PINS_OSR: u32 = 0xA007;
const MOV_X_OSR: u32 = 0xA027;
const MOV_Y_OSR: u32 = 0xA047;
const MOV_ISR_OSR: u32 = 0xA0C7;
const OUT_PINDIRS: u32 = 0x6080;
const OUT_NULL: u32 = 0x6060;

/// One state machine of a block.
pub struct StateMachine<'h, H> {
    pub hardware: &'h mut H,
    pub index: u8,
}

pub fn load(hardware: &mut impl Hardware, code: &[u16]) {
    for (address, instruction) in (0..32).zip(code) {
        hardware.write(INSTR_MEM + 4 * address, (*instruction).into());
    }
}

impl<H: Hardware> StateMachine<'_, H> {
    fn write(&mut self, register: u16, value: u32) {
        let offset = register + MACHINE_BYTES * u16::from(self.index);
        self.hardware.write(offset, value);
    }

    pub fn push(&mut self, value: u32) {
        self.hardware.write(TXF + 4 * u16::from(self.index), value);
    }

    fn put_in_osr(&mut self, value: u32) {
        self.push(value);
        self.write(INSTR, PULL);
    }

    /// Joining the FIFOs or parting them empties both.
    fn clear(&mut self) {
        self.write(SHIFTCTRL, SHIFT_RIGHT | JOIN_TX);
        self.write(SHIFTCTRL, SHIFT_RIGHT);
    }

    /// Sets the levels of all pins, and then which are outputs. The machine must be stopped.
    pub fn set_pins(&mut self, levels: u32, outputs: u32) {
        self.clear();
        self.write(PINCTRL, 32 << 20);
        self.put_in_osr(levels);
        self.write(INSTR, MOV_PINS_OSR);
        self.put_in_osr(outputs);
        self.write(INSTR, OUT_PINDIRS);
    }

    pub fn wrap(&mut self, bottom: u8, top: u8) {
        self.write(EXECCTRL, u32::from(top) << 12 | u32::from(bottom) << 7);
    }

    /// Makes a machine that is stopped ready for its first instruction.
    pub fn set_up(&mut self, machine: &Machine, divider: u16) {
        self.clear();
        self.write(CLKDIV, u32::from(divider) << 16);
        self.wrap(machine.wrap_bottom, machine.wrap_top);

        // OUT, SET and IN all begin at the same pin.
        let first = u32::from(machine.first_pin);
        let bases = first | first << 5 | first << 15;
        let pins = u32::from(machine.pins);
        self.write(PINCTRL, bases | pins << 20 | pins.min(5) << 26);

        let [x, y, isr, osr] = machine.registers;
        for (value, instruction) in [(x, MOV_X_OSR), (y, MOV_Y_OSR), (isr, MOV_ISR_OSR)] {
            self.put_in_osr(value);
            self.write(INSTR, instruction);
        }
        self.put_in_osr(osr);
        if self.index == READER {
            self.write(SHIFTCTRL, SHIFT_RIGHT | AUTOPUSH);
        }
        if self.index == CONDUCTOR {
            self.write(INSTR, OUT_NULL);
            self.write(SHIFTCTRL, SHIFT_RIGHT | AUTOPULL | JOIN_TX);
        }
        self.write(INSTR, machine.start.into());
    }
}
