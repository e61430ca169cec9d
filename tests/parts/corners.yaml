# Made-up parts with joined values out of address order, rules that a mode brings on, and selects
# that need time.
format: 1
channels: [only]
adc_bits: 8
serial:
  frame: a7..a0 d7..d0
  sample_on: rising
  latch: { select: low }
  timing: { clock_period: 100 ns, select_setup: 200 ns, latch_setup: 120 ns }
registers:
  setup:
    address: 0
    reset: 0x09
    fields:
      bias: { bits: 7..6, values: { low: 0, high: 2 } }
      speed: { bits: 5..4, values: { slow: 0, fast: 3 } }
      filter: { bits: 3..2, values: { narrow: 2, wide: 3 } }
      turbo: { bits: 1 }
      cds: { bits: 0 }
  gain_low: { address: 1, reset: 0 }
  gain_high: { address: 2, reset: 0, fields: { spare: { bits: 7 }, top: { bits: 1..0 } } }
  offset: { address: 3, reset: 0 }
joined:
  code: { fields: [gain_high.top, gain_low.value] }
output:
  pins: 8
  modes:
    plain: { words: [b7..b0] }
    quick: { words: [b7..b0], select: { setup.turbo: true } }
rules:
  - { modes: quick, when: { setup.speed: fast }, require: { setup.bias: high }, message: speed needs bias }
  - { when: { setup.turbo: true }, require: { setup.speed: fast }, message: turbo needs speed }
  - { modes: quick, when: { setup.cds: true }, forbid: { setup.filter: narrow }, message: too narrow }
quantities:
  gain: { unit: V/V, term: { field: code, offset: 1, step: 0.01 } }
  offset: { unit: mV, term: { field: offset, step: 1 } }
chain:
  stages: [{ add: offset }, { multiply: gain }]
  full_scale: 2 V
parts:
  corner: {}
  corner-high: { serial: { latch: { select: high } } }
  corner-late: { serial: { clock_idle: high } }
  corner-slow: { serial: { timing: { select_setup: 20 us } } }
  corner-untimed: { serial: { timing: absent } }
