# yaml-language-server: $schema=afe-sensor.schema.json
#
# Every figure here is made up. Replace each with your datasheet's, and delete what does not apply.
# Where the datasheet is silent, add `assumed: why`. This is for line sensors, not area sensors.
format: 1
sensor: "PART_NAME"
doc: A monochrome CCD of 2048 pixels.

# One output with `all`; two with `odd` and `even`; or one for each of `red`, `green` and `blue`.
outputs: { OS: all }
# The way that the output moves with light.
polarity: negative
# What each output gives in a line, in order.
line: [dummy: 12, shielded: 16, dummy: 4, active: 2048, dummy: 8]

timing:
  # By default a signal has one high pulse in each pixel. One that `pauses` is idle while a line starts.
  signals:
    SH: { each: line }
    P1: { idle: high, pauses: true }
    P2: { opposite: P1 }
    RS: { pauses: true }
  # From this edge on, each video level is the next element.
  start: SH fall
  valid:
    # Leave this out if the output has no reference level.
    reference: { from: RS fall + 20 ns, to: P2 fall }
    video: { from: P2 fall + 50 ns, to: RS rise }
  # By the datasheet's symbols. The signal of `from` keeps its level until `to`, unless `steady` says otherwise.
  limits:
    f: { rate: P1, max: 2 MHz }
    duty: { width: P1, min: 40 %, assumed: The datasheet gives the shift clock no duty. }
    t1: { from: P1 rise, to: SH rise, min: 100 ns }
    t2: { high: SH, min: 1 us }
    t3: { from: SH fall, to: [P1 fall, RS rise], min: 100 ns }
    t4: { high: RS, min: 40 ns }
    t5: { from: RS fall, to: P2 fall, min: 0 ns }
