# yaml-language-server: $schema=../../chips/board.schema.json
format: 1
board: first-light
doc: A contact image sensor on the GPIO header of a Raspberry Pi, clocked by software.
afe: wm8199
mode: mono3
sensor: dw3r216ny
settings: { setup1.cds: false, setup1.pgafs: bottom }
host: other
tick: 500 kHz
bus: { pins: 16 }
signals:
  MCLK: { pin: 4 }
  VSMP: { pin: 5 }
  RLC: { pin: 6 }
  OEB: { pin: 12 } # The table holds it low, which enables the bus.
  SI: { pin: 13 }
  CLK: { pin: 24 }
  LEDr: { pin: 25 }
  LEDg: { pin: 26 }
  LEDb: { pin: 27 }
  SCK: { pin: 11 }
  SDI: { pin: 10 }
  SEN: { pin: 15 }
