# yaml-language-server: $schema=schema.json
format: 1
family: XRD9814B/XRD9816B
datasheet: Exar XRD9814B/9816B, rev. 1.00 (November 2002)
channels: [red, green, blue]

clocks:
  adcclk: { max: 7.5 MHz, doc: The conversion clock. Three channels take 400 ns or more. }

serial:
  frame: a2..a0 d9..d0
  pins: { clock: SCLK, data: SDI, latch: LOAD }
  sample_on: rising
  leading_padding: true
  latch: { select: low, min_width: 25 ns }
  # With INSEL high, the port moves to the two top data pins. The parts name them below.
  shares_bus: { while: select, optional: true }
  read:
    answer: pixel-bus
    flag: config2.read_back
    assumed: The data bits of a read-back frame may be stored, so the driver sends the value it wants.
  timing:
    data_setup: 15 ns
    data_hold: 15 ns
    select_setup: 15 ns
    latch_setup: 15 ns
    read_delay: { value: 15 ns, assumed: The datasheet gives only a typical time. }
    bus_release: { value: 8 ns, assumed: The typical time from OEB is taken for LOAD too. }

registers:
  config1:
    doc: The input stage.
    address: 0
    reset: 0x000
    fields:
      unused_channels:
        doc: What the other two channels do in single-channel mode.
        bits: 9
        values: { powered-down: 0, powered: 1 }
      # The prose puts this bit in configuration 2; table 2 has it here.
      digital_reset: { bits: 8, effect: reset, doc: Sets every register to zero. }
      clamp:
        doc: When the input is clamped.
        bits: 7..6
        values:
          cds-pixel: { code: 0, doc: "CDS, clamped on every BSAMP." }
          cds-line: { code: 1, doc: "CDS, clamped on BSAMP during LCLMP." }
          no-clamp: { code: 2, doc: "Sample and hold, for DC-coupled inputs." }
          sh-line: { code: 3, doc: "Sample and hold, clamped by LCLMP." }
      range:
        doc: The ADC's full scale. 3 V gives less noise.
        bits: 5
        values: { v2: 0, v3: 1 }
      input:
        doc: The inputs that are converted.
        bits: 4..3
        values: { color: 0, red: 1, green: 2, blue: 3 }
      polarity:
        doc: The way the signal moves with light. It also picks the clamp level.
        bits: 2
        values:
          negative: { code: 0, doc: As from a CCD. The input is inverted. }
          positive: { code: 1, doc: As from most CIS. }
      buffer: { bits: 1, doc: Buffers the inputs. This narrows their range. }
      vsamp:
        doc: How early VSAMP may rise.
        bits: 0
        values:
          option1: { code: 0, doc: After ADCCLK falls. }
          option2: { code: 1, doc: "Half a cycle sooner, after ADCCLK rises." }

  config2:
    doc: The clamp level, standby and read-back.
    address: 1
    reset: 0x000
    fields:
      reserved: { bits: 9..5, fixed: 0 }
      clamp_level:
        doc: How far below AVDD a CCD's black level is clamped.
        bits: 4..3
        values: { mv800: 0, mv1300: 1, mv1800: 2, mv2300: 3 }
      test: { bits: 2, fixed: 0 }
      standby: { bits: 1, doc: Saves power and keeps the registers. }
      read_back: { bits: 0, doc: Puts registers on the data pins in place of pixels. }

  gain:
    doc: The gain of one channel.
    address: { red: 2, green: 3, blue: 4 }
    reset: 0x000
    fields:
      pga: { bits: 9..0, doc: Even steps from 1 to just under 10. }

  offset:
    doc: The two offset DACs of one channel.
    address: { red: 5, green: 6, blue: 7 }
    reset: 0x000
    fields:
      gross:
        doc: The coarse offset, in millivolts.
        bits: 9..8
        values: { zero: 0, plus200: 1, minus200: 2, minus400: 3 }
      fine: { bits: 7..0, coding: sign-magnitude, doc: Steps of 2.34 mV. }

# The OUTSEL pin, not a register, chooses between the parallel and the byte modes.
output:
  clock: adcclk
  modes:
    parallel-color: &color
      doc: >-
        Three channels on the whole bus (OUTSEL low). The latency counts from the conversion of a
        red sample. The first synchronisation comes three samples before that: a dummy, then the
        green and blue of the pixel before (figure 22).
      order: [red, green, blue]
      latency: 7 adcclk
      select: { config1.input: color }
    parallel-mono: &mono
      doc: One channel on the whole bus (OUTSEL low).
      latency: 7 adcclk
      max_clock: 1000/166 MHz
      select: { config1.input: [red, green, blue] }
    byte-color:
      <<: [&byte { pins: 8, words_per_cycle: 2, read_back: [d9..d2, d1..d0 x x x x x x] }, *color]
      doc: Three channels on eight pins (OUTSEL high), timed as parallel-color.
      assumed: &left In read-back the two low bits are taken to be on the two highest pins.
    byte-mono:
      <<: [*byte, *mono]
      doc: One channel on eight pins (OUTSEL high).
      assumed: *left

timing: # the timing specifications. The figures were not at hand.
  signals:
    BSAMP: { when: &cds { config1.clamp: [cds-pixel, cds-line] }, doc: Samples the reference level. }
    VSAMP: { doc: Samples the video level. }
    ADCCLK: { clock: adcclk, doc: One cycle for each channel. }
    LCLMP:
      - { when: { config1.clamp: cds-line }, during: black, doc: Clamps the inputs., assumed: Table 5 shows no bar over the name in this mode. }
      - { when: { config1.clamp: sh-line }, during: black, idle: { value: high, assumed: Table 5 seems to have a bar over the name. } }
    OUTSEL: [{ modes: &bytes [byte-color, byte-mono], tied: high, doc: Chooses the width of the bus. }, { tied: low }]
    OEB: { tied: low, doc: Enables the bus. }
  marks:
    sync: 1st ADCCLK rise after VSAMP fall
    blue: 2nd ADCCLK rise after VSAMP fall
    blue_held: 1st ADCCLK fall after blue
  samples:
    reference: { when: *cds, at: BSAMP fall + 5 ns, clamps_from: BSAMP rise, typical: true }
    video: { at: VSAMP fall + 5 ns, typical: true }
  polarity: [{ when: { config1.polarity: negative }, is: negative }, positive]
  bus:
    - modes: *bytes
      changes: { value: ADCCLK edge, assumed: "The high byte is taken to follow the rise, as in read-back." }
      <<: &bus
        origin: { value: sync, assumed: Figure 22 is for three channels. One is taken to be the same. }
        valid_after: 20 ns
        typical: true
    - changes: { value: ADCCLK rise, assumed: The events of figure 22 are taken to be rises. }
      <<: *bus
  limits:
    taclk: { width: ADCCLK, min: 66.5 ns }
    tcp1: { modes: &one [parallel-mono, byte-mono], period: ADCCLK, min: 166 ns }
    tcp3: { modes: &three [parallel-color, byte-color], period: ADCCLK, min: 133 ns }
    tcr1: { modes: *one, period: VSAMP, min: 166 ns }
    tcr3: { modes: *three, period: VSAMP, min: 400 ns }
    tpwb: { high: BSAMP, min: 30 ns }
    tpwv: { high: VSAMP, min: 30 ns }
    tbfcr: { from: ADCCLK rise, to: BSAMP fall, steady: none, min: 10 ns }
    tbvf: { from: BSAMP fall, to: VSAMP fall, min: 70 ns }
    tvbf: { from: VSAMP fall, to: BSAMP fall, min: 70 ns, assumed: VSAMP is taken to rise only after BSAMP falls. }
    tvfcr:
      - { from: ADCCLK rise, to: VSAMP fall, min: 30 ns, assumed: VSAMP is taken to fall while ADCCLK is still high. }
      - { modes: *one, when: { config1.clamp: [no-clamp, sh-line] }, from: ADCCLK rise, to: VSAMP fall, min: 70 ns }
    tstl: { from: VSAMP fall, to: sync, steady: none, min: 70 ns, assumed: The table does not say between which edges the PGA settles. }
    tvrcf:
      when: &option1 { config1.vsamp: option1 }
      from: ADCCLK fall
      to: VSAMP rise
      min: 15 ns
      assumed: VSAMP is taken to rise while ADCCLK is still low.
    tvrcr:
      - { when: &option2 { config1.vsamp: option2 }, from: blue, to: VSAMP rise, min: 15 ns, assumed: &blue The edges of ADCCLK are taken to be those that sample blue. }
      - { when: *option2, from: blue, to: VSAMP fall, around: VSAMP rise, assumed: *blue }
    after-blue: { modes: *three, when: *option1, from: blue_held, to: VSAMP fall, around: VSAMP rise, assumed: *blue }
    short-pulse:
      - { when: *option1, high: VSAMP, max: 1 ADCCLK, advice: true, assumed: &pulse The edges of ADCCLK are taken to be those next to the pulse. }
      - { high: VSAMP, max: 3/2 ADCCLK, advice: true, assumed: *pulse }

sequences:
  red: { when: { config1.input: red }, lines: [[red]] }
  green: { when: { config1.input: green }, lines: [[green]] }
  blue: { when: { config1.input: blue }, lines: [[blue]] }

rules:
  - when: { config1.clamp: [cds-line, sh-line] }
    require: { config1.buffer: true }
    message: both line-clamp modes need the input buffer
  - when: { config1.vsamp: option2 }
    require: { config1.input: color }
    message: VSAMP timing option 2 works only with three channels

power_down:
  - { while: { config2.standby: true }, wake: 5 us }

quantities:
  gain:
    doc: The gain of the PGA.
    unit: V/V
    term: { field: gain.pga, offset: 1, step: 9/1024 }
  offset:
    doc: The offset of both DACs together.
    unit: mV
    sum:
      - { field: offset.gross, table: [0, 200, -200, -400] }
      - { field: offset.fine, step: 300/128 }
  full_scale:
    doc: The input range of the ADC.
    unit: V
    term: { field: config1.range, table: [2, 3] }

chain:
  assumed: >-
    The block diagram was not at hand. The text has the signal amplified and then offset, and the
    system offset is the same at both ends of the gain range, so both are added after the PGA.
  stages:
    - multiply: gain
      ends:
        lowest: { min: 1, typical: 1.1, max: 1.2 }
        highest: { min: 8.5, typical: 9.5, max: 10.5 }
        assumed: Both ends have limits of about a tenth, so one error is taken to move them together.
    - { add: offset.gross, tolerance: { min: 360/400, max: 440/400 } }
    - { add: offset.fine, tolerance: { min: 270/300, max: 330/300 } }
    - add: 70 mV
  full_scale: full_scale

# The leakage is the table's limit with the buffer on; the worked examples use 10 nA. A 2 V signal
# below the 4.2 V clamp may droop until it meets the buffer's floor of 0.5 V. The error is one code at
# the top gain and the 2 V range.
coupling:
  clamp_resistance: 250 ohm # the limit; 150 ohm is typical, and the worked examples use 100 ohm
  modes:
    # With CDS the clamp closes during BSAMP, so the board decides for how long (table 5).
    cds-pixel: { when: { config1.clamp: cds-pixel }, clamp: pixel, min: 68 pF, error: 12.5 uV }
    cds-line:
      when: { config1.clamp: cds-line }
      clamp: line
      leakage: 25 nA
      droop: 1.7 V
      min: 68 pF
      error: 12.5 uV
    sh-line:
      when: { config1.clamp: sh-line }
      clamp: line
      widths: [{ closed: 1 pixel }] # LCLMP alone closes it
      leakage: 25 nA
      droop: 12.5 uV
      error: 12.5 uV

parts:
  xrd9814b:
    doc: A 14-bit, three-channel front end for CCD and CIS line sensors.
    adc_bits: 14
    serial: { shares_bus: { clock: DB12, data: DB13 } }
    output:
      pins: 14
      modes:
        parallel-color: &parallel14 { words: [b13..b0], read_back: [d9..d0 x x x x] }
        parallel-mono: *parallel14
        byte-color: &byte14
          words:
            value: [b13..b6, b5..b0 x x]
            assumed: The high byte comes first, and the low six bits are on the highest pins.
        byte-mono: *byte14

  xrd9816b:
    doc: A 16-bit, three-channel front end for CCD and CIS line sensors.
    adc_bits: 16
    serial: { shares_bus: { clock: DB14, data: DB15 } }
    coupling:
      modes:
        cds-pixel: &finer { error: 12.5/4 uV }
        cds-line: *finer
        sh-line: { <<: *finer, droop: 12.5/4 uV }
    output:
      pins: 16
      modes:
        parallel-color: &parallel16 { words: [b15..b0], read_back: [d9..d0 x x x x x x] }
        parallel-mono: *parallel16
        byte-color: &byte16
          words: { value: [b15..b8, b7..b0], assumed: The high byte comes first. }
        byte-mono: *byte16
