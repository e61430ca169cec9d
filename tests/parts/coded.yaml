# A made-up part for a wide contact sensor, whose output codes are chosen by fields.
format: 1
channels: [a, b, c, d]
adc_bits: 8
clocks:
  clk: { max: 20 MHz }
serial:
  frame: a7..a0 d7..d0
  sample_on: rising
  latch: { select: low }
  timing: { clock_period: 100 ns }
registers:
  out:
    address: 0
    reset: 0
    fields:
      short: { bits: 3 }
      invert: { bits: 2 }
      code: { bits: 1..0, values: { binary: 0, gray: 1, signed: 2 } }
  level: { address: { a: 1, b: 2, c: 3, d: 4 }, reset: 0 }
output:
  pins: 8
  clock: clk
  modes:
    binary: &all
      words: [b7..b0]
      order: [b, a, c, d]
      segments: true
      latency: 4 clk
      select: &plain { out.code: binary, out.invert: false, out.short: false }
    gray: { <<: *all, coding: gray, select: { <<: *plain, out.code: gray } }
    signed: { <<: *all, coding: twos-complement, select: { <<: *plain, out.code: signed } }
    inverted: { <<: *all, coding: inverted, select: { <<: *plain, out.invert: true } }
    gray-inverted: &both { <<: *all, coding: [gray, inverted], select: &two { <<: *plain, out.code: gray, out.invert: true } }
    short: { <<: *both, words: [x x b7..b2], select: { <<: *two, out.short: true } }
timing:
  signals:
    CLK: { clock: clk }
    SMP: { doc: Samples the inputs. }
  marks:
    taken: 1st CLK rise after SMP fall
  samples:
    video: { at: SMP fall }
  polarity: positive
  bus: { changes: CLK rise, origin: taken, valid_after: 10 ns }
  limits:
    t1: { period: CLK, min: 50 ns }
    t2: { high: SMP, min: 10 ns }
    t3: { from: SMP fall, to: taken, min: 5 ns }
quantities:
  offset: { unit: mV, term: { field: level, offset: 100, step: 1 } }
chain:
  stages: [{ add: offset }]
  full_scale: 2 V
parts:
  coded: {}
