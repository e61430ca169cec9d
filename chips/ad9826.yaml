# yaml-language-server: $schema=schema.json
format: 1
datasheet: Analog Devices AD9826, rev. B
channels: [red, green, blue]
adc_bits: 16

clocks:
  adcclk:
    doc: The conversion clock. The part runs faster, but not with 16-bit accuracy.
    max: 15 MHz
    assumed: Two channels are taken to run as fast as three. Figure 3 marks their pixel as 200 ns, or 10 MHz.

serial:
  frame: r a2..a0 0 0 0 d8..d0
  pins: { clock: SCLK, data: SDATA, latch: SLOAD }
  sample_on: rising
  latch: { select: low }
  read: { answer: same-frame, two_way: true }
  timing:
    clock_period: 100 ns
    select_setup: 10 ns
    latch_setup: 10 ns
    data_setup: 10 ns
    data_hold: 10 ns
    read_delay: { value: 10 ns, assumed: The table gives this only as a minimum. }

registers:
  config:
    doc: The operating mode and bias levels.
    address: 0
    reset: 0x0F8
    fields:
      reserved: { bits: 8, fixed: 0 }
      range: { bits: 7, values: { v2: 0, v4: 1 }, doc: The input range. }
      internal_reference: { bits: 6, doc: Off lets an outside reference be used. }
      three_channel: { bits: 5, doc: Off converts the channels that the multiplexer selects. }
      cds: { bits: 4, doc: Correlated double sampling. Off is sample and hold. }
      clamp:
        doc: The level of the input clamp.
        bits: 3
        values:
          v3: { code: 0, doc: For a reset feedthrough above 2 V. It limits the signal to 3 V. }
          v4: 1
      power_down: { bits: 2, doc: Sleeps and keeps the registers. }
      reserved: { bits: 1, fixed: 0 }
      single_byte: { bits: 0, doc: Puts out only the high byte of each sample. }

  mux:
    doc: The order of the channels, and which are converted outside three-channel mode.
    address: 1
    reset: 0x0C0
    fields:
      reserved: { bits: 8, fixed: 0 }
      order: { bits: 7, values: { bgr: 0, rgb: 1 }, doc: The order on the bus. }
      red: { bits: 6, doc: Converts the red input. }
      green: { bits: 5, doc: Converts the green input. }
      blue: { bits: 4, doc: Converts the blue input. }
      selected:
        doc: The three flags as one number, with red highest.
        bits: 6..4
        overlaps: [red, green, blue]
      reserved: { bits: 3..0, fixed: 0 }

  gain:
    doc: The gain of one channel.
    address: { red: 2, green: 3, blue: 4 }
    reset: 0x000
    fields:
      reserved: { bits: 8..6, fixed: 0 }
      pga: { bits: 5..0, doc: "From 1 to 6, in steps that are roughly even in decibels." }

  offset:
    doc: The offset that is added before the PGA.
    address: { red: 5, green: 6, blue: 7 }
    reset: 0x000
    fields:
      dac: { bits: 8..0, coding: sign-magnitude, doc: Steps of 1.18 mV. }

output:
  pins: 8
  clock: adcclk
  modes:
    color:
      <<: &bytes { words: [b15..b8, b7..b0], words_per_cycle: 2, latency: 3 adcclk }
      doc: Three channels, red first. Capture on both edges of ADCCLK.
      order: [red, green, blue]
      select: { config.single_byte: false, <<: &rgb { config.three_channel: true, mux.order: rgb } }
    color-bgr:
      <<: *bytes
      doc: Three channels, blue first.
      order: [blue, green, red]
      select: { config.single_byte: false, <<: &bgr { config.three_channel: true, mux.order: bgr } }
    mono:
      <<: *bytes
      doc: One channel.
      max_clock: 12.5 MHz # 80 ns a pixel
      select: { config.single_byte: false, <<: &one { config.three_channel: false, mux.selected: [4, 2, 1] } }

    red-green:
      <<: *bytes
      order: [red, green]
      select: { config.single_byte: false, <<: &rg { config.three_channel: false, mux.selected: 6, mux.order: rgb } }
    red-blue:
      <<: *bytes
      order: [red, blue]
      select: { config.single_byte: false, <<: &rb { config.three_channel: false, mux.selected: 5, mux.order: rgb } }
    green-blue:
      <<: *bytes
      order: [green, blue]
      select: { config.single_byte: false, <<: &gb { config.three_channel: false, mux.selected: 3, mux.order: rgb } }
    green-red: { <<: *bytes, order: [green, red], select: { <<: *rg, config.single_byte: false, mux.order: bgr } }
    blue-red: { <<: *bytes, order: [blue, red], select: { <<: *rb, config.single_byte: false, mux.order: bgr } }
    blue-green: { <<: *bytes, order: [blue, green], select: { <<: *gb, config.single_byte: false, mux.order: bgr } }

    # Only the high byte is on the bus. It is still decoded as the top of a 16-bit code.
    byte-color:
      <<: &byte { words: [b15..b8], latency: 3 adcclk }
      order: [red, green, blue]
      select: { <<: *rgb, config.single_byte: true }
    byte-color-bgr: { <<: *byte, order: [blue, green, red], select: { <<: *bgr, config.single_byte: true } }
    byte-mono: { <<: *byte, max_clock: 12.5 MHz, select: { <<: *one, config.single_byte: true } }
    byte-red-green: { <<: *byte, order: [red, green], select: { <<: *rg, config.single_byte: true } }
    byte-red-blue: { <<: *byte, order: [red, blue], select: { <<: *rb, config.single_byte: true } }
    byte-green-blue: { <<: *byte, order: [green, blue], select: { <<: *gb, config.single_byte: true } }
    byte-green-red: { <<: *byte, order: [green, red], select: { <<: *rg, config.single_byte: true, mux.order: bgr } }
    byte-blue-red: { <<: *byte, order: [blue, red], select: { <<: *rb, config.single_byte: true, mux.order: bgr } }
    byte-blue-green: { <<: *byte, order: [blue, green], select: { <<: *gb, config.single_byte: true, mux.order: bgr } }

timing: # page 3, and figures 1 to 8
  signals:
    CDSCLK1: { when: &cds { config.cds: true }, doc: Samples the reference level. }
    CDSCLK2: { doc: Samples the video level. }
    ADCCLK: { clock: adcclk, doc: One cycle for each channel. }
    OEB: { tied: low, doc: Enables the bus. }
  marks:
    first_channel: 1st ADCCLK rise after CDSCLK2 rise
  samples:
    reference: { when: *cds, at: CDSCLK1 fall + 2 ns, clamps_from: CDSCLK1 rise, typical: true }
    video: { at: CDSCLK2 fall + 2 ns, typical: true }
  polarity: [{ when: *cds, is: negative }, positive]
  bus:
    - { when: { config.single_byte: true }, changes: ADCCLK rise, <<: &bus { origin: first_channel, valid_after: 6 ns, typical: true } }
    - { changes: ADCCLK edge, <<: *bus }
  limits:
    tPRA:
      - { when: &three { config.three_channel: true }, period: CDSCLK2, min: 200 ns }
      - { when: { config.three_channel: false, mux.selected: [3, 5, 6] }, period: CDSCLK2, min: 200 ns } # figure 3
    tPRB: { modes: &mono [mono, byte-mono], period: CDSCLK2, min: 80 ns }
    fADCCLK: { rate: ADCCLK, max: 15 MHz }
    tADCLK: { width: ADCCLK, min: 30 ns }
    tC1: { high: CDSCLK1, min: 8 ns }
    tC2: { high: CDSCLK2, min: 8 ns }
    tC1C2: { from: CDSCLK1 fall, to: CDSCLK2 rise, min: 0 ns }
    tADC2: { from: ADCCLK fall, to: CDSCLK2 rise, min: 0 ns }
    tC2ADR: { from: CDSCLK2 rise, to: ADCCLK rise, steady: ADCCLK, min: 5 ns }
    tC2ADF: { from: CDSCLK2 fall, to: ADCCLK fall, min: 30 ns }
    tC2C1: { from: CDSCLK2 fall, to: CDSCLK1 rise, min: 5 ns }
    while-low: { modes: *mono, from: ADCCLK fall, to: CDSCLK1 fall, min: 0 ns } # the note to figure 2
    quiet: { from: ADCCLK edge, to: [CDSCLK1 fall, CDSCLK2 fall], min: 10 ns, advice: true }
    held-first: { when: *three, from: CDSCLK2 fall, to: ADCCLK rise, min: 0 ns, advice: true } # page 13

sequences:
  red: { when: { config.three_channel: false, mux.selected: 4 }, lines: [[red]] }
  green: { when: { config.three_channel: false, mux.selected: 2 }, lines: [[green]] }
  blue: { when: { config.three_channel: false, mux.selected: 1 }, lines: [[blue]] }

power_down:
  - while: { config.power_down: true }

quantities:
  gain:
    doc: The gain of the PGA.
    unit: V/V
    term: { field: gain.pga, law: { b: 378, c: -5, d: 378 } } # 6 / (1 + 5 (63 - code) / 63)
  offset:
    doc: The offset at the input of the PGA.
    unit: mV
    term: { field: offset.dac, step: 300/255 }
  full_scale:
    doc: The input that fills the ADC at a gain of one.
    unit: V
    term: { field: config.range, table: [2, 4] }

# The datasheet gives no figures for offset or gain error.
chain:
  stages:
    - add: offset
    - multiply: gain
  full_scale: full_scale
  noise: { lowest_gain: 3, highest_gain: 9 }

parts:
  ad9826:
    doc: A 16-bit, three-channel front end for CCD and CIS sensors.
