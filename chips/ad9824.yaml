# yaml-language-server: $schema=schema.json
format: 1
datasheet: Analog Devices AD9824, rev. 0
# One input with four PxGA gains. Colour steering gives one to each pixel.
channels: [0, 1, 2, 3]
adc_bits: 14

clocks:
  dataclk: { max: 30 MHz, doc: The pixel clock. }

serial:
  frame: r a0..a2 0 d0..d10
  pins: { clock: SCK, data: SDATA, latch: SL }
  sample_on: rising
  bursts: packed # figures 23 and 24
  latch: { select: low }
  read: { answer: same-frame, two_way: true }
  timing:
    clock_period: 100 ns
    select_setup: 10 ns
    latch_setup: 10 ns
    data_setup: 10 ns
    data_hold: { value: 10 ns, assumed: "The table counts this from the fall of SCK, and figure 21 from its rise. This follows the figure." }
    read_delay: { value: 10 ns, assumed: The table gives this only as a minimum. }
  startup: [{ wait: 1 ms }] # The chip ignores writes for about this long after power-on.

registers:
  operation:
    doc: The input, power and the black-level loop.
    address: 0
    reset: 0x000
    init: 0x080
    fields: # as in table II; the column heads of table I are out of line
      reserved: { bits: 10..8, fixed: 0 }
      reserved: { bits: 7, fixed: 1 }
      reserved: { bits: 6, fixed: 0 }
      black_clamp:
        doc: The loop that holds black pixels at the clamp level. Without it, that level is a plain offset.
        bits: 5
        values: { enabled: 0, disabled: 1 }
      reset:
        doc: Gives every register its reset value.
        bits: 4
        effect: reset
        assumed: The bit is taken to clear itself and to need no wait. The datasheet says nothing of either.
      power:
        doc: How much of the chip runs.
        bits: 3..2
        values:
          normal: 0
          standby: { code: 2, doc: About 5 mW. }
          shutdown: { code: 3, doc: "About 0.5 mW, as with the STBY pin high." }
      input:
        doc: What is converted.
        bits: 1..0
        values:
          ccd: { code: 0, doc: "CCDIN, through correlated double sampling, the PxGA and the VGA." }
          aux1: { code: 1, doc: "AUX1IN, through the VGA. Its mean is at mid-scale." }
          aux2: { code: 2, doc: "AUX2IN, through the VGA. Its lowest level is at the clamp level." }

  vga:
    doc: The gain that all pixels share.
    address: 1
    width: 10
    reset: 0x000
    fields:
      code: { bits: 9..0, doc: Steps of 0.0353 dB. Their accuracy is guaranteed from code 77 up. }
      aux2_enable: { bits: 9, overlaps: [code], doc: "With AUX2IN, off gives 0 dB whatever the other bits hold." }
      aux2_code: { bits: 8..0, overlaps: [code], doc: "With AUX2IN, from 0 to 18 dB." }

  clamp:
    doc: The output code for black.
    address: 2
    width: 8
    reset: 0x080
    fields:
      level: { bits: 7..0, doc: Steps of 4 output codes. }

  control:
    doc: Colour steering, the clocks' polarities and the bus drivers.
    address: 3
    width: 10
    reset: 0x000
    init: 0x008 # with the PxGA on, or `gain` would do nothing
    fields:
      three_state: { bits: 9, doc: Lets the pixel bus float. }
      reserved: { bits: 8..7, fixed: 0 }
      dataclk_edge: { bits: 6, values: { rising: 0, falling: 1 }, doc: The edge of DATACLK that brings a word. }
      clamp_polarity:
        doc: The active level of CLPOB, CLPDM and PBLK.
        bits: 5
        values: { active-low: 0, active-high: 1 }
      sample_polarity:
        doc: The active level of SHP and SHD.
        bits: 4
        values: { active-low: 0, active-high: 1 }
      pxga: { bits: 3, doc: Puts the four gain registers to use. Off holds the PxGA at 3.3 dB. }
      steering:
        doc: How HD and VD choose the channel of each pixel.
        bits: 2..0
        values:
          disabled: 0
          mosaic-separate: { code: 1, doc: Lines of 0101 and 2323 by turns. A rise of VD starts again. }
          interlace: { code: 2, doc: Lines of 0101 and 2323 by turns. Either edge of VD starts again. }
          three-color: { code: 3, doc: 012 along each line. }
          four-color: { code: 4, doc: 0123 along each line. }
          vd-selected: { code: 5, doc: "Lines of 0101 after VD falls, and of 2323 after it rises." }
          mosaic-repeat: { code: 6, doc: Lines of 0101 and 1212 by turns. A rise of VD starts again. }
          user-specified: { code: 7, doc: "In each pixel, VD is the high bit of the channel and HD the low one." }

  gain:
    doc: The gain of the pixels that use this channel.
    address: { 0: 4, 1: 5, 2: 6, 3: 7 }
    width: 6
    access: { value: write-only, assumed: "Figure 22 has 0 in place of A2, so a read is taken not to reach these." }
    reset: 0x000
    fields:
      pxga: { bits: 5..0, coding: twos-complement, doc: From -2.5 to 9.5 dB. It needs control.pxga. }

output:
  pins: 14
  clock: dataclk
  modes:
    ccd:
      <<: &word { words: [b13..b0], latency: 9 dataclk }
      doc: The CCD input, one sample on each DATACLK.
      select: { operation.input: ccd, control.three_state: false }
    aux1:
      <<: *word
      doc: A signal that swings about mid-scale. It does not pass the PxGA.
      select: { operation.input: aux1, control.three_state: false }
    aux2:
      <<: *word
      doc: Clamped video. It does not pass the PxGA, and its gain is `aux2_gain`.
      select: { operation.input: aux2, control.three_state: false }

timing: # page 5, and figures 5 to 20
  signals:
    DATACLK: { clock: dataclk }
    SHP:
      - { modes: ccd, when: &low { control.sample_polarity: active-low }, idle: high, doc: Samples the reference level. }
      - { modes: ccd, assumed: "Only active-low pulses and a rising DATACLK are drawn. The other settings are taken to invert the pin." }
    SHD: [{ modes: ccd, when: *low, idle: high, doc: Samples the video level. }, { modes: ccd }]
    CLPOB:
      - { modes: ccd, when: &clamp-low { control.clamp_polarity: active-low }, during: black, idle: high, doc: Runs the black-level loop. }
      - { modes: ccd, when: &clamp-high { control.clamp_polarity: active-high }, during: black }
    CLPDM:
      - { modes: ccd, when: *clamp-low, during: black, idle: high, doc: Runs the input clamp. }
      - { modes: ccd, when: *clamp-high, during: black }
    PBLK:
      - { modes: ccd, when: *clamp-low, during: readout, doc: Blanks the output between lines. A board may tie it inactive. }
      - { modes: ccd, when: *clamp-high, during: readout, idle: high }
      - { when: *clamp-low, tied: high }
      - { tied: low }
    HD:
      modes: ccd
      when: &steered { control.steering: [mosaic-separate, interlace, three-color, four-color, vd-selected, mosaic-repeat] }
      during: active
      doc: Its rise starts a line of the colour sequence.
    VD:
      modes: ccd
      when: &by-line { control.steering: [three-color, four-color] }
      during: active
      doc: Starts the colour sequence again.
  marks:
    converted:
      - { modes: ccd, when: &low-rising { <<: *low, control.dataclk_edge: rising }, is: 1st DATACLK rise after SHP rise, assumed: "Figure 5 has the edge of DATACLK after both samples. One that comes between them, but after tINH, is taken to count the same." }
      - { modes: ccd, when: &low-falling { <<: *low, control.dataclk_edge: falling }, is: 1st DATACLK fall after SHP rise }
      - { modes: ccd, when: &high-rising { control.sample_polarity: active-high, control.dataclk_edge: rising }, is: 1st DATACLK rise after SHP fall }
      - { modes: ccd, when: &high-falling { control.sample_polarity: active-high, control.dataclk_edge: falling }, is: 1st DATACLK fall after SHP fall }
  samples: # 3 ns is tID
    reference:
      - { modes: ccd, when: *low, at: SHP rise + 3 ns, typical: true }
      - { modes: ccd, at: SHP fall + 3 ns, typical: true }
    video:
      - { modes: ccd, when: *low, at: SHD rise + 3 ns, typical: true }
      - { modes: ccd, at: SHD fall + 3 ns, typical: true }
      - { when: &rising { control.dataclk_edge: rising }, at: DATACLK rise + 3 ns, typical: true }
      - { at: DATACLK fall + 3 ns, typical: true }
  polarity: [{ modes: ccd, is: negative }, positive]
  bus:
    - { modes: ccd, when: *rising, changes: DATACLK rise, origin: converted, <<: &bus { valid_after: 16 ns, hold: 7 ns } } # tOD and tH
    - { modes: ccd, changes: DATACLK fall, origin: converted, <<: *bus }
    - { when: *rising, changes: DATACLK rise, origin: DATACLK rise, <<: *bus }
    - { changes: DATACLK fall, origin: DATACLK fall, <<: *bus }
  limits:
    fDATACLK: { rate: DATACLK, max: 30 MHz }
    tCP: [{ period: DATACLK, min: 33 ns }, { modes: ccd, period: SHP, min: 33 ns }, { modes: ccd, period: SHD, min: 33 ns }]
    tADC: { width: DATACLK, min: 13 ns }
    tSHP:
      - { modes: ccd, when: *low, low: SHP, min: 5 ns }
      - { modes: ccd, when: &high { control.sample_polarity: active-high }, high: SHP, min: 5 ns }
    tSHD:
      - { modes: ccd, when: *low, low: SHD, min: 5 ns }
      - { modes: ccd, when: *high, high: SHD, min: 5 ns }
    tCDM:
      - { modes: ccd, when: *clamp-low, low: CLPDM, min: 4 DATACLK }
      - { modes: ccd, when: *clamp-high, high: CLPDM, min: 4 DATACLK }
    tCOB:
      - { modes: ccd, when: *clamp-low, low: CLPOB, min: 2 DATACLK }
      - { modes: ccd, when: *clamp-high, high: CLPOB, min: 2 DATACLK }
    tS1: # With tS2, this keeps the two pulses apart.
      - { modes: ccd, when: *low, from: SHP rise, to: SHD fall, steady: SHD, min: 0 ns }
      - { modes: ccd, when: *high, from: SHP fall, to: SHD rise, steady: SHD, min: 0 ns }
    tS2:
      - { modes: ccd, when: *low, from: SHP rise, to: SHD rise, min: 15 ns }
      - { modes: ccd, when: *high, from: SHP fall, to: SHD fall, min: 15 ns }
    tINH:
      - { when: *low-rising, from: SHP rise, to: DATACLK rise, <<: &inhibit { modes: ccd, min: 10 ns, steady: none } }
      - { when: *low-falling, from: SHP rise, to: DATACLK fall, <<: *inhibit }
      - { when: *high-rising, from: SHP fall, to: DATACLK rise, <<: *inhibit }
      - { when: *high-falling, from: SHP fall, to: DATACLK fall, <<: *inhibit }
    placement: # note 1 to figure 5
      - { when: *low-rising, from: SHD rise, to: SHP fall, around: DATACLK rise, <<: &advice { modes: ccd, advice: true } }
      - { when: *low-falling, from: SHD rise, to: SHP fall, around: DATACLK fall, <<: *advice }
      - { when: *high-rising, from: SHD fall, to: SHP rise, around: DATACLK rise, <<: *advice }
      - { when: *high-falling, from: SHD fall, to: SHP rise, around: DATACLK fall, <<: *advice }
    quiet-clamp: # page 18
      - { when: *clamp-low, low: CLPOB, min: 20 DATACLK, <<: *advice }
      - { when: *clamp-high, high: CLPOB, min: 20 DATACLK, <<: *advice }
    sync-width:
      - { modes: ccd, when: *steered, low: HD, min: 5 DATACLK }
      - { modes: ccd, when: *by-line, low: VD, min: 5 DATACLK }
    sync-setup:
      - { when: { <<: [*steered, *low] }, from: HD rise, to: SHP rise, <<: &setup { modes: ccd, min: 3 ns, steady: none } }
      - { when: { <<: [*steered, *high] }, from: HD rise, to: SHP fall, <<: *setup }
      - { when: { <<: [*by-line, *low] }, from: VD rise, to: SHP rise, <<: *setup }
      - { when: { <<: [*by-line, *high] }, from: VD rise, to: SHP fall, <<: *setup }
  cautions:
    - modes: ccd
      when: { control.steering: [mosaic-separate, interlace, vd-selected, mosaic-repeat] }
      message: this steering needs VD to mark each frame or field, which these clocks do not do; drive VD yourself

# No sequence fits vd-selected or user-specified, where the levels of VD and HD decide.
sequences:
  aux: { when: { operation.input: [aux1, aux2] }, lines: [[0]] } # The AUX inputs have no channels.
  unsteered:
    when: { control.steering: disabled }
    lines: [[0]]
    assumed: The datasheet does not say which gain register counts without steering.
  mosaic-separate: { when: { control.steering: [mosaic-separate, interlace] }, lines: [[0, 1], [2, 3]] }
  three-color: { when: { control.steering: three-color }, lines: [[0, 1, 2]] }
  four-color:
    when: { control.steering: four-color }
    lines: [[0, 1, 2, 3]]
    assumed: Figure 15 draws 0120, but its note and figure 14 have 0123.
  mosaic-repeat: { when: { control.steering: mosaic-repeat }, lines: [[0, 1], [1, 2]] }

power_down: # The clocks must run while it wakes.
  - { while: { operation.power: standby }, wake: 1 ms }
  - { while: { operation.power: shutdown }, wake: 3 ms }

quantities:
  gain:
    doc: The gain of the PxGA, while control.pxga is on.
    unit: dB
    term:
      field: gain.pxga
      law: { a: 749, b: 13888, c: -2, d: 3968 } # -2.5 dB at -32, 3.3 at -1, 3.5 at 0 and 9.5 at 31
      assumed: Table VI gives only four points. This nearly straight curve goes through them.
  vga_gain:
    doc: The gain of the VGA, with CCDIN or AUX1IN.
    unit: dB
    term: { field: vga.code, step: 0.0353, assumed: "This is the equation of page 18. The tables have 2 dB at code 77 or 95, where it gives 2.7 and 3.4 dB." }
  aux2_gain:
    doc: The gain of the VGA, with AUX2IN.
    unit: dB
    term:
      field: vga.aux2_code
      by: vga.aux2_enable
      cases: { false: { step: 0 }, true: { step: 18/511 } }
      assumed: Table VII gives only the ends. The steps are taken to be even in decibels.
  black_level:
    doc: The clamp level, at the input of the ADC.
    unit: mV
    term: { field: clamp.level, step: 8000/16384 } # 4 codes, where 2 V is 16384

# The CCD input. The black-level loop is taken as settled, so black is at the clamp level.
chain:
  stages:
    - multiply: gain
    - multiply: vga_gain
      ends: # 0.5 dB either way, and 34.9 to 36.9 dB
        lowest: { min: 0.944, max: 1.059 }
        highest: { min: 55.6, typical: 63.9, max: 70 }
      assumed: The limits of the whole chain are all put on the VGA, and those of code 77 are used for code 0.
    - add: black_level
  full_scale: 2 V
  noise: { lowest_gain: 2, highest_gain: 2, assumed: "This is the figure at 6 dB in all, taken for any PxGA gain. TPC 3 rises to about 90 with the VGA." }

parts:
  ad9824:
    doc: A 14-bit, 30 MHz front end for area CCDs, with a gain for each filter colour.
