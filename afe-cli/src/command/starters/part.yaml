# yaml-language-server: $schema=afe.schema.json
#
# Every figure here is made up. Replace each with your datasheet's, and delete what does not apply.
# Where the datasheet is silent, write `{ value: ..., assumed: why }` in place of a value.
format: 1
channels: [red, green, blue]
adc_bits: 16

# The clocks that the board gives the chip. Times below may be counted in them, as in `3 mclk`.
clocks:
  mclk: { max: 12 MHz }

serial:
  # In time order: r is 1 to read, a is the address, d is the data. `a0..a3` sends bit 0 first.
  frame: r a3..a0 d7..d0
  sample_on: rising
  # `select` is held through the frame. Use `pulse` for a pin that is pulsed after it.
  latch: { select: low, min_width: 50 ns }
  # True if only the last bits count. An SPI controller can then pad a frame to whole bytes.
  leading_padding: true
  # Leave this out if the chip cannot be read.
  read: { answer: next-frame }
  timing: { clock_period: 100 ns }

registers:
  config:
    doc: How the input is sampled.
    address: 0
    reset: 0x01 # or `unknown`, with the value to write at start-up as `init`
    fields:
      input: { bits: 2..1, values: { color: 0, red: 1, green: 2, blue: 3 } }
      cds: { bits: 0, doc: Correlated double sampling. }
  gain:
    address: { red: 1, green: 2, blue: 3 }
    reset: 0x00
    fields:
      pga: { bits: 5..0 }
  offset:
    address: { red: 4, green: 5, blue: 6 }
    reset: 0x00
    fields:
      dac: { bits: 7..0, coding: sign-magnitude }

output:
  pins: 8
  clock: mclk
  modes:
    # `words` is one sample in time order, each word from its highest pin.
    color:
      words: [b15..b8, b7..b0]
      order: [red, green, blue]
      latency: 8 mclk
      select: { config.input: color }
    mono:
      words: [b15..b8, b7..b0]
      latency: 8 mclk
      select: { config.input: [red, green, blue] }

# The signals that clock pixels, and their limits by the datasheet's symbols. This gives `afe timing`.
timing:
  signals:
    MCLK: { clock: mclk }
    RSMP: { when: { config.cds: true } }
    VSMP: {}
  marks:
    converted: 1st MCLK rise after VSMP fall
  samples:
    reference: { when: { config.cds: true }, at: RSMP fall + 2 ns }
    video: VSMP fall + 2 ns
  polarity: [{ when: { config.cds: true }, is: negative }, positive]
  bus: { changes: MCLK rise, origin: converted, valid_after: 20 ns }
  limits:
    duty: { width: MCLK, min: 40 % }
    tR: { high: RSMP, min: 20 ns }
    tV: { high: VSMP, min: 20 ns }
    tRV: { from: RSMP fall, to: VSMP rise, min: 0 ns }
    tVR: { from: VSMP fall, to: RSMP rise, min: 0 ns }
    tVM: { from: VSMP fall, to: MCLK rise, steady: none, min: 5 ns }

# Which channel a pixel has, where a pixel is one sample.
sequences:
  red: { when: { config.input: red }, lines: [[red]] }
  green: { when: { config.input: green }, lines: [[green]] }
  blue: { when: { config.input: blue }, lines: [[blue]] }

# What codes mean. These give the driver `set_gain` and `set_offset`.
quantities:
  gain: { unit: V/V, term: { field: gain.pga, offset: 1, step: 5/63 } }
  offset: { unit: mV, term: { field: offset.dac, step: 2 } }

# From input volts to codes. This gives the driver `calibrate`.
chain:
  stages: [{ add: offset }, { multiply: gain }]
  full_scale: 2 V

# A family lists several parts here, each with what differs from the rest of the file.
parts:
  "PART_NAME":
    doc: A three-channel front end.
