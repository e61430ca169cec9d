format: 1
board: with_ad9824
afe: ad9824
mode: ccd
sensor: tcd1708d
tick: 125 MHz
inputs: { OS1: 0 }
signals: # With a 14-bit bus, a Pico is three pins short without these.
  P2: { opposite: P1 }
  P2B: { same: P2 }
  CLPDM: { same: CLPOB }
