# A made-up family that uses every key of format 1. Do not edit it.
format: 1
family: Format 1
doc: Every key.
datasheet: None.
channels: [red, green]
adc_bits: 16
clocks:
  mclk: { min: 1 MHz, max: 12 MHz, doc: The master clock. }
serial:
  frame: r a3..a0 d7..d0
  pins: { clock: SCK, data: SDI, latch: SEN, data_out: SDO }
  sample_on: rising
  clock_idle: { value: low, assumed: It is made up. }
  leading_padding: true
  latch: { pulse: high, clocks_during: 2, min_width: 3 mclk }
  read: { answer: next-frame, bus_pin: 7, echoes_writes: true, needs: { control.talk: true } }
  shares_bus: { clock: D2, latch: D1, data: D0, while: { LINE: high }, optional: true }
  startup: [reset, { wait: 1 us }, { write: gain.red, data: 7 }]
  timing:
    { clock_period: 1 mclk, clock_high: 9 ns, clock_low: 9 ns, data_setup: 2 ns, data_hold: 2 ns, select_setup: 2 ns,
      latch_setup: 2 ns, latch_hold: 2 ns, read_delay: 9 ns, bus_release: 9 ns, gate_hold: 1 mclk }
registers:
  control:
    doc: A register.
    address: 0
    reset: 0bx000_0001
    effect: restart-sequence
    fields:
      test: { bits: 7, fixed: 0 }
      go: { bits: 6, self_clearing: true }
      clear: { bits: 5, effect: reset }
      busy: { bits: 4, volatile: true }
      input: { bits: 3..2, values: { both: 0, one: { code: [1, 2], doc: A value. } } }
      auto: { bits: 1 }
      talk: { bits: 0, doc: A field. }
  gain: { address: { red: 1, green: 2 }, reset: unknown, init: 3, width: 6 }
  offset:
    address: { red: 3, green: 4 }
    reset: 0
    locked: { while: { control.auto: true }, message: the loop is on }
    fields: { dac: { bits: 7..0, coding: sign-magnitude }, sign: { bits: 7, overlaps: dac } }
  time: { address: 5, count: 2, stride: 2, reset: 0, volatile: false }
  gains: { address: 6, writes: gain }
  reset: { address: 8, access: command, effect: reset }
  spare: { address: 9, fixed: 0x10, access: write-only }
joined:
  exposure: { fields: [time.1.value, time.0.value], coding: twos-complement, doc: A number. }
output:
  pins: 8
  clock: mclk
  modes:
    mono: { words: [b15..b8, b7..b0], latency: 2.5 mclk, delay: { field: control.auto, step: 1 mclk }, doc: A mode. }
    both: { pins: 16, words: [b15..b0], order: [green, red], idle: 1, words_per_cycle: 1/2, max_clock: 6 MHz, select: { control.input: both } }
sequences:
  programmed: { when: { control.input: one }, lines: [{ pixels: [control.auto, control.talk], length: control.busy, bias: 1 }] }
  fixed: { lines: [[red]] }
rules:
  - { modes: mono, when: { control.auto: true }, require: { control.talk: true }, message: one rule }
  - { forbid: { gain.red: 60..63 }, message: another }
quantities:
  gain: { unit: V/V, doc: A gain., product: [{ field: gain, law: { a: 1, b: 8, c: 0, d: 8 } }] }
  offset: { unit: mV, sum: [{ field: offset.dac, step: 2, offset: 0 }] }
  share: { unit: V/V, term: { field: control.talk, table: [1, 1/2] } }
chain:
  stages: [{ add: offset, tolerance: { min: 0.9, typical: 1, max: 1.1 } }, { multiply: gain }]
  full_scale: 2 V
  noise: { lowest_gain: 1, highest_gain: 4 }
  black_loop: { while: { control.auto: true }, target: time.0.value, pixels: 8, share: share }
coupling:
  clamp_resistance: 50 ohm
  modes:
    cds: { clamp: line, leakage: 20 nA, droop: 0.1 V, error: 1 mV, min: 68 pF }
    cis: { clamp: line, sampling_capacitor: 2 pF, swing: 2 V, droop: 2 mV }
parts:
  full: {}
  same-frame:
    serial:
      leading_padding: false
      latch: { pulse: absent, select: low }
      read: { answer: same-frame, two_way: true, bus_pin: absent, echoes_writes: absent }
  on-bus:
    serial: { read: { answer: pixel-bus, flag: spare.read_back, bus_pin: absent, echoes_writes: absent } }
    registers: { spare: { fixed: absent, reset: 0, fields: { read_back: { bits: 0 } } } }
    output: { modes: { mono: { read_back: [d7..d0] }, both: absent } }
