# yaml-language-server: $schema=../sensor.schema.json
format: 1
sensor: tcd1304dg
doc: |
  A monochrome CCD of 3648 pixels with an electronic shutter, much used in spectrometers.

  Its output is held for a whole element, and has no reference level. The rates are for a supply of
  4 V or more. Below that, keep to 600,000 pixels a second.
datasheet: Toshiba TCD1304DG, rev. 1.3

outputs: { OS: all }
polarity: negative
# The chart says 12 for the first run, but numbers it D0 to D15, and the sum needs 16.
line: [dummy: 16, shielded: 13, dummy: 3, active: 3648, dummy: 14]

timing: # pages 5 to 8
  signals:
    SH: { each: line, shutter: true, doc: Ends one exposure and begins the next. }
    ICG: { each: line, idle: high, doc: While it is low the pulse on SH gives the line that is read. }
    PM: { cycles: 4, doc: The master clock. }
  marks:
    settled: { is: 1st PM rise after ICG rise, each: pixel }
    ending: 3rd PM fall after settled
  start: ICG rise
  valid:
    video:
      from: settled
      to: ending
      assumed: >-
        The chart starts element 0 with the rise of ICG, but shows neither the edge of PM on which the
        output changes nor how soon it settles. This leaves out its first cycle and its last half cycle.
  limits:
    fM: { rate: PM, min: 0.8 MHz, max: 4 MHz }
    duty: { width: PM, min: 40 %, assumed: The datasheet gives the clock no duty. }
    t1: { from: SH fall, to: ICG rise, min: 1000 ns }
    t2: { from: ICG fall, to: SH rise, steady: SH, min: 100 ns, max: 1000 ns }
    t3: { high: SH, min: 1000 ns }
    t4: { from: ICG rise, to: PM fall, steady: PM, min: 0 ns }
    order: { from: ICG fall, to: ICG rise, around: SH fall }
    tINT: { period: SH, min: 10 us }
