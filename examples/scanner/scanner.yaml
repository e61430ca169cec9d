# yaml-language-server: $schema=../../chips/board.schema.json
format: 1
board: scanner
doc: A scanner of 7450 pixels, slow enough for USB at full speed.
afe: ad9826
mode: red-green # the odd pixels on the red input, and the even ones on the green
sensor: tcd1708d
tick: 12 MHz
system_clock: 120 MHz
pixel_rate: 250 kHz
exposure: 40 ms
settling: 200 ns
margin: 20 ns # for level shifters that are not all equally slow
step: { width: 10 us }
