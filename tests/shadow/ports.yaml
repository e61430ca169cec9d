# Made-up parts, one for each latch style, polarity, padding and way of sharing pins: none, by a
# gate, by a gate with the latch too, and by the select. Clock edges, clocks after the latch, bursts and
# ways of reading are spread over them. Every address does something, so no stray frame is harmless.
format: 1
channels: [only]
adc_bits: 8
serial:
  timing: { clock_period: 100 ns }
  startup: [{ settings: [control, offset] }, control.go, { settings: [...] }, strobe]
registers:
  control:
    address: 0
    width: 8
    reset: 0
    fields:
      read_back: { bits: 7 }
      fast: { bits: 4 }
      restart: { bits: 3, effect: reset }
      go: { bits: 2, self_clearing: true }
      down: { bits: 1 }
      auto: { bits: 0 }
  gain_low: { address: 1, reset: 0, width: 4 }
  gain_high: { address: 2, reset: 0, width: 4 }
  offset: { address: 3, reset: 0, width: 8, locked: { while: { control.auto: true }, message: the loop is on } }
  level: { address: 4, count: 2, reset: 0, width: 8 }
  levels: { address: 6, writes: level }
  strobe: { address: 7, access: command }
joined:
  code: { fields: [gain_high, gain_low] }
power_down:
  - { while: { control.down: true }, wake: 50 us }
output:
  pins: 8
  modes:
    fast: { words: [b7..b0], select: { control.fast: true } }
quantities:
  gain: { unit: V/V, term: { field: code, offset: 1, step: 0.01 } }
  offset: { unit: mV, term: { field: offset, step: 1 } }
chain:
  stages: [{ add: offset }, { multiply: gain }]
  full_scale: 2 V
parts:
  select-low-exact-own:
    serial:
      <<:
        - &mode1 { sample_on: falling, clock_idle: low }
        - &exact { frame: w a2..a0 d11..d0 }
        - &two-way { read: { answer: same-frame, two_way: true } }
      bursts: whole
      latch: { select: low }
  select-low-exact-gate:
    serial:
      <<:
        - &mode2 { sample_on: falling, clock_idle: high }
        - *exact
        - &same { read: { answer: same-frame } }
        - &gate-high { shares_bus: { clock: D2, data: D0, while: { LINE: high }, optional: true } }
      latch: { select: low, clocks_during: 2 }
  select-low-exact-latch:
    serial:
      <<:
        - &mode3 { sample_on: rising, clock_idle: high }
        - *exact
        - &next { read: { answer: next-frame } }
        - &latch-high { shares_bus: { clock: D2, latch: D1, data: D0, while: { LINE: high }, optional: true } }
      latch: { select: low }
  select-low-exact-select:
    serial:
      <<:
        - *mode1
        - *exact
        - &by-select { shares_bus: { clock: D2, data: D0, while: select, optional: true }, read: { answer: pixel-bus, flag: control.read_back } }
      latch: { select: low }
    output: { modes: { fast: { read_back: [d11..d4, d3..d0 x x x x] } } }
  select-low-padded-own:
    serial:
      <<:
        - *mode2
        - &padded { frame: w a2..a0 d7..d0, leading_padding: true }
        - *next
      latch: { select: low, clocks_during: 2 }
  select-low-padded-gate:
    serial: { <<: [*mode3, *padded, *next, *gate-high], latch: { select: low } }
  select-low-padded-latch:
    serial:
      <<:
        - &mode0 { sample_on: rising, clock_idle: low }
        - *padded
        - *next
        - *latch-high
      latch: { select: low, clocks_during: 2 }
  select-low-padded-select:
    serial: { <<: [*mode2, *padded, *by-select], latch: { select: low } }
    output: { modes: { fast: { read_back: [d7..d0] } } }
  select-high-exact-own:
    serial: { <<: [*mode3, *exact, *two-way], latch: { select: high, clocks_during: 2 } }
  select-high-exact-gate:
    serial: { <<: [*mode0, *exact, *same, *gate-high], bursts: whole, latch: { select: high } }
  select-high-exact-latch:
    serial: { <<: [*mode1, *exact, *next, *latch-high], latch: { select: high, clocks_during: 2 } }
  select-high-exact-select:
    serial: { <<: [*mode3, *exact, *by-select], latch: { select: high } }
    output: { modes: { fast: { read_back: [d11..d4, d3..d0 x x x x] } } }
  select-high-padded-own:
    serial: { <<: [*mode0, *padded, *next], latch: { select: high } }
  select-high-padded-gate:
    serial: { <<: [*mode1, *padded, *next, *gate-high], latch: { select: high, clocks_during: 2 } }
  select-high-padded-latch:
    serial: { <<: [*mode2, *padded, *next, *latch-high], latch: { select: high } }
  select-high-padded-select:
    serial: { <<: [*mode0, *padded, *by-select], latch: { select: high } }
    output: { modes: { fast: { read_back: [d7..d0] } } }
  pulse-low-exact-own:
    serial: { <<: [*mode1, *exact, *two-way], latch: { pulse: low } }
  pulse-low-exact-gate:
    serial: { <<: [*mode2, *exact, *same, *gate-high], latch: { pulse: low, clocks_during: 2 } }
  pulse-low-exact-latch:
    serial: { <<: [*mode3, *exact, *next, *latch-high], latch: { pulse: low } }
  pulse-low-padded-own:
    serial: { <<: [*mode1, *padded, *next], latch: { pulse: low, clocks_during: 2 } }
  pulse-low-padded-gate:
    serial:
      <<:
        - *mode2
        - *padded
        - *next
        - &gate-low { shares_bus: { clock: D2, data: D0, while: { LINE: low }, optional: true } }
      latch: { pulse: low }
  pulse-low-padded-latch:
    serial: { <<: [*mode3, *padded, *next, *latch-high], latch: { pulse: low, clocks_during: 2 } }
  pulse-high-exact-own:
    serial: { <<: [*mode0, *exact, *two-way], bursts: whole, latch: { pulse: high, clocks_during: 2 } }
  pulse-high-exact-gate:
    serial: { <<: [*mode2, *exact, *same, *gate-low], latch: { pulse: high } }
  pulse-high-exact-latch:
    serial:
      <<:
        - *mode3
        - *exact
        - *next
        - &latch-low { shares_bus: { clock: D2, latch: D1, data: D0, while: { LINE: low }, optional: true } }
      latch: { pulse: high, clocks_during: 2 }
  pulse-high-padded-own:
    serial: { <<: [*mode0, *padded, *next], latch: { pulse: high } }
  pulse-high-padded-gate:
    serial: { <<: [*mode1, *padded, *next, *gate-high], latch: { pulse: high, clocks_during: 2 } }
  pulse-high-padded-latch:
    serial: { <<: [*mode3, *padded, *next, *latch-low], latch: { pulse: high } }
