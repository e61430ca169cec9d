# yaml-language-server: $schema=schema.json
format: 1
datasheet: Cirrus Logic WM8199, rev. 4.5
channels: [red, green, blue]
adc_bits: 16

clocks:
  mclk: { max: 40 MHz, doc: The master clock. }

serial:
  frame: a5 r a3..a0 d7..d0
  pins: { clock: SCK, data: SDI, latch: SEN, data_out: SDO }
  sample_on: rising
  leading_padding:
    value: true
    assumed: Nothing marks the start of a frame, so SEN can only take the last 14 bits.
  latch: { pulse: high, min_width: 25 ns }
  read: { answer: next-frame, bus_pin: 7 }
  startup: [software_reset]
  timing:
    clock_period: 41.6 ns
    clock_high: 18.8 ns
    clock_low: 18.8 ns
    data_setup: 6 ns
    data_hold: 6 ns
    latch_setup: 12 ns
    select_setup: 12 ns
    read_delay: 30 ns

registers:
  setup1:
    doc: Power, sampling and the ADC's zero.
    address: 0x01
    reset: 0x03
    fields:
      reserved: { bits: 7, fixed: 0 }
      mode4: { bits: 6, doc: Needed for 2 MCLK a pixel. }
      pgafs:
        doc: Where in the ADC's range no signal lies.
        bits: 5..4
        values:
          middle: { code: [0, 1], doc: For video of both signs. }
          top: { code: 2, doc: For negative-going video. }
          bottom: { code: 3, doc: For positive-going video. }
      selpd: { bits: 3, doc: Lets setup6 power blocks down one by one. }
      mono: { bits: 2, doc: Converts one input. }
      cds: { bits: 1, doc: Correlated double sampling. }
      en: { bits: 0, doc: "Off powers the whole chip down, unless selpd is set." }

  setup2:
    doc: The output format and the clamp DAC's range.
    address: 0x02
    reset: 0x20
    fields:
      del: { bits: 7..6, doc: Delays the output by this many ADC clocks. }
      rlcdacrng: { bits: 5, values: { avdd: 0, vrt: 1 }, doc: About where the clamp DAC's range ends. }
      reserved: { bits: 4, fixed: 0 }
      vrlcext: { bits: 3, doc: Turns the clamp DAC off so that VRLC can be driven from outside. }
      invop: { bits: 2, doc: Inverts the output codes. }
      muxop:
        doc: How a sample is split over the bus.
        bits: 1..0
        values:
          bytes: { code: [0, 1, 2], doc: Two words on all eight pins. }
          nibbles: { code: 3, doc: Four words on the four highest pins. }

  setup3:
    doc: The clamp level, the reset sample and the monochrome input.
    address: 0x03
    reset: 0x1F
    fields:
      chan: { bits: 7..6, values: { red: 0, green: 1, blue: 2 }, doc: The monochrome input. }
      cdsref:
        doc: Moves the reset sample by whole MCLK cycles.
        bits: 5..4
        values: { advance1: 0, normal: 1, retard1: 2, retard2: 3 }
      rlcv: { bits: 3..0, doc: The code of the clamp DAC. }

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
      fm: { bits: 7..6, values: { red: 0, green: 1, blue: 2 }, doc: The input while fme is set. }
      intm: { bits: 5..4, values: { red: 0, green: 1, blue: 2 }, doc: The colour without auto-cycling. }
      rlcint: { bits: 3, doc: Clamps the reset level while the RLC/ACYC pin cycles the colours. }
      fme: { bits: 2, doc: "Takes the input from fm, whatever the colour of gain and offset." }
      acycnrlc: { bits: 1, doc: Each pulse on RLC/ACYC moves on to the next colour. }
      linebyline: { bits: 0, doc: Converts one colour a line through the red channel. }

  revision: { address: 0x07, access: read-only, reset: 0x41, doc: The revision of the chip. }

  setup5:
    doc: Makes the sampling pulse from any signal at the pixel rate.
    address: 0x08
    reset: 0x00
    fields:
      reserved: { bits: 7..5, fixed: 0 }
      posnneg: { bits: 4, values: { falling: 0, rising: 1 }, doc: The edge of VSMP that counts. }
      vdel: { bits: 3..1, doc: The delay after that edge in MCLK cycles. }
      vsmpdet: { bits: 0, doc: Turns the edge detector on. }

  setup6:
    doc: The blocks that are off while setup1.selpd is set.
    address: 0x09
    reset: 0x00
    fields:
      reserved: { bits: 7..4, fixed: 0 }
      adc_off: { bits: 3, doc: The ADC. }
      blue_off: { bits: 2, doc: The blue sampler and PGA. }
      green_off: { bits: 1, doc: The green sampler and PGA. }
      red_off: { bits: 0, doc: The red sampler and PGA. }

  reserved: { address: 0x0A, count: 3, reset: 0x00, fixed: 0x00, doc: Not used. }

  offset:
    doc: The offset that is added before the PGA.
    address: { red: 0x20, green: 0x21, blue: 0x22 }
    # Table 6 prints 0x80 and table 7 prints 0x00.
    reset: unknown
    init: 0x80
    fields:
      dac: { bits: 7..0, doc: "Steps of 2.04 mV. No offset would be 127.5, so no code gives it." }
  offset_all: { address: 0x23, writes: offset, doc: Sets all three offsets at once. }

  gain:
    doc: The gain of one channel.
    address: { red: 0x28, green: 0x29, blue: 0x2A }
    reset: 0x00
    fields:
      pga: { bits: 7..0, doc: From 0.73 to 7.43. Code 75 is a gain of one. }
  gain_all: { address: 0x2B, writes: gain, doc: Sets all three gains at once. }

# The number in a mode's name is the MCLK cycles between VSMP pulses (table 5).
output:
  pins: 8
  clock: mclk
  modes:
    color6: &color6
      doc: Three channels in 6 MCLK (mode 1).
      <<: &bytes
        words: [b15..b8, b7..b0]
        latency: 16.5 mclk
        delay: { field: setup2.del, step: 2 mclk }
      order: [red, green, blue]
      select: &color { setup1.mono: false, setup1.mode4: false, setup4.linebyline: false, setup2.muxop: bytes }
    color8: { <<: *color6, idle: 2, doc: Three channels in 8 MCLK (mode 5). }
    mono2: &mono2
      <<: *bytes
      doc: "One channel in 2 MCLK, without CDS (mode 4)."
      select: &fastest { setup1.mono: true, setup1.mode4: true, setup1.cds: false, setup2.muxop: bytes }
    mono3: &mono3
      doc: One channel in 3 MCLK (mode 3).
      words: [b15..b8, b15..b8, b7..b0]
      latency: 23.5 mclk
      delay: { field: setup2.del, step: 3 mclk }
      select: &mono { setup1.mono: true, setup1.mode4: false, setup2.muxop: bytes }
    mono6: &mono6 { <<: *bytes, idle: 4, select: *mono, doc: One channel in 6 MCLK (mode 2). }
    mono8: { <<: *mono6, idle: 6, doc: One channel in 8 MCLK (mode 6). }

    # The same on OP[7:4], captured on both edges of MCLK (figures 17 and 18).
    nibble-color6: &nibble6
      doc: As color6 in nibbles.
      <<:
        - &nibbles
          words: [b15..b12 x x x x, b11..b8 x x x x, b7..b4 x x x x, b3..b0 x x x x]
          words_per_cycle: 2
        - *color6
      select: { <<: *color, setup2.muxop: nibbles }
    nibble-color8: { <<: *nibble6, idle: 4, doc: As color8 in nibbles. }
    nibble-mono2:
      <<: [*nibbles, *mono2]
      doc: As mono2 in nibbles.
      select: { <<: *fastest, setup2.muxop: nibbles }
    nibble-mono3:
      <<: [*nibbles, *mono3]
      doc: As mono3 in nibbles.
      words:
        [b15..b12 x x x x, b11..b8 x x x x, b15..b12 x x x x, b11..b8 x x x x, b7..b4 x x x x, b3..b0 x x x x]
      select: &nibble-mono { <<: *mono, setup2.muxop: nibbles }
    nibble-mono6: { <<: [*nibbles, *bytes], idle: 8, select: *nibble-mono, doc: As mono6 in nibbles. }
    nibble-mono8: { <<: [*nibbles, *bytes], idle: 12, select: *nibble-mono, doc: As mono8 in nibbles. }

timing: # pages 9 and 10, and figures 12, 13, 21 and 23 to 28
  signals:
    MCLK: { clock: mclk }
    VSMP: { doc: High for one rise of MCLK in each pixel. With setup5.vsmpdet only one edge counts. }
    RLC:
      - { when: &cycling { setup4.linebyline: true, setup4.acycnrlc: true }, each: line, doc: RLC/ACYC. Clamps the inputs or steps the colour. }
      - { during: black }
    OEB: { tied: low, doc: Enables the bus. }
  marks:
    found:
      - { when: &plain { setup5.vsmpdet: false }, is: 1st MCLK rise after VSMP rise }
      - { when: { setup5.posnneg: rising }, is: 1st MCLK rise after VSMP rise, plus: setup5.vdel }
      - { is: 1st MCLK rise after VSMP fall, plus: setup5.vdel }
    video: 1st MCLK rise after found
    reset: { is: 2nd MCLK rise after video, plus: setup3.cdsref }
    found_high: 1st MCLK rise after VSMP rise
    found_low: 1st MCLK rise after VSMP fall
    cycled: { when: *cycling, is: 1st MCLK rise after RLC rise }
  samples:
    reference: { when: { setup1.cds: true }, at: reset, setup: 11 ns, hold: 4 ns } # tRSU, tRH
    video: { at: video, setup: 11 ns, hold: 4 ns } # tVSU, tVH
  polarity: positive
  bus:
    - when: { setup2.muxop: nibbles }
      changes: MCLK edge
      origin: found
      valid_after: { value: 30 ns, assumed: Figure 4 shows tPD only from the fall of MCLK. }
    - { changes: MCLK fall, origin: video, valid_after: 30 ns }
  limits:
    tPER: { period: MCLK, min: 25 ns }
    tMCLKH: { high: MCLK, min: 11.3 ns }
    tMCLKL: { low: MCLK, min: 11.3 ns }
    tVSMPSU: { from: VSMP edge, to: MCLK rise, min: 5 ns }
    tVSMPH: { from: MCLK rise, to: VSMP edge, steady: none, min: 3 ns }
    one-cycle: { when: *plain, from: VSMP fall, to: video, min: 0 ns }
    seen:
      - { from: VSMP rise, to: found_high, min: 0 ns }
      - { from: VSMP fall, to: found_low, min: 0 ns }
      - { from: RLC rise, to: cycled, min: 0 ns }
    tACYCSU:
      - { when: *cycling, from: RLC edge, to: MCLK rise, min: 5 ns }
      - { from: RLC edge, to: found, min: 5 ns, assumed: &clamp The times for cycling are taken for clamping too. }
    tACYCH:
      - { when: *cycling, from: MCLK rise, to: RLC edge, steady: none, min: 3 ns }
      - { from: found, to: RLC edge, min: 3 ns, assumed: *clamp }

# The colour is that of the gain and offset. With fme set, the input may be another.
sequences:
  auto-cycle: { when: { setup4.linebyline: true, setup4.acycnrlc: true }, lines: [[red], [green], [blue]] }
  line-by-line: { when: { setup4.linebyline: true }, lines: [{ pixels: [setup4.intm] }] }
  mono: { when: { setup1.mono: true }, lines: [{ pixels: [setup3.chan] }] }

rules:
  - { forbid: { setup1.mode4: true, setup1.cds: true }, message: mode 4 does not work with CDS }
  - modes: [mono3, nibble-mono3]
    when: { setup1.cds: true }
    require: { setup3.cdsref: advance1 }
    message: with 3 MCLK a pixel and CDS, the reset sample must be advanced (table 5)

power_down: # table 3
  - while: { setup1.selpd: false, setup1.en: false }
  - while: { setup1.selpd: true, setup6.adc_off: true }
  # Line by line, every colour goes through the red channel.
  - while: { setup1.selpd: true, setup6.red_off: true, setup4.linebyline: true }
  - { while: { setup1.selpd: true, setup6.red_off: true }, channels: red }
  - { while: { setup1.selpd: true, setup6.green_off: true, setup4.linebyline: false }, channels: green }
  - { while: { setup1.selpd: true, setup6.blue_off: true, setup4.linebyline: false }, channels: blue }

quantities:
  gain:
    doc: The gain of the PGA.
    unit: V/V
    term: { field: gain.pga, law: { b: 208, c: -1, d: 283 } }
  offset:
    doc: The offset at the input of the PGA.
    unit: mV
    term: { field: offset.dac, offset: -260, step: 260/127.5 }
  adc_zero:
    doc: Where in the ADC's 3 V range no signal lies.
    unit: V
    term: { field: setup1.pgafs, table: { middle: 1.5, top: 3, bottom: 0 } }
  output_sign:
    doc: Minus one while the output is inverted.
    unit: V/V
    term: { field: setup2.invop, table: [1, -1] }

# Figure 16. The input is the video level less the reset level, so a CCD's white is negative.
chain:
  stages:
    - add: offset
    - multiply: gain
    - multiply: { min: 0.99, max: 1.01, assumed: The typical gain error is taken as a limit. }
    - add: { min: -20 mV, max: 20 mV, assumed: The typical zero-scale error is taken as a limit. }
    # VRTB is 1.4 to 1.6 V. It scales the signal, but not the ADC's zero, which is a share of its range.
    - multiply: { min: 1.5/1.6, max: 1.5/1.4 }
    - add: adc_zero
    # Inverting turns the codes about the middle of the range.
    - add: -1.5 V
    - multiply: output_sign
    - add: 1.5 V
  full_scale: 3 V
  noise: { lowest_gain: 5, highest_gain: 25 }

parts:
  wm8199:
    doc: |
      A 16-bit, 20 MHz front end with the register layout of many flatbed scanners.

      Hold OEB low to read registers. Latency counts from the rising edge of MCLK that finds VSMP
      high, so in whole bytes it suits a capture that starts on the next rising edge. For
      line-by-line colour, choose a mono mode and then set setup4.linebyline.
