# yaml-language-server: $schema=../sensor.schema.json
format: 1
sensor: dw3r216ny
doc: |
  A contact image sensor of 2552 pixels at 300 dpi, lit in red, green and blue by turns.

  A line shows the light of the line before it. The LED signals are high for on, as figure 6 draws
  them; the connector has the cathodes, so each needs a driver that sinks and limits the current.
datasheet: Weihai Hualing DW3R216NY-130819, rev. D

outputs: { SIG: all }
polarity: positive
# Element 1 comes with clock 83, and the first and last 20 are not used. A line has 92 clocks more than elements.
line: [dummy: 82, dummy: 20, active: 2552, dummy: 20, dummy: 10]

timing: # section 6, and figures 4, 6 and 7
  signals:
    SI: { each: line, doc: Starts a line. }
    CLK: { doc: The pixel clock. }
    LEDr: { lights: red }
    LEDg: { lights: green }
    LEDb: { lights: blue }
    CNT: { tied: low, doc: Chooses 300 dpi. }
  marks:
    clock1: 1st CLK fall after SI rise
    clock60: 60th CLK fall after SI rise
  start: SI rise
  valid:
    video:
      from: CLK fall + 50 ns
      to: CLK rise + 20 ns # the least ts2
      assumed: >-
        The levels are given at ts2 after the rise of CLK, and the figure shows the output settling until
        then. It gives no time from which it is good; this one is just before that rise at 8 MHz.
  limits:
    f: { rate: CLK, max: 8 MHz, typical: true }
    duty: { width: CLK, min: 48 % }
    tsu: { from: SI rise, to: clock1, min: 60 ns } # and a period at most, as the first fall always is
    th: { from: clock1, to: SI fall, min: 60 ns, max: 5 CLK }
    lamp: # note 1 to figure 6
      - { from: clock60, to: SI rise, around: [LEDr rise, LEDg rise, LEDb rise] }
      - { from: [LEDr fall, LEDg fall, LEDb fall], to: SI rise, min: 0 ns }
