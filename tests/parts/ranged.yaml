# A made-up part with four channels in two lanes, a gain in two registers whose law depends on a
# range bit, and timers of 40 and 64 bits.
format: 1
channels: [a, b, c, d]
adc_bits: 12
serial:
  frame: a7..a0 d23..d0
  sample_on: rising
  latch: { select: low }
  timing: { clock_period: 100 ns }
registers:
  fine: { address: { a: 0, b: 1, c: 2, d: 3 }, reset: 0, width: 2 }
  coarse:
    address: { a: 4, b: 5, c: 6, d: 7 }
    reset: 0
    fields: { range: { bits: 7, values: { low: 0, high: 1 } }, top: { bits: 3..0 } }
  level: { address: { a: 8, b: 9, c: 10, d: 11 }, reset: 0, fields: { dac: { bits: 7..0, coding: twos-complement } } }
  time: { address: 12, count: 3, reset: 0, fields: { high: { bits: 23..16 }, low: { bits: 15..0 } } }
joined:
  code: { fields: [coarse.top, fine] }
  skew: { fields: [time.0.low, time.1.high, time.1.low], coding: twos-complement }
  epoch: { fields: [time.0.low, time.1.high, time.1.low, time.2.high, time.2.low] }
output:
  pins: 16
  modes:
    bytes: { lanes: 2, words: [b11..b4, b3..b0 x x x x], order: [b, a, d, c], latency: 0 words }
    nibbles: { lanes: 4, words: [b11..b8, b7..b4, b3..b0], order: [a, b, c, d], latency: 0 words }
quantities:
  gain:
    unit: V/V
    term:
      field: code
      by: coarse.range
      cases: { low: { offset: 1, step: 0.02 }, high: { law: { b: 200, c: -1, d: 88 } } }
  offset: { unit: mV, term: { field: level.dac, step: 1 } }
chain:
  stages: [{ add: offset }, { multiply: gain }]
  full_scale: 2 V
parts:
  ranged: {}
