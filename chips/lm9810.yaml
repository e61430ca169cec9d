# yaml-language-server: $schema=schema.json
format: 1
family: LM9810/LM9820
datasheet: National Semiconductor LM9810/LM9820 (DS100943)
channels: [red, green, blue]

clocks:
  mclk: { max: 24 MHz, doc: The master clock. }
  sampclk: { max: 6 MHz, min_period: 4 mclk, doc: The pixel clock. }

serial:
  frame: a2..a0 d5..d0
  pins: { clock: SCLK, data: SDI, latch: Latch }
  sample_on: rising
  leading_padding: true
  # Section 1.1 asks for three serial clocks and the AC table for three MCLK: do both.
  latch: { pulse: high, clocks_during: 3, min_width: 3 mclk }
  shares_bus: { clock: D2, latch: D1, data: D0, while: { NewLine: high }, starts_line: true }
  timing:
    clock_period: 1 mclk
    data_hold: 3 ns
    latch_setup: 3 ns
    latch_hold: 3 ns
    gate_hold: 3 sampclk
    bus_release:
      value: 1 sampclk
      assumed: The datasheet does not say how soon after NewLine rises the outputs let go.

# The datasheet gives no reset values. Each `init` is our choice: a CCD, no offset, unity gain.
registers:
  sampler:
    doc: How the input is sampled, and the colour sequence. A write restarts the sequence.
    address: 0
    reset: unknown
    init: 0x00
    effect: restart-sequence
    fields:
      cds:
        doc: Correlated double sampling. Note that 0 turns it on.
        bits: 5
        values: { enabled: 0, disabled: 1 }
      polarity:
        doc: The way the signal moves with light. It also picks the clamp level.
        bits: 4
        values:
          negative: { code: 0, doc: As from a CCD. Clamps to the upper reference. }
          positive: { code: 1, doc: As from most CIS. Clamps to the lower reference. }
      color_mode:
        doc: Which input is sampled, and whose gain and offset each pixel gets.
        bits: 2..0
        values:
          line-rate: { code: 0b000, doc: "A red, a green and a blue line, each from its own input." }
          single-input: { code: 0b001, doc: "Red, green and blue pixels in turn, on the blue input." }
          mono-red: 0b011
          mono-green: 0b100
          mono-blue: 0b101
          bayer: { code: 0b110, doc: A Bayer mosaic on the blue input. }
          green-stripe: { code: 0b111, doc: A green-stripe mosaic on the blue input. }

  offset:
    doc: The offset that is added between the boost stage and the PGA.
    address: { red: 1, green: 2, blue: 3 }
    reset: unknown
    init: 0x00
    fields:
      dac: { bits: 5..0, coding: sign-magnitude, doc: Steps of 9.75 mV. }

  gain:
    doc: The two gain stages.
    address: { red: 4, green: 5, blue: 6 }
    reset: unknown
    init: 0x01
    fields:
      boost: { bits: 5, values: { x1: 0, x3: 1 }, doc: Coarse gain ahead of the offset. }
      pga: { bits: 4..0, doc: Fine gain from 0.93 to 3. }

  power:
    doc: Standby. The other bits are for the factory's tests.
    address: 7
    reset: unknown
    init: 0x00
    fields:
      test: { bits: 5..1, fixed: 0 }
      down: { bits: 0, doc: Turns the analog side off. }

sequences:
  line-rate: { when: { sampler.color_mode: line-rate }, lines: [[red], [green], [blue]] }
  single-input: { when: { sampler.color_mode: single-input }, lines: [[red, green, blue]] }
  mono-red: { when: { sampler.color_mode: mono-red }, lines: [[red]] }
  mono-green: { when: { sampler.color_mode: mono-green }, lines: [[green]] }
  mono-blue: { when: { sampler.color_mode: mono-blue }, lines: [[blue]] }
  bayer: { when: { sampler.color_mode: bayer }, lines: [[green, red], [blue, green]] }
  green-stripe:
    when: { sampler.color_mode: green-stripe }
    lines: [[red, green, blue, green], [blue, green, red, green]]

power_down:
  - while: { power.down: true }
    wake: { value: 50 us, assumed: Section 1.8 gives only a typical time. }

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

# The clamp closes while SampCLK is low, so the board decides for how long.
coupling:
  clamp_resistance: 50 ohm
  modes:
    cds: { when: { sampler.cds: enabled }, clamp: line, leakage: 20 nA, droop: 0.1 V }
    cis: { when: { sampler.cds: disabled }, clamp: line, sampling_capacitor: 2 pF, swing: 2 V, droop: 2 mV }

output:
  pins: 6
  clock: mclk
  modes:
    mclk:
      doc: The bus captured on every MCLK, with SampCLK at a quarter of MCLK.
      latency: 33 mclk # 8 SampCLK and 1 MCLK (section 1.5)
    packed:
      doc: Each half of a sample captured once.
      words_per_cycle: 1/2
      latency: 33 mclk

timing: # the AC table, and sections 1.5 and 3.2
  signals:
    MCLK: { clock: mclk }
    SampCLK: { doc: Its fall holds the reference level and its rise the video level. }
    NewLine: { idle: high, during: readout, doc: High clamps the inputs and turns the bus off. }
  marks:
    adc_fall: 1st MCLK rise after SampCLK fall
    adc_rise: 2nd MCLK rise after adc_fall
    high_half:
      is: 1st MCLK fall after adc_fall
      assumed: &half >-
        Figure 1 was not at hand. The high half is taken to be on the bus by the end of the latency,
        which agrees with what section 3.2 says of figure 11.
    low_half: 2nd MCLK fall after high_half
  samples:
    reference: { when: { sampler.cds: enabled }, at: SampCLK fall }
    video: SampCLK rise
  polarity: [{ when: { sampler.polarity: negative }, is: negative }, positive]
  bus:
    - { modes: mclk, origin: { value: adc_fall, assumed: *half }, <<: &bus { changes: MCLK fall, valid_after: 40 ns, hold: 15 ns } }
    - { origin: high_half, <<: *bus }
  limits:
    fMCLK: { rate: MCLK, max: 24 MHz }
    duty: { width: MCLK, min: 40 % }
    tSampCLK: { period: SampCLK, min: 4 MCLK }
    tSampLo:
      - { when: { sampler.cds: enabled }, low: SampCLK, min: 50 ns, typical: true }
      - { when: { sampler.cds: disabled }, low: SampCLK, min: 50 ns }
    tSampHi: { high: SampCLK, min: 50 ns, typical: true }
    tSampSU: { from: SampCLK fall, to: MCLK rise, steady: none, min: 4 ns }
    tSCNL: { from: SampCLK fall, to: NewLine fall, steady: none, min: 3 MCLK }
    line-sync:
      - { from: NewLine fall, to: MCLK rise, <<: &sync { steady: none, min: 4 ns, advice: true, assumed: MCLK takes NewLine in; the figure is that of tSampSU. } }
      - { from: MCLK rise, to: NewLine fall, <<: *sync }
    adc-quiet:
      - { from: SampCLK edge, to: [adc_fall, adc_rise], min: 20 ns, advice: true }
      - { from: [adc_fall, adc_rise], to: SampCLK edge, min: 20 ns, advice: true }
    bus-quiet: { from: [high_half, low_half], to: SampCLK edge, min: 40 ns, advice: true }

# The chains follow equation 5, with the CCD figure for the first offset. Internal offsets are
# printed in codes, so each is divided by the typical codes a volt. The DAC's tolerance runs from
# its smallest range to its largest step. The last stage is the measured codes a volt, which holds
# the PGA's error.
parts:
  lm9810:
    doc: A 10-bit, 6 MHz front end for CCD and CIS line sensors.
    adc_bits: 10
    output:
      modes:
        mclk: { words: [b9..b4, b9..b4, b3..b0 0 0, b3..b0 0 0] }
        packed: { words: [b9..b4, b3..b0 0 0] }
    chain:
      stages:
        - add: { min: -7.2/502 V, typical: 4.4/502 V, max: 15.7/502 V }
        - { multiply: gain.boost, tolerance: { min: 2.93/3, max: 3.05/3 } }
        - { add: offset, tolerance: { min: 140/152, max: 6.4/4.9 } }
        - add: { min: -28/502 V, typical: -10/502 V, max: 5.3/502 V }
        - multiply: gain.pga
        - add: { min: -30.6/502 V, typical: -11/502 V, max: 7.3/502 V }
        - multiply: { min: 468/512, typical: 502/512, max: 532/512 }
      full_scale: 2 V

  lm9820:
    doc: A 12-bit, 6 MHz front end for CCD and CIS line sensors.
    adc_bits: 12
    output:
      modes:
        mclk: { words: [b11..b6, b11..b6, b5..b0, b5..b0] }
        packed: { words: [b11..b6, b5..b0] }
    chain:
      stages:
        - add: { min: -32.1/2008 V, typical: 17.6/2008 V, max: 68.9/2008 V }
        - { multiply: gain.boost, tolerance: { min: 2.93/3, max: 3.05/3 } }
        - { add: offset, tolerance: { min: 575/607, max: 26/19.6 } }
        - add: { min: -94.3/2008 V, typical: -40/2008 V, max: 16.4/2008 V }
        - multiply: gain.pga
        - add: { min: -121/2008 V, typical: -44/2008 V, max: 28/2008 V }
        - multiply: { min: 1873/2048, typical: 2008/2048, max: 2129/2048 }
      full_scale: 2 V
