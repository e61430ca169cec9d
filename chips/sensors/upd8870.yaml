# yaml-language-server: $schema=../sensor.schema.json
format: 1
sensor: upd8870
doc: |
  A colour CCD with three rows of 10680 pixels, in bit clamp mode.

  Each edge of the shift clock brings an element, so one period of P1 is two pixels.
datasheet: NEC uPD8870, S15328EJ2V0DS00

outputs: { VOUT1: blue, VOUT2: green, VOUT3: red }
row_distance: 12
polarity: negative
line: [dummy: 13, shielded: 49, dummy: 2, active: 10680, dummy: 3]

timing: # timing charts 1-1, 2 and 4
  signals:
    PTG1: { each: line, doc: Moves the charge of the blue row into its shift registers. }
    PTG2: { same: PTG1, doc: The same for green. }
    PTG3: { same: PTG1, doc: The same for red. }
    P1: { cycles: 1/2, idle: high, pauses: true, doc: The shift clock. }
    P2: { opposite: P1 }
    P1L: { same: P1, doc: The last stage. }
    P2L: { opposite: P1, doc: The last stage. }
    PRB: { idle: high, pauses: true, doc: Resets the outputs. }
    PCLB: { idle: high, pauses: true, doc: Clamps the outputs. }
  start: PTG1 fall
  ahead: 1 # The first edge of P1 brings what the chart numbers 2.
  valid:
    reference: { from: PCLB rise, to: P1L edge, assumed: The chart gives no settling time. }
    video: { from: P1L edge + 25 ns, to: PRB fall, typical: true } # td
  limits:
    fRB: { rate: PRB, max: 10 MHz }
    duty: { width: P1, min: 40 %, assumed: The datasheet gives the shift clock no duty. }
    t3: { low: PRB, min: 20 ns }
    t4: { from: PRB rise, to: P1L edge, min: 30 ns }
    t7: { from: PRB rise, to: PCLB fall, min: -5 ns }
    t8: { low: PCLB, min: 20 ns }
    t11: { from: PCLB rise, to: P1L edge, min: 5 ns }
    order: { from: PRB fall, to: P1L edge, around: PCLB fall }
    t12: { high: PTG1, min: 5000 ns, max: 50000 ns }
    t15: { from: P1 rise, to: PTG1 rise, min: 900 ns }
    t16: { from: PTG1 fall, to: P1 fall, min: 900 ns }
    t17: { from: PRB rise, to: PTG1 rise, min: 200 ns }
    t18: { from: PTG1 fall, to: PRB fall, min: 200 ns }
    held: [{ from: PCLB rise, to: PTG1 rise, min: 0 ns }, { from: PTG1 fall, to: PCLB fall, min: 0 ns }]
