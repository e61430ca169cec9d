# Made-up parts that send their lowest bit first and have no pixel bus.
format: 1
clocks:
  ref: { max: 10 MHz }
serial:
  frame: a0..a3 d0..d11
  sample_on: falling
  latch: { pulse: low, min_width: 2 ref }
  timing: { clock_period: 200 ns, latch_setup: 20 ns }
  startup: [control.restart, { wait: 300 ref }, { write: trim, data: 0x800 }, { wait: 1 ms }]
registers:
  control:
    address: 0
    reset: 0x410
    fields:
      reserved: { bits: 11..10 }
      restart: { bits: 9, effect: reset }
      measure: { bits: 8, self_clearing: true }
      reserved: { bits: 7..5 }
      rate: { bits: 4..3, values: { slow: 0, normal: 2, fast: 3 } }
      run: { bits: 0 }
  trim:
    address: 1
    reset: 0x800
    fields:
      level: { bits: 11..0, coding: offset-binary }
  skew:
    address: 2
    reset: 0
    fields:
      early: { bits: 11..4, coding: twos-complement }
      late: { bits: 3..0, coding: twos-complement }
  delay_high: { address: 3, width: 6, reset: 0 }
  delay_low: { address: 4, reset: 0 }
  table: { address: 8, count: 4, stride: 2, reset: unknown, init: 0x123 }
joined:
  delay: { fields: [delay_high, delay_low], coding: twos-complement }
quantities:
  bias: { unit: mV, term: { field: delay, step: -1/100 } }
rules:
  - { forbid: { control.rate: fast, skew.early: -128..-100 }, message: too early to be fast }
parts:
  backward: {}
  backward-odd:
    serial:
      frame: a0..a3 r d0..d11 1
      leading_padding: true
      read: { answer: next-frame }
      latch: { pulse: absent, select: high }
