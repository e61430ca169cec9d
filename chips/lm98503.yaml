# yaml-language-server: $schema=schema.json
format: 1
datasheet: National Semiconductor LM98503
# Four pairs of gain and offset. The colour filter registers give one to each pixel.
channels: [0, 1, 2, 3]
adc_bits: 10

clocks:
  clk: { min: 1 MHz, max: 20 MHz, doc: The pixel clock. It must run while the serial port is used. }

serial:
  frame:
    value: r a3..a0 d7..d0
    assumed: The text counts the bits but does not order them. This is the order on the LM9823.
  pins: { clock: SCLK, data: SI, latch: CE, data_out: SO }
  sample_on: rising
  clock_idle:
    value: high
    assumed: >-
      The text says that an answer starts once CE is low, but only a figure that was not at hand shows
      on which edge. This is as on the LM9823. If reads come back doubled, the clock must idle low.
  leading_padding: true
  latch: { select: low }
  read: { answer: next-frame, echoes_writes: true, needs: { control0.serial_output: true } }
  timing:
    clock_period: 55 ns
    clock_high: 22 ns # a duty cycle of 60/40 at worst
    clock_low: 22 ns
    select_setup: 10 ns

registers:
  gain:
    doc: The gain of the pixels that use this channel.
    address: { 0: 0x0, 1: 0x1, 2: 0x2, 3: 0x3 }
    reset: 0x00
    fields:
      pga: { bits: 7..0, doc: Steps of 0.125 dB. }

  offset:
    doc: The offset at the input of the PGA, for the pixels that use this channel.
    address: { 0: 0x4, 1: 0x5, 2: 0x6, 3: 0x7 }
    reset: 0x00
    locked:
      while: { control0.auto_calibration: true }
      message: the offsets are read-only while control0.auto_calibration is on
    fields:
      dac:
        doc: Steps of about 0.4 output codes.
        bits: 7..0
        coding:
          value: sign-magnitude
          assumed: The datasheet says only that it is signed, from -127 to 127.

  cfa_line:
    doc: The channels of the pixels of even (0) and odd (1) lines.
    address: 0x8
    count: 2
    reset: 0x00
    fields:
      pixel3: { bits: 7..6, doc: The channel of the fourth pixel. }
      pixel2: { bits: 5..4, doc: The channel of the third pixel. }
      pixel1: { bits: 3..2, doc: The channel of the second pixel. }
      pixel0: { bits: 1..0, doc: The channel of the first pixel. }

  cfa_definition:
    doc: After how many pixels each line's channels repeat.
    address: 0xA
    reset: 0bxxxx_0000
    fields:
      line1: { bits: 3..2, doc: One less than the count for odd lines. }
      # The register table prints bits 2..1; the text and example A use 1..0.
      line0: { bits: 1..0, doc: One less than the count for even lines. }

  black_level:
    doc: The code at which auto-calibration holds black pixels.
    address: 0xB
    # Printed as 0001 0000 and labelled 32. Section 1.9 warns that 32 can pin the DAC.
    reset: unknown
    init: 16
    fields:
      code: { bits: 7..0, doc: "Avoid 0. With the DAC's usual range, the loop reaches 36 at most." }

  control0:
    doc: The black-level loop, the input and standby.
    address: 0xC
    reset: 0x4E
    fields:
      offset_output: { bits: 7, doc: Puts the loop's error on the data pins in place of pixels. }
      serial_output: { bits: 6, doc: Lets registers be read. }
      # The datasheet prints the rest under software control 1.
      integration:
        doc: The share of the error that each step of the loop takes away.
        bits: 5..4
        values: { full: 0, div4: 1, div8: 2, div16: 3 }
      auto_calibration: { bits: 3, doc: Lets the loop set the offsets. }
      sample_polarity:
        # The notes to figures 4 and 5 call active-low the default; the reset value says otherwise.
        doc: The active level of SHP and SHD.
        bits: 2
        values: { active-low: 0, active-high: 1 }
      input:
        doc: What is converted.
        bits: 1
        values:
          aux: { code: 0, doc: "AUX IN, sampled and held, with channel 0's gain and offset." }
          cds: { code: 1, doc: "The CCD input, with correlated double sampling." }
      power_down: { bits: 0, doc: Turns the analog side off. }

  control1:
    doc: The analog test output and the references.
    address: 0xD
    reset: 0bxx00_0x00
    fields:
      analog_source:
        doc: The signal that goes to the AOUT pins.
        bits: 5..4
        values: { cds: 0, pga1: 1, pga2: 2, pga3: 3 }
      analog_output: { bits: 3, doc: Turns the AOUT pins on. }
      adc_reference:
        doc: How the ADC's reference is biased.
        bits: 1
        values: { resistors: 0, bandgap: 1 }
      dac_reference:
        doc: How the DAC's reference is biased.
        bits: 0
        values: { bandgap: 0, resistors: 1 }

  power0:
    doc: Bias currents. Lower codes save power at some cost in performance.
    address: 0xE
    reset: 0xAA
    fields:
      pga1: { bits: 7..6, doc: The first amplifier of the PGA. }
      pga_common_mode: { bits: 5..4, doc: The PGA's common-mode input. }
      cds: { bits: 3..2, doc: The CDS amplifier. }
      cds_common_mode: { bits: 1..0, doc: The CDS common-mode input. }

  power1:
    doc: More bias currents.
    address: 0xF
    reset: 0x5A
    fields:
      adc_coarse: { bits: 7..6, doc: The ADC's coarse bank. }
      adc_fine: { bits: 5..4, doc: The ADC's fine bank. }
      pga3: { bits: 3..2, doc: The third amplifier of the PGA. }
      pga2: { bits: 1..0, doc: The second amplifier of the PGA. }

output:
  pins: 10
  clock: clk
  modes:
    parallel:
      doc: One sample on each CLK.
      words: [b9..b0]
      latency: 7 clk
      select: { control0.offset_output: false }

# The chip can sample by CLK alone, but only a figure that was not at hand shows when. So SHP and SHD
# are driven. Their limits are printed as typical.
timing:
  signals:
    CLK: { clock: clk }
    SHP:
      - { when: { control0.input: aux, <<: &low { control0.sample_polarity: active-low } }, tied: high, doc: Holds the reference level. }
      - { when: { control0.input: aux }, tied: low }
      - { when: *low, idle: high }
      - {}
    SHD: [{ when: *low, idle: high, doc: Holds the video level. }, {}]
    BOL: { during: active, doc: Starts the next line of the colour filter. }
    BLKCLP: { during: black, doc: Runs the black-level loop. }
    ACLP: { during: black, doc: Runs the analog clamp., assumed: The text does not say which level clamps. }
  marks:
    converted:
      - { when: *low, is: 1st CLK fall after SHD fall, assumed: &cycle The ADC is taken to acquire on the first fall of CLK after the sample. }
      - { is: 1st CLK fall after SHD rise, assumed: *cycle }
  samples:
    reference:
      - { when: { control0.input: cds, <<: *low }, at: SHP fall + 2 ns, typical: true }
      - { when: { control0.input: cds }, at: SHP rise + 2 ns, typical: true }
    video:
      - { when: *low, at: SHD fall + 2 ns, typical: true }
      - { at: SHD rise + 2 ns, typical: true }
  polarity: [{ when: { control0.input: cds }, is: negative }, { is: positive, assumed: The text does not say which way AUX IN goes. }]
  bus:
    changes: CLK fall
    origin: converted
    valid_after: { value: 33 ns, assumed: "The delay is typically 20 ns, but the old word may be held for this long." }
  limits:
    TCLK: { period: CLK, min: 50 ns, max: 1000 ns }
    fCDS: { rate: CLK, max: 18 MHz, advice: true } # the rate at which it is tested
    tch: { high: CLK, min: 27.5 ns }
    tcl: { low: CLK, min: 22.5 ns }
    tSHP:
      - when: *low
        to: SHP fall
        <<: &shp { from: CLK fall, min: 10 ns, typical: true, assumed: &half Each sample is taken to come before the next edge of CLK. }
      - { when: &high { control0.sample_polarity: active-high }, to: SHP rise, <<: *shp }
    tSHD:
      - { when: *low, to: SHD fall, <<: &shd { from: CLK rise, min: 14 ns, typical: true, assumed: *half } }
      - { when: *high, to: SHD rise, <<: *shd }
    released:
      - when: *low
        from: CLK rise
        to: SHP rise
        <<: &released { min: 0 ns, advice: true, assumed: Each pulse is taken to end before the half cycle in which it acts. }
      - { when: *low, from: CLK fall, to: SHD rise, <<: *released }
      - { when: *high, from: CLK rise, to: SHP fall, <<: *released }
      - { when: *high, from: CLK fall, to: SHD fall, <<: *released }
    tBLKCLP: { high: BLKCLP, min: 20 CLK }

sequences:
  aux: { when: { control0.input: aux }, lines: [[0]] } # section 1.4
  cfa:
    lines:
      - length: cfa_definition.line0
        bias: 1
        pixels: [cfa_line.0.pixel0, cfa_line.0.pixel1, cfa_line.0.pixel2, cfa_line.0.pixel3]
      - length: cfa_definition.line1
        bias: 1
        pixels: [cfa_line.1.pixel0, cfa_line.1.pixel1, cfa_line.1.pixel2, cfa_line.1.pixel3]

power_down:
  - while: { control0.power_down: true }

quantities:
  gain:
    doc: The gain of the PGA.
    unit: dB
    term: { field: gain.pga, step: 0.125 }
  offset:
    doc: The offset at the input of the PGA.
    unit: mV
    term:
      field: offset.dac
      step: 400/1024
      assumed: >-
        A step is 0.4 output codes. This takes that at 0 dB, with 1 V for 1024 codes, which gives a
        range of 49.6 mV where the table prints 54 mV.
  loop_gain:
    doc: The share of the error that each step of the black-level loop takes away.
    unit: V/V
    term: { field: control0.integration, table: [1, 1/4, 1/8, 1/16] }

chain:
  stages:
    - add: offset
    - multiply: gain
    - multiply: { min: 0.95, max: 1.05, assumed: The typical gain error is taken as a limit. }
  full_scale: { value: 1 V, assumed: The largest input is taken to fill the ADC at 0 dB. }
  black_loop:
    while: { control0.auto_calibration: true }
    target: black_level.code
    pixels: 8
    share: loop_gain

parts:
  lm98503:
    doc: A 10-bit, 18 MHz front end for area CCDs, with a gain and an offset for each filter colour.
