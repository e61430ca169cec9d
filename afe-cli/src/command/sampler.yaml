# A part that has next to no limits. `afe check` solves a sensor with it.
format: 1
channels: [only]
adc_bits: 8
serial: { frame: a0 d7..d0, sample_on: rising, latch: { select: low } }
registers: { setup: { address: 0, reset: 0 } }
output: { pins: 8, modes: { plain: { words: [b7..b0], latency: unknown } } }
timing:
  signals: { TAKE: {} }
  samples: { video: TAKE fall }
parts: { sampler: {} }
