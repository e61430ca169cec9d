# yaml-language-server: $schema=../sensor.schema.json
format: 1
sensor: tcd1708d
doc: A monochrome CCD of 7450 pixels, with an output for the odd ones and one for the even.
datasheet: Toshiba TCD1708D (2001-02-06)

outputs: { OS1: odd, OS2: even }
polarity: negative
line: [dummy: 13, shielded: 48, dummy: 3, active: 3725, dummy: 8]

timing: # pages 6 to 9
  signals:
    SH: { each: line, doc: Moves the charge into the shift registers. }
    P1: { idle: high, pauses: true, doc: The shift clock of both registers. }
    P2: { opposite: P1 }
    P2B: { same: P2, doc: The last stage. Its fall brings the next element. }
    RS: { pauses: true, doc: Resets the outputs. }
    CP: { pauses: true, doc: Clamps the outputs. }
  start:
    value: SH fall
    assumed: >-
      The first fall of P2B after SH is taken to bring element 0. The chart can also be read so that it
      brings element 1, which would move the picture by one element.
  valid:
    reference: { from: CP fall, to: P2B fall, assumed: The figure gives no settling time. }
    video: { from: P2B fall + 20 ns, to: RS rise, typical: true } # t11
  limits:
    fP: { rate: P1, max: 15 MHz }
    fRS: { rate: RS, max: 15 MHz }
    duty: { width: P1, min: 40 %, assumed: The datasheet gives the shift clock no duty. }
    t9: { high: RS, min: 10 ns }
    t13: { high: CP, min: 10 ns }
    t15: { from: CP fall, to: P2B fall, min: 0 ns }
    t16: { from: RS rise, to: CP rise, steady: CP, min: 0 ns }
    t17: { from: RS fall, to: CP fall, min: 10 ns }
    order: { from: RS rise, to: P2B fall, around: CP rise }
    t1: { from: P1 rise, to: SH rise, min: 200 ns }
    t3: { high: SH, min: 1000 ns, max: 5000 ns }
    t5: { from: SH fall, to: P1 fall, min: 200 ns }
    # Note 12 keeps both RS and CP low from the one to the other.
    t18: { from: [CP fall, RS fall], to: SH rise, min: 200 ns }
    t19: { from: SH fall, to: [RS rise, CP rise], min: 200 ns }
