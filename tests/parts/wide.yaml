# A made-up part with 32-bit registers, four channels and an 18-bit converter, of which the top 16
# bits are decoded.
format: 1
channels: [a, b, c, d]
adc_bits: 16
serial:
  frame: w a6..a0 d31..d0
  sample_on: rising
  latch: { select: low, min_width: 100 ns }
  read: { answer: same-frame }
  timing: { clock_period: 50 ns, select_setup: 100 ns, latch_setup: 100 ns, read_delay: 10 ns }
registers:
  counter: { address: 0x7F, reset: 0xDEAD_BEEF }
  position:
    address: 0x10
    reset: 0
    fields:
      steps: { bits: 31..0, coding: sign-magnitude }
  status:
    address: 0x11
    reset: 0
    fields:
      busy: { bits: 31, volatile: true }
      mask: { bits: 15..0 }
      low: { bits: 7..0, coding: offset-binary, overlaps: mask }
  gains:
    address: 0x12
    reset: 0
    fields: { a: { bits: 7..0 }, b: { bits: 15..8 }, c: { bits: 23..16 }, d: { bits: 31..24 } }
  id: { address: 0, access: read-only, reset: 0x1234_5678 }
  key: { address: 1, access: write-only, reset: 0 }
  pulse:
    address: 2
    access: command
    fields:
      length: { bits: 19..0 }
quantities:
  gain: { unit: dB, term: { field: { a: gains.a, b: gains.b, c: gains.c, d: gains.d }, offset: -6, step: 0.1 } }
output:
  pins: 9
  modes:
    quad: { words: [b15..b7, x, b6..b0 x x], order: [d, a, c, b], idle: 1, latency: 5 words }
    mirrored: { pins: 16, words: [b0..b15] }
parts:
  wide: {}
