format: 1
board: film
afe: ad9826
mode: mono
sensor: tcd1708d
tick: 125 MHz
host: rp
pixel_rate: 10 MHz
signals: { P2: { opposite: P1 }, P2B: { same: P2 } }
