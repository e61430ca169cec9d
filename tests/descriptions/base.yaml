format: 1
channels: [red, green]
adc_bits: 12
clocks: { mclk: { max: 24 MHz } }
serial:
  frame: a2..a0 d7..d0
  sample_on: rising
  latch: { select: low, min_width: 50 us }
registers:
  config:
    address: 0
    reset: 0x62
    fields:
      mode: { bits: 6..5, values: { slow: 0, fast: 3 } }
      level: { bits: 4..0 }
  gain:
    address: { red: 1, green: 2 }
    reset: 0
    fields:
      pga: { bits: 5..0 }
output:
  pins: 6
  modes:
    both: { words: [b11..b6, b5..b0], order: [red, green], latency: 4 mclk }
quantities:
  gain: { unit: V/V, term: { field: gain.pga, offset: 1, step: 0.1 } }
  offset: { unit: mV, term: { field: config.level, step: -2 } }
parts:
  base: {}
