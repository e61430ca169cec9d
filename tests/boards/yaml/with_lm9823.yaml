format: 1
board: with_lm9823
afe: lm9823
mode: mono2
sensor: upd8870
tick: 125 MHz
inputs: { VOUT3: red }
bus: { latency: 9 } # made up, since it is not known
