# yaml-language-server: $schema=afe-board.schema.json
format: 1
board: "PART_NAME"

# Each is a name from `afe chips`, or a file beside this one. These two are only an example.
afe: EXAMPLE_PART
mode: EXAMPLE_MODE
sensor: EXAMPLE_SENSOR
# The clock that makes the signals.
tick: 125 MHz

# The rest can be left out. `afe timing` shows the waveform, the margins and the pins that it chose.
#
# settings: { gain: 2 V/V }          # as `afe encode` takes them
# inputs: { EXAMPLE_OUTPUT: EXAMPLE_INPUT }             # by default, every output is wired
# pixel_rate: 1 MHz                  # by default, the highest
# exposure: 10 ms                    # by default, that of the shortest line
# settling: 40 ns                    # state this for a board that is to be built
# margin: 2 ns
# host: other                        # by default a Pico; `rp` is a bare RP2040 or RP2350
# step: { width: 10 us }             # a pin that pulses with each line
# signals:
#   SH: { pin: 2, invert: true, delay: 8 ns, spread: 2 ns }
#   P2: { opposite: P1 }             # made on the board, so it takes no pin
# bus: { pins: 8, setup: 2 ns }      # the pin of the lowest bit
