# Made-up parts with only a gain, in two units, and with only an offset. Their latency is a table,
# and one has sixteen channels.
format: 1
channels: [mono]
adc_bits: 12
serial:
  frame: a3..a0 d11..d0
  sample_on: rising
  latch: { select: low }
  timing: { clock_period: 100 ns }
registers:
  gain: { address: 1, reset: 0, fields: { double: { bits: 10 }, vga: { bits: 9..0 } } }
  level: { address: 2, reset: 0, fields: { dac: { bits: 7..0, coding: twos-complement } } }
  pipe: { address: 3, reset: 0, fields: { speed: { bits: 1..0, values: { slow: 0, fast: [2, 3] } } } }
output:
  pins: 12
  modes:
    plain:
      words: [b11..b0]
      delay: { field: pipe.speed, table: { slow: 7 words, fast: 9.5 words } }
parts:
  only-gain:
    quantities:
      gain:
        unit: dB
        sum:
          - { field: gain.vga, offset: -6, step: 0.035 }
          - { field: gain.double, unit: V/V, table: [1, 2] }
    chain:
      stages: [{ add: { min: -9 mV, max: 9 mV } }, { multiply: gain, tolerance: { min: 0.9, max: 1.1 } }]
      full_scale: 2 V
  only-offset:
    quantities:
      offset: { unit: mV, term: { field: level.dac, step: 1 } }
    chain:
      stages: [{ add: { min: -9 mV, max: 9 mV } }, { add: offset }]
      full_scale: 2 V
  sixteen:
    channels: [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p]
    output:
      modes:
        plain: { order: [p, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o] }
