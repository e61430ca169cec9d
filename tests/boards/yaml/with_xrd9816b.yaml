format: 1
board: with_xrd9816b
afe: xrd9816b
mode: byte-color
sensor: upd8870
tick: 125 MHz
