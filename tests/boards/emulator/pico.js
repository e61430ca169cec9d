// Runs a flat RP2040 binary in rp2040js, and lets the program that started it be the board.
//
// It prints a line for each event, with the time in system clocks:
//   p TIME LEVELS DRIVEN   the pins change
//   b TIME, or s TIME      the PIO, or the processor, reads the pins; it waits for their levels
//   u TIME HEX             the serial port on USB, or the UART, sends this; it waits for a line to send back
import fs from 'node:fs';
import { ConsoleLogger, LogLevel, Simulator, USBCDC } from 'rp2040js';

const [binary, systemHz] = process.argv.slice(2);
const CYCLE_NS = 1e9 / Number(systemHz);
// A host takes 19 packets in a millisecond at best. This one takes 10.
const PACKET_NS = 100_000;
const OUT_EXEC = 0x60e0;
const SEV = 0xbf40;
const AVAILABLE = 1 << 10;
const CHAN_ABORT = 0x444;
const WAITS_FOR_FLAG = 4;

const { rp2040: chip, clock } = new Simulator();
const pio = chip.pio[0];
chip.logger = new ConsoleLogger(LogLevel.Error);
let cycle = 0;

let unsent = '';
const reply = Buffer.alloc(256);
function ask(kind, more = '') {
  let bytes = Buffer.from(`${unsent}${kind} ${cycle} ${more}\n`);
  while (bytes.length > 0) bytes = bytes.subarray(fs.writeSync(1, bytes));
  unsent = '';
  const length = fs.readSync(0, reply);
  if (length === 0) process.exit(0);
  return reply.toString('latin1', 0, length);
}

let levels = 0;
let driven = 0;
let hasChanged = false;
for (const pin of chip.gpio) {
  pin.addListener(() => {
    const bit = 1 << pin.index;
    levels = pin.outputEnable && pin.outputValue ? levels | bit : levels & ~bit;
    driven = pin.outputEnable ? driven | bit : driven & ~bit;
    hasChanged = true;
  });
}

function tellPins() {
  if (hasChanged) unsent += `p ${cycle} ${levels} ${driven}\n`;
  hasChanged = false;
}

let isInPio = false;
Object.defineProperty(chip, 'gpioValues', {
  get() {
    if (isInPio && pio.inputSyncBypass === 0) throw new Error('the synchronisers are not modelled');
    const enabled = chip.gpio.reduce((bits, pin) => bits | (pin.inputEnable << pin.index), 0);
    return Number(ask(isInPio ? 'b' : 's')) & enabled;
  },
});

// rp2040js runs state machines by a timer, with no delays and no divider. They are stepped here as
// the datasheet has it: a delay follows the end of a stall, `out exec` takes two cycles, and a flag
// is seen in the cycle after it is set.
pio.run = () => {};
for (const machine of pio.machines) {
  const checkWait = machine.checkWait.bind(machine);
  machine.checkWait = () => machine.waitType === WAITS_FOR_FLAG || checkWait();
  machine.rest = 0;
  machine.hasFetched = false;
  machine.oneCycle = () => {
    if (machine.rest > 0) {
      machine.rest--;
      return;
    }
    const isExec = pio.instructions[machine.pc] === OUT_EXEC;
    if (isExec && !machine.hasFetched) {
      machine.hasFetched = true;
      return;
    }
    machine.hasFetched = false;
    const before = machine.cycles;
    if (!machine.waiting) {
      machine.step();
      machine.rest = machine.cycles - before - (isExec ? 2 : 1);
    }
    if (machine.waiting) {
      checkWait();
      machine.rest = machine.waiting ? 0 : machine.waitDelay;
    }
  };
  const restart = machine.restart.bind(machine);
  machine.restart = () => {
    machine.rest = 0;
    restart();
  };
}

function stepPio() {
  isInPio = true;
  for (const machine of pio.machines) if (machine.enabled) machine.oneCycle();
  isInPio = false;
  pio.checkChangedPins();
  tellPins();
}

// Its aborts end at once, but it has no register to say so.
const readDma = chip.dma.readUint32.bind(chip.dma);
chip.dma.readUint32 = (offset) => (offset === CHAN_ABORT ? 0 : readDma(offset));

const usb = chip.usbCtrl;
const serial = new USBCDC(usb);
// Opening the port sets DTR. rp2040js asks the device for that, where the standard has the interface.
serial.cdcSetControlLineState = () => {
  usb.sendSetupPacket(Uint8Array.of(0x21, 0x22, 3, 0, 0, 0, 0, 0));
  serial.initialized = true;
};
serial.onSerialData = (bytes) => {
  const text = ask('u', Buffer.from(bytes).toString('hex'));
  if (text.length > 1) for (const char of text) serial.txFIFO.push(char.charCodeAt(0));
  if (text.length > 1) serial.sendSerialByte(10);
};
// rp2040js hands a buffer back to the processor at once. Those of the serial port stay with the
// controller here: until the host has had time to take a packet, or has sent one.
const bufferControl = (endpoint, isOut) => 0x80 + 8 * endpoint + (isOut ? 4 : 0);
function setAvailable(offset, isAvailable) {
  const rest = chip.usbDPRAMView.getUint32(offset, true) & ~AVAILABLE;
  chip.usbDPRAMView.setUint32(offset, isAvailable ? rest | AVAILABLE : rest, true);
}
const takeBuffer = usb.DPRAMUpdated.bind(usb);
usb.DPRAMUpdated = (offset, value) => {
  if (offset === bufferControl(serial.inEndpoint, false) && value & AVAILABLE) {
    clock.createAlarm(() => takeBuffer(offset, value)).schedule(PACKET_NS);
    return;
  }
  takeBuffer(offset, value);
  if (offset === bufferControl(serial.outEndpoint, true)) setAvailable(offset, value & AVAILABLE);
};
const finishRead = usb.finishRead.bind(usb);
usb.finishRead = (endpoint, bytes) => {
  setAvailable(bufferControl(endpoint, true), false);
  finishRead(endpoint, bytes);
};

// What goes to the UART is passed on four bytes at a time, and gets no reply.
let fromUart = [];
chip.uart[0].onByte = (byte) => {
  if (fromUart.push(byte) < 4) return;
  ask('u', Buffer.from(fromUart).toString('hex'));
  fromUart = [];
};

// There is no boot ROM, so it starts from the vector table that follows the second-stage loader.
const VECTORS = 0x10000100;
chip.flash.set(fs.readFileSync(binary));
chip.core.VTOR = VECTORS;
chip.core.SP = chip.readUint32(VECTORS);
chip.core.PC = chip.readUint32(VECTORS + 4) & ~1;

/** Runs one instruction, and returns its cycles. rp2040js lets `sev` pass with no event. */
function execute() {
  if (chip.readUint16(chip.core.PC) === SEV) chip.core.eventRegistered = true;
  return chip.core.executeInstruction();
}

let nextStep = 0;
for (;;) {
  const until = chip.core.waiting ? Math.max(nextStep, cycle + 1) : cycle + execute();
  tellPins();
  const start = cycle;
  while (nextStep <= until) {
    cycle = nextStep;
    stepPio();
    nextStep += pio.machines[0].clockDivInt;
  }
  cycle = until;
  clock.tick((until - start) * CYCLE_NS);
  if (cycle > 3 * systemHz) throw new Error('three seconds have passed');
  if (unsent.length > 60_000) ask('s');
}
