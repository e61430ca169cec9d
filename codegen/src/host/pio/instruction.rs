//! The instructions that are used.

use std::fmt;

use pio_core::{
    InSource, InstructionOperands as Operands, IrqIndexMode, JmpCondition, MovDestination,
    MovOperation, MovSource, OutDestination, SetDestination, SideSet, WaitSource,
};

/// The most cycles that one instruction takes, with its delay.
pub const LONGEST: i64 = 32;

/// The flags of the machine that pauses, and of the reader.
const PAUSE: u8 = 4;
const READ: u8 = 5;

/// The registers that can hold levels, in the order in which the runtime fills them.
const REGISTERS: [(MovSource, &str); 4] = [
    (MovSource::X, "x"),
    (MovSource::Y, "y"),
    (MovSource::ISR, "isr"),
    (MovSource::OSR, "osr"),
];

/// What an instruction does. A number after a jump is its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Nop,
    SetPins(u8),
    /// From one of the registers, or from its other end.
    MovPins {
        register: usize,
        reversed: bool,
    },
    OutPins,
    OutX,
    OutExec,
    Jump(u8),
    CountX(u8),
    CountY(u8),
    InPins(u8),
    InY,
    /// Takes a token from the FIFO, or else X.
    PullToken,
    InvertToX,
    Pause,
    Resume,
    AwaitResume,
    StartRead,
    AwaitRead,
}

/// An operation, and the cycles that it takes with its delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub(super) op: Op,
    pub(super) cycles: i64,
}

impl Op {
    pub fn taking(self, cycles: i64) -> Instruction {
        Instruction { op: self, cycles }
    }

    /// This, and then as many that do nothing as it takes to fill some cycles.
    pub fn filling(self, cycles: i64) -> impl Iterator<Item = Instruction> {
        (0..cycles).step_by(LONGEST as usize).map(move |done| {
            let op = if done == 0 { self } else { Self::Nop };
            op.taking((cycles - done).min(LONGEST))
        })
    }

    /// Its operands, and its text as the assembler has it.
    fn spelled(self) -> (Operands, String) {
        let jump = |condition, address| Operands::JMP { condition, address };
        let shift_in = |source, bit_count| Operands::IN { source, bit_count };
        let out = |destination| Operands::OUT {
            destination,
            bit_count: 32,
        };
        let mov = |destination, op, source| Operands::MOV {
            destination,
            op,
            source,
        };
        let irq = |clear, index| Operands::IRQ {
            clear,
            wait: false,
            index,
            index_mode: IrqIndexMode::DIRECT,
        };
        let wait = |polarity, index| Operands::WAIT {
            polarity,
            source: WaitSource::IRQ,
            index,
            relative: false,
        };
        match self {
            Self::Nop => {
                let nop = mov(MovDestination::Y, MovOperation::None, MovSource::Y);
                (nop, "nop".into())
            }
            Self::SetPins(data) => {
                let destination = SetDestination::PINS;
                let text = format!("set pins, {data:#07b}");
                (Operands::SET { destination, data }, text)
            }
            Self::MovPins { register, reversed } => {
                let (source, name) = REGISTERS[register];
                let (op, sign) = if reversed {
                    (MovOperation::BitReverse, "::")
                } else {
                    (MovOperation::None, "")
                };
                let text = format!("mov pins, {sign}{name}");
                (mov(MovDestination::PINS, op, source), text)
            }
            Self::OutPins => (out(OutDestination::PINS), "out pins, 32".into()),
            Self::OutX => (out(OutDestination::X), "out x, 32".into()),
            Self::OutExec => (out(OutDestination::EXEC), "out exec, 32".into()),
            Self::Jump(to) => (jump(JmpCondition::Always, to), format!("jmp {to}")),
            Self::CountX(to) => (jump(JmpCondition::XDecNonZero, to), format!("jmp x-- {to}")),
            Self::CountY(to) => (jump(JmpCondition::YDecNonZero, to), format!("jmp y-- {to}")),
            Self::InPins(bits) => (shift_in(InSource::PINS, bits), format!("in pins, {bits}")),
            Self::InY => (shift_in(InSource::Y, 32), "in y, 32".into()),
            Self::PullToken => {
                let pull = Operands::PULL {
                    if_empty: false,
                    block: false,
                };
                (pull, "pull noblock".into())
            }
            Self::InvertToX => {
                let invert = mov(MovDestination::X, MovOperation::Invert, MovSource::OSR);
                (invert, "mov x, ~osr".into())
            }
            Self::Pause => (irq(false, PAUSE), format!("irq set {PAUSE}")),
            Self::Resume => (irq(true, PAUSE), format!("irq clear {PAUSE}")),
            Self::AwaitResume => (wait(0, PAUSE), format!("wait 0 irq {PAUSE}")),
            Self::StartRead => (irq(false, READ), format!("irq set {READ}")),
            Self::AwaitRead => (wait(1, READ), format!("wait 1 irq {READ}")),
        }
    }
}

impl Instruction {
    pub fn encode(self) -> u16 {
        let instruction = pio_core::Instruction {
            operands: self.op.spelled().0,
            delay: (self.cycles - 1) as u8,
            side_set: None,
        };
        instruction.encode(SideSet::new(false, 0, false))
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.op.spelled().1)?;
        match self.cycles - 1 {
            0 => Ok(()),
            delay => write!(f, " [{delay}]"),
        }
    }
}
