# yaml-language-server: $schema=schema.json
format: 1
datasheet: Wolfson WM8213, rev. 4.1
channels: [red, green, blue]
adc_bits: 16

clocks:
  mclk: { max: 24 MHz, doc: The master clock. }

serial:
  frame: a5 r a3..a0 d7..d0
  pins: { clock: SCK, data: SDI, latch: SEN, data_out: SDO }
  sample_on: rising
  leading_padding:
    value: true
    assumed: Nothing marks the start of a frame, so SEN can only take the last 14 bits.
  latch: { pulse: high, min_width: 60 ns }
  read: { answer: next-frame, bus_pin: 7, needs: { setup2.opd: false } }
  startup: [software_reset]
  timing:
    clock_period: 83.3 ns
    clock_high: 37.5 ns
    clock_low: 37.5 ns
    data_setup: 6 ns
    data_hold: 6 ns
    latch_setup: 49.5 ns # tSCKH and tSCE, which figure 4 counts from the fall of SCK
    select_setup: 12 ns
    read_delay: 30 ns

registers:
  setup1:
    doc: Power, sampling and the ADC's zero.
    address: 0x01
    reset: 0x03
    fields:
      legacy: { bits: 7, doc: "The WM8199's timing, with two MCLK for each conversion." }
      mode4leg: { bits: 6, doc: Needed for 2 MCLK a pixel in legacy timing. }
      pgafs:
        doc: Where in the ADC's range no signal lies.
        bits: 5..4
        values:
          middle: { code: [0, 1], doc: For video of both signs. }
          top: { code: 2, doc: For negative-going video. }
          bottom: { code: 3, doc: For positive-going video. }
      twochan: { bits: 3, doc: Converts only red and green. }
      mono: { bits: 2, doc: Converts one input. }
      cds: { bits: 1, doc: Correlated double sampling. }
      en: { bits: 0, doc: Off powers the whole chip down. }

  setup2:
    doc: The output format and the ranges of the ADC and the clamp DAC.
    address: 0x02
    reset: 0x20
    fields:
      del: { bits: 7..6, doc: Delays the output by this many conversions. }
      rlcdacrng: { bits: 5, values: { avdd: 0, vrt: 1 }, doc: About where the clamp DAC's range ends. }
      lowrefs: { bits: 4, doc: Narrows the ADC's range from 2 V to 1.2 V. }
      opd: { bits: 3, doc: "Lets the bus float, as a high OEB does." }
      invop: { bits: 2, doc: Inverts the output codes. }
      opform:
        doc: How a sample is split over the bus.
        bits: 1..0
        values:
          bytes: { code: [0, 2], doc: Two words on all eight pins. }
          high-byte: { code: 1, doc: Only the top eight bits. }
          nibbles: { code: 3, doc: Four words on the four highest pins. }

  setup3:
    doc: The clamp level, the reset sample and the monochrome input.
    address: 0x03
    reset: 0x1F
    fields:
      chan: { bits: 7..6, values: { red: 0, green: 1, blue: 2 }, doc: The monochrome input. }
      cdsref:
        doc: Moves the reset sample by whole MCLK cycles in legacy timing.
        bits: 5..4
        values: { advance1: 0, normal: 1, retard1: 2, retard2: 3 }
      rlcdac: { bits: 3..0, doc: The code of the clamp DAC. }

  software_reset: { address: 0x04, access: command, effect: reset, doc: Resets every register. }
  auto_cycle_reset:
    doc: Makes the next line of an auto-cycled sequence red.
    address: 0x05
    access: command
    effect: restart-sequence

  setup4:
    doc: Line-by-line colour.
    address: 0x06
    reset: 0x00
    fields:
      reserved: { bits: 7..4, fixed: 0 }
      intm: { bits: 3..2, values: { red: 0, green: 1, blue: 2 }, doc: The colour without auto-cycling. }
      acyc: { bits: 1, doc: Each pulse on RSMP moves on to the next colour. }
      linebyline: { bits: 0, doc: Converts one colour a line from the red input. }

  setup5:
    doc: The blocks that are off.
    address: 0x07
    reset: 0x00
    fields:
      reserved: { bits: 7, fixed: 0 }
      vrxpd: { bits: 6, doc: "The buffer of VRX, so that the board can drive that pin." }
      adcrefpd: { bits: 5, doc: "The buffers of VRT and VRB, likewise." }
      vrlcdacpd: { bits: 4, doc: "The clamp DAC on VRLC, likewise." }
      adcpd: { bits: 3, doc: "The ADC, but not its references, which are slow to start." }
      blupd: { bits: 2, doc: The blue sampler and PGA. }
      grnpd: { bits: 1, doc: The green sampler and PGA. }
      redpd: { bits: 0, doc: The red sampler and PGA. }

  setup6:
    doc: The clamp, and legacy timing's edge detector on VSMP.
    address: 0x08
    reset: 0x20
    fields:
      reserved: { bits: 7, fixed: 0 }
      clampctrl: { bits: 6, doc: "Clamps only while VSMP is high too. With auto-cycling, turns the clamp on." }
      rlcen: { bits: 5, doc: Lets the clamp close. Clear it for an input with no coupling capacitor. }
      posnneg: { bits: 4, values: { falling: 0, rising: 1 }, doc: The edge of VSMP that counts. }
      vdel: { bits: 3..1, doc: The delay after that edge in MCLK cycles. }
      vsmpdet: { bits: 0, doc: Turns the edge detector on. }

  reserved: { address: 0x09, count: 4, reset: 0x00, fixed: 0x00, doc: Not used. }

  offset:
    doc: The offset that is added before the PGA.
    address: { red: 0x20, green: 0x21, blue: 0x22 }
    reset: 0x80
    fields:
      dac: { bits: 7..0, doc: "Steps of 2.04 mV. No offset would be 127.5, so no code gives it." }
  offset_all: { address: 0x23, writes: offset, doc: Sets all three offsets at once. }

  gain_lsb:
    doc: The lowest bit of one channel's gain.
    address: { red: 0x24, green: 0x25, blue: 0x26 }
    reset: 0x00
    fields:
      reserved: { bits: 7..1, fixed: 0 }
      pga: { bits: 0, doc: Bit 0 of the code. }
  gain_lsb_all: { address: 0x27, writes: gain_lsb, doc: Sets that bit of all three gains at once. }

  gain_msbs:
    doc: The rest of one channel's gain.
    address: { red: 0x28, green: 0x29, blue: 0x2A }
    reset: 0x0C
    fields:
      pga: { bits: 7..0, doc: Bits 8 to 1 of the code. }
  gain_msbs_all: { address: 0x2B, writes: gain_msbs, doc: Sets those bits of all three gains at once. }

joined:
  pga: { fields: [gain_msbs.pga, gain_lsb.pga], doc: The gain's code. From 0.66 to 8; code 24 is nearest to one. }

output:
  pins: 8
  clock: mclk
  modes:
    # Normal timing has one MCLK for each channel (figures 1 to 3).
    color: &color
      doc: Three channels. Capture on both edges of MCLK.
      <<: &bytes
        words: [b15..b8, b7..b0]
        words_per_cycle: 2
        latency: 7 mclk
        delay: { field: setup2.del, step: 1 mclk }
      order: [red, green, blue]
      select:
        <<: &three { setup1.mono: false, setup1.twochan: false, setup4.linebyline: false }
        setup1.legacy: false
        setup2.opform: bytes
    red-green: &red-green
      <<: *bytes
      doc: Two channels.
      order: [red, green]
      select: &two { <<: *three, setup1.twochan: true, setup1.legacy: false, setup2.opform: bytes }
    mono: &mono
      <<: *bytes
      doc: One channel.
      select: &one { setup1.mono: true, setup1.twochan: false, setup1.legacy: false, setup2.opform: bytes }

    # Only the high byte is on the bus. It is still decoded as the top of a 16-bit code.
    byte-color:
      <<: [&byte { words: [b15..b8], words_per_cycle: 1 }, *color]
      doc: The high bytes of color.
      select: { <<: *three, setup1.legacy: false, setup2.opform: high-byte }
    byte-red-green:
      <<: [*byte, *red-green]
      doc: The high bytes of red-green.
      select: { <<: *two, setup2.opform: high-byte }
    byte-mono: { <<: [*byte, *mono], select: { <<: *one, setup2.opform: high-byte }, doc: The high bytes of mono. }

    # Legacy timing. The number is the MCLK cycles between VSMP pulses (table 6, and figures 21 to 24).
    color6: &color6
      doc: Three channels in 6 MCLK (legacy mode 1).
      <<: &legacy-bytes
        words: [b15..b8, b7..b0]
        latency: 16.5 mclk
        delay: { field: setup2.del, step: 2 mclk }
      order: [red, green, blue]
      select: &mode1 { <<: *three, setup1.legacy: true, setup1.mode4leg: false, setup2.opform: bytes }
    mono6: &mono6
      <<: *legacy-bytes
      doc: One channel in 6 MCLK (legacy mode 2).
      idle: 4
      select: &mode2 { <<: *one, setup1.legacy: true, setup1.mode4leg: false }
    mono3: &mono3
      doc: One channel in 3 MCLK (legacy mode 3).
      words: [b15..b8, b15..b8, b7..b0]
      latency: 23.5 mclk
      delay:
        field: setup2.del
        step: 3 mclk
        assumed: For code 3, table 8 has 31.5 MCLK and figure 23 draws 32.5. The figure keeps the step even.
      select: *mode2
    mono2: &mono2
      <<: *legacy-bytes
      doc: "One channel in 2 MCLK, without CDS (legacy mode 4)."
      select: &mode4 { <<: *mode2, setup1.mode4leg: true, setup1.cds: false }

    # The same with the high byte held for both cycles (figure 17).
    byte-color6:
      <<: [&held { words: [b15..b8, b15..b8] }, *color6]
      doc: The high bytes of color6.
      select: { <<: *mode1, setup2.opform: high-byte }
    byte-mono6:
      <<: [*held, *mono6]
      doc: The high bytes of mono6.
      select: &byte-mode2 { <<: *mode2, setup2.opform: high-byte }
    byte-mono3:
      <<: *mono3
      doc: The high bytes of mono3.
      words:
        value: [b15..b8, b15..b8, x]
        assumed: Mode 3 is drawn only with both bytes. The high one is taken to keep its place.
      select: *byte-mode2
    byte-mono2: { <<: [*held, *mono2], select: { <<: *mode4, setup2.opform: high-byte }, doc: The high bytes of mono2. }

    # The same on OP[7:4], captured on both edges of MCLK (figure 17).
    nibble-color6:
      doc: As color6 in nibbles.
      <<:
        - &nibbles
          words: [b15..b12 x x x x, b11..b8 x x x x, b7..b4 x x x x, b3..b0 x x x x]
          words_per_cycle: 2
        - *color6
      select: { <<: *mode1, setup2.opform: nibbles }
    nibble-mono6:
      <<: [*nibbles, *mono6]
      doc: As mono6 in nibbles.
      idle: 8
      select: &nibble-mode2 { <<: *mode2, setup2.opform: nibbles }
    nibble-mono3:
      <<: [*nibbles, *mono3]
      doc: As mono3 in nibbles.
      words:
        value: [b15..b12 x x x x, b11..b8 x x x x, b15..b12 x x x x, b11..b8 x x x x, b7..b4 x x x x, b3..b0 x x x x]
        assumed: Mode 3 is drawn only in bytes. These are the WM8199's nibbles.
      select: *nibble-mode2
    nibble-mono2: { <<: [*nibbles, *mono2], select: { <<: *mode4, setup2.opform: nibbles }, doc: As mono2 in nibbles. }

timing: # pages 9 and 10, and figures 9 to 11, 17 and 20 to 24
  signals:
    MCLK: { clock: mclk }
    VSMP: { doc: "Samples the video level. In legacy timing, it marks one rise of MCLK in each pixel." }
    RSMP:
      - when: &cycling { setup4.linebyline: true, setup4.acyc: true }
        each: line
        doc: Samples the reset level, clamps the inputs or steps the colour.
      - { when: &cds { setup1.legacy: false, setup1.cds: true } }
      - { when: { setup1.legacy: false, setup6.rlcen: true }, during: black }
      - { when: &legacy-clamp { setup1.legacy: true, setup1.cds: true, setup6.rlcen: true }, tied: high }
    OEB: { tied: low, doc: Enables the bus. }
  marks:
    taken: { when: &normal { setup1.legacy: false }, is: 1st MCLK rise after VSMP fall }
    freed: { when: *normal, is: 1st MCLK fall after VSMP fall }
    found:
      - { when: &plain { setup1.legacy: true, setup6.vsmpdet: false }, is: 1st MCLK rise after VSMP rise }
      - { when: { setup1.legacy: true, setup6.posnneg: rising }, is: 1st MCLK rise after VSMP rise, plus: setup6.vdel }
      - { when: &legacy { setup1.legacy: true }, is: 1st MCLK rise after VSMP fall, plus: setup6.vdel }
    video: { when: *legacy, is: 1st MCLK rise after found }
    clamped: { when: *legacy, is: 1st MCLK rise after video, plus: setup3.cdsref }
    reset: { when: *legacy, is: 1st MCLK rise after clamped }
    found_high: { when: *legacy, is: 1st MCLK rise after VSMP rise }
    found_low: { when: *legacy, is: 1st MCLK rise after VSMP fall }
    cycled: { when: { <<: [*legacy, *cycling] }, is: 1st MCLK rise after RSMP rise }
  samples:
    reference:
      - { when: { <<: *cds, setup6.rlcen: true }, at: RSMP fall, clamps_from: RSMP rise }
      - { when: *cds, at: RSMP fall }
      - { when: *legacy-clamp, at: reset, clamps_from: clamped }
      - { when: { setup1.cds: true }, at: reset }
    video: [{ when: *normal, at: VSMP fall }, { at: video }]
  polarity: positive
  bus: # tPD
    - { when: { <<: *normal, setup2.opform: high-byte }, changes: MCLK rise, origin: taken, valid_after: 10 ns }
    - { when: *normal, changes: MCLK edge, origin: taken, valid_after: 10 ns }
    - { when: { setup2.opform: nibbles }, changes: MCLK edge, origin: found, valid_after: 10 ns }
    - { changes: MCLK fall, origin: video, valid_after: 10 ns } # 16.5 MCLK after `found` is word 16 from here
  limits:
    tPER: { period: MCLK, min: 41.6 ns }
    tMCLKH: { high: MCLK, min: 18.8 ns }
    tMCLKL: { low: MCLK, min: 18.8 ns }
    tPR3: { modes: [color, byte-color], period: VSMP, min: 125 ns }
    tPR2: { modes: [red-green, byte-red-green], period: VSMP, min: 83.3 ns }
    tPR1: { modes: &single [mono, byte-mono], period: VSMP, min: 41.6 ns }
    tRSD: { when: *normal, high: RSMP, min: 5 ns }
    tVSD: { when: *normal, high: VSMP, min: 5 ns }
    tRSFVSR: { when: *cds, from: RSMP fall, to: VSMP rise, min: 0 ns }
    tMRVSR: { when: *normal, from: MCLK rise, to: VSMP rise, steady: VSMP, min: 3 ns } # so VSMP is low at each rise
    tMFVSF:
      - { when: *normal, from: MCLK fall, to: VSMP fall, min: 5 ns }
      - { modes: *single, from: MCLK fall, to: VSMP fall, min: 9.5 ns } # with less, the signal shrinks
    tVSFMR: { when: *normal, from: VSMP fall, to: taken, min: 1 ns }
    tMF1RS: { when: *cds, from: freed, to: RSMP rise, min: 1 ns }
    # Note 4 to figure 3: RSMP waits for `freed`, and is over before VSMP rises again.
    held-low: { when: *cds, from: VSMP fall, to: freed, min: 0 ns }
    order: { when: *cds, from: freed, to: VSMP rise, around: [RSMP rise, RSMP fall] }

    tLVSMPSU: { when: *legacy, from: VSMP edge, to: MCLK rise, min: 5 ns, assumed: &untimed "Figure 11 names the set-up and hold times of legacy timing, but no table gives them. These are the WM8199's." }
    tLVSMPH: { when: *legacy, from: MCLK rise, to: VSMP edge, steady: none, min: 3 ns, assumed: *untimed }
    tLRSMPSU: { when: *legacy, from: RSMP edge, to: MCLK rise, min: 5 ns, assumed: *untimed }
    tLRSMPH: { when: *legacy, from: MCLK rise, to: RSMP edge, steady: none, min: 3 ns, assumed: *untimed }
    one-cycle: { when: *plain, from: VSMP fall, to: video, min: 0 ns }
    seen:
      - { from: VSMP rise, to: found_high, min: 0 ns }
      - { from: VSMP fall, to: found_low, min: 0 ns }
      - { from: RSMP rise, to: cycled, min: 0 ns }
  cautions:
    - when: { <<: [*normal, *cycling], setup6.rlcen: true }
      message: the pulse that steps the colour may close the clamp too (table 2 and page 23 differ), unless setup6.rlcen=false

# Line by line, the colour is that of the gain and offset. The input is always the red one.
sequences:
  auto-cycle: { when: *cycling, lines: [[red], [green], [blue]] }
  line-by-line: { when: { setup4.linebyline: true }, lines: [{ pixels: [setup4.intm] }] }
  mono: { when: { setup1.mono: true }, lines: [{ pixels: [setup3.chan] }] }

rules:
  - { forbid: { setup1.twochan: true, setup1.mono: true }, message: one channel and two exclude each other (table 5) }
  - { forbid: { setup1.twochan: true, setup4.linebyline: true }, message: line by line there is only one channel }
  - { when: { setup2.opform: nibbles }, require: *legacy, message: nibbles need legacy timing }
  - { forbid: { <<: *legacy, setup1.mode4leg: true, setup1.cds: true }, message: mode 4 does not work with CDS }
  - modes: [mono3, byte-mono3, nibble-mono3]
    when: { setup1.cds: true }
    require: { setup3.cdsref: advance1 }
    message: with 3 MCLK a pixel and CDS, the reset sample must be advanced (table 6)
  - forbid: { <<: *cds, setup6.rlcen: true, setup6.clampctrl: true }
    message: clamping while VSMP is high does not work with CDS (figure 10)
  - forbid: { <<: *cycling, setup1.cds: true }
    message: auto-cycling takes RSMP, so it does not work with CDS
    assumed: Page 23 makes no exception for legacy timing, though table 2 gives it a clamp that needs CDS.

power_down:
  - while: { setup1.en: false }
  - while: { setup5.adcpd: true }
  # Line by line, every colour goes through the red channel.
  - while: { setup5.redpd: true, setup4.linebyline: true }
  - { while: { setup5.redpd: true }, channels: red }
  - { while: { setup5.grnpd: true, setup4.linebyline: false }, channels: green }
  - { while: { setup5.blupd: true, setup4.linebyline: false }, channels: blue }

quantities:
  gain:
    doc: The gain of the PGA.
    unit: V/V
    term: { field: pga, offset: 0.66, step: 7.34/511 }
  offset:
    doc: The offset at the input of the PGA.
    unit: mV
    term: { field: offset.dac, offset: -260, step: 260/127.5 }
  clamp_level:
    doc: The typical voltage on VRLC, with a 3.3 V supply. Without CDS it is subtracted from the input.
    unit: V
    term:
      field: setup3.rlcdac
      by: setup2.rlcdacrng
      cases: { avdd: { offset: 0.4, step: 2.6/15 }, vrt: { offset: 0.4, step: 0.11 } }
  adc_gain:
    doc: What the ADC's narrow range is worth as a gain.
    unit: V/V
    term: { field: setup2.lowrefs, table: [1, 2/1.2] }
  adc_zero:
    doc: Where in the ADC's range, taken as 2 V, no signal lies.
    unit: V
    term: { field: setup1.pgafs, table: { middle: 1, top: 2, bottom: 0 } }
  output_sign:
    doc: Minus one while the output is inverted.
    unit: V/V
    term: { field: setup2.invop, table: [1, -1] }

# Figure 16. The input is the video level less the reset level, so a CCD's white is negative.
chain:
  stages:
    - add: offset
    - multiply: gain
    - multiply: { min: 0.975, max: 1.025, assumed: "Channels match within 5 %, which is taken as even about the law." }
    - add: { min: -20 mV, max: 20 mV, assumed: The typical zero-scale error is taken as a limit. }
    # VRTB is 0.9 to 1.1 V. It scales the signal, but not the ADC's zero, which is a share of its range.
    - multiply: adc_gain
      tolerance: { min: 1/1.1, max: 1/0.9, assumed: The limits of the wide range are taken for the narrow one too. }
    - add: adc_zero
    # Inverting turns the codes about the middle of the range.
    - add: -1 V
    - multiply: output_sign
    - add: 1 V
  full_scale: 2 V
  noise: { lowest_gain: 12.4, highest_gain: 105 }

parts:
  wm8213:
    doc: |
      A 16-bit, 24 MHz front end for one to three channels, with the WM8199's pins and frame.

      Hold OEB low to read registers. Latency counts from the first rise of MCLK after VSMP falls. Modes
      with a number in their name have the WM8199's timing, and count from the rise that finds VSMP
      high. For line-by-line colour, choose a mono mode and then set setup4.linebyline.

      The chip also allows more MCLK cycles in a pixel than these modes have. The datasheet does not
      draw the bus for that, so it is not described.
