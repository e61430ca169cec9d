# yaml-language-server: $schema=schema.json
format: 1
datasheet: National Semiconductor LM9823 (SNOS941)
channels: [red, green, blue]
adc_bits: 16

clocks:
  mclk: { max: 12 MHz, doc: The master clock. It must run while the serial port is used. }

serial:
  frame: r a3..a0 d7..d0
  pins: { clock: SCLK, data: SDI, latch: SEN, data_out: SDO }
  sample_on: rising
  clock_idle:
    value: high
    assumed: >-
      Answers come out on the first eight falling edges, so they line up with the first eight
      rising edges only if the clock idles high.
  leading_padding: true
  latch: { select: low, min_width: 3 mclk }
  read: { answer: next-frame }
  timing:
    clock_period: 1 mclk
    data_setup: 1 ns
    data_hold: 3 ns
    read_delay: { value: 20 ns, assumed: "The one limit is taken to hold at 3.3 V, where 19 ns is typical." }

registers:
  sample_mode:
    doc: Sampling, clamping, the output drivers and standby.
    address: 0
    reset: 0x62
    fields:
      slew:
        doc: How fast the data pins switch.
        bits: 7
        values: { normal: 0, reduced: 1 }
      output_edge:
        doc: The edge of MCLK on which the data pins change (DOE).
        bits: 6
        values:
          falling: { code: 0, doc: Gives the least noise. }
          rising: 1
      cds:
        # Section 3.0 has this bit the other way round; table 2 and the reset value agree on this.
        doc: Correlated double sampling.
        bits: 5
        values: { disabled: 0, enabled: 1 }
      polarity:
        doc: The way the signal moves with light. It also picks the clamp level.
        bits: 4
        values:
          negative: { code: 0, doc: As from a CCD. Clamps to the upper reference. }
          positive: { code: 1, doc: As from most CIS. Clamps to the lower reference. }
      clamp:
        doc: When in a pixel the clamp closes (SMPCL).
        bits: 3
        values:
          before-reference: { code: 0, doc: For the MCLK before the reference sample. }
          after-reference: { code: 1, doc: From the reference sample to the signal sample. }
      cdsref:
        doc: How long after a signal sample the next reference sample comes.
        bits: 2..1
        values: { mclk1: 0, mclk2: 1, mclk3: 2, mclk4: 3 }
      power_down: { bits: 0, doc: Standby. The serial port still works. }

  offset:
    doc: The offset that is added between the boost stage and the PGA.
    address: { red: 1, green: 2, blue: 3 }
    reset: 0x00
    fields:
      dac: { bits: 5..0, coding: sign-magnitude, doc: Steps of 9.75 mV. }

  gain:
    doc: The two gain stages.
    address: { red: 4, green: 5, blue: 6 }
    reset: 0x00
    fields:
      boost: { bits: 5, values: { x1: 0, x3: 1 }, doc: Coarse gain ahead of the offset. }
      pga: { bits: 4..0, doc: Fine gain from 0.93 to 3. }

  color_mode:
    doc: Three channels, or one.
    address: 7
    reset: 0x00
    fields:
      input:
        doc: The inputs that are converted.
        bits: 1..0
        values: { color: 0, red: 1, green: 2, blue: 3 }

  test0: { address: 8, reset: 0x00, fixed: 0x00, doc: For the factory's tests. }
  test1: { address: 9, reset: 0x10, fixed: 0x10, doc: For the factory's tests. }
  test2: { address: 10, reset: 0x00, fixed: 0x00, doc: For the factory's tests. }

# The number in a mode's name is the MCLK cycles between VSMP pulses.
output:
  pins: 8
  clock: mclk
  modes:
    color6: &color
      doc: Three channels in 6 MCLK.
      words: [b15..b8, b7..b0]
      order:
        value: [red, green, blue]
        assumed: The timing figures were not at hand. The WM8199 has this order.
      latency: unknown
      select: { color_mode.input: color }
    color8:
      <<: *color
      doc: Three channels in 8 MCLK.
      idle: { value: 2, assumed: &idle "The idle words come last, as on the WM8199." }
    mono2: &mono
      doc: One channel in 2 MCLK.
      words: [b15..b8, b7..b0]
      latency: unknown
      select: { color_mode.input: [red, green, blue] }
    mono3:
      <<: *mono
      doc: One channel in 3 MCLK.
      words:
        value: [b15..b8, b15..b8, b7..b0]
        assumed: The high byte lasts two cycles, as on the WM8199.
    mono6: { <<: *mono, doc: One channel in 6 MCLK., idle: { value: 4, assumed: *idle } }
    mono8: { <<: *mono, doc: One channel in 8 MCLK., idle: { value: 6, assumed: *idle } }

timing: # the AC table, the pin descriptions and section 10
  signals:
    MCLK: { clock: mclk }
    VSMP: { doc: High for one rise of MCLK in each pixel. }
    CLMP: { during: black, doc: Clamps the inputs in the next pixel. }
  marks:
    found: 1st MCLK rise after VSMP rise
    signal: 1st MCLK rise after found
    reference: { is: 1st MCLK rise after signal, plus: sample_mode.cdsref }
  samples:
    reference: { when: { sample_mode.cds: enabled }, at: reference }
    video: signal
  polarity: [{ when: { sample_mode.polarity: negative }, is: negative }, positive]
  bus:
    - when: { sample_mode.output_edge: falling }
      changes: MCLK fall
      origin: signal
      valid_after: &delay { value: 25 ns, assumed: The limit for 5 V is taken to hold at 3.3 V too. }
    - { changes: MCLK rise, origin: signal, valid_after: *delay }
  lead_in: 3 mclk
  limits:
    fMCLK: { rate: MCLK, max: 12 MHz }
    duty: { width: MCLK, min: 40 % }
    tVSU: { from: VSMP edge, to: MCLK rise, min: 1 ns }
    tVH: { from: MCLK rise, to: VSMP edge, steady: none, min: 3 ns }
    one-cycle: [{ from: VSMP rise, to: found, min: 0 ns }, { from: VSMP fall, to: signal, min: 0 ns }]
    tCSU: { from: CLMP edge, to: found, min: 1 ns }
    tCH: { from: found, to: CLMP edge, min: 3 ns }
  cautions:
    - when: { sample_mode.output_edge: rising }
      message: there is less noise with sample_mode.output_edge=falling (section 9.2)

sequences:
  red: { when: { color_mode.input: red }, lines: [[red]] }
  green: { when: { color_mode.input: green }, lines: [[green]] }
  blue: { when: { color_mode.input: blue }, lines: [[blue]] }

rules: # section 9.6
  - modes: mono2
    require: { sample_mode.cdsref: mclk1 }
    message: with 2 MCLK a pixel, the reference must be sampled 1 MCLK after the signal
  - modes: mono3
    require: { sample_mode.cdsref: [mclk1, mclk2] }
    message: with 3 MCLK a pixel, the reference must be sampled 1 or 2 MCLK after the signal

power_down:
  - while: { sample_mode.power_down: true }

quantities:
  gain:
    doc: The gain of both stages together.
    unit: V/V
    product:
      - { field: gain.boost, table: [1, 3] }
      - { field: gain.pga, offset: 0.933, step: 0.0667 }
  offset:
    doc: The offset at the input of the PGA.
    unit: mV
    term: { field: offset.dac, step: 9.75 }

# Equation 4, with the CCD figure for the first offset. Internal offsets are printed in 12-bit
# codes, so each is divided by the typical 2107 such codes a volt. The DAC's tolerance runs from its
# smallest range to its largest step. The last stage is the measured codes a volt, which holds the
# PGA's error.
chain:
  stages:
    - add: { min: -61/2107 V, typical: 17.3/2107 V, max: 94/2107 V }
    - { multiply: gain.boost, tolerance: { min: 2.86/3, max: 3.08/3 } }
    - { add: offset, tolerance: { min: 570/637, typical: 18.9/20.54, max: 24/20.54 } }
    - add: { min: -124/2107 V, typical: -40/2107 V, max: 44/2107 V }
    - multiply: gain.pga
    - add: { min: -130/2107 V, typical: -38/2107 V, max: 55/2107 V }
    - multiply: { min: 1934/2048, typical: 2107/2048, max: 2281/2048 }
  full_scale: 2 V

coupling:
  clamp_resistance: 50 ohm
  modes:
    cds:
      when: { sample_mode.cds: enabled }
      clamp: line
      leakage: 25 nA
      droop: 0.1 V
      widths: &widths # section 9.5
        - { when: { sample_mode.clamp: before-reference }, closed: 1 mclk }
        # From the reference sample to the signal sample.
        - { when: { sample_mode.cdsref: mclk1 }, open: 1 mclk }
        - { when: { sample_mode.cdsref: mclk2 }, open: 2 mclk }
        - { when: { sample_mode.cdsref: mclk3 }, open: 3 mclk }
        - { when: { sample_mode.cdsref: mclk4 }, open: 4 mclk }
    cis:
      when: { sample_mode.cds: disabled }
      clamp: line
      sampling_capacitor: 2 pF
      swing: 2 V
      droop: 2 mV
      widths: *widths

parts:
  lm9823:
    doc: A 16-bit, three-channel front end for colour scanners.
