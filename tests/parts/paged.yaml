# Made-up parts with two pages and bursts: one of bytes, and one whose registers are packed, lowest bit first.
format: 1
serial:
  frame: r a6..a0 d7..d0
  sample_on: rising
  latch: { select: low }
  timing: { clock_period: 100 ns }
  read: { answer: same-frame }
  bursts: whole
registers:
  level: { page: 0, address: 0, count: 3, reset: 0x11 }
  skew: { page: 0, address: 5, reset: 0x55 }
  narrow: { page: 1, address: 0, reset: 0x03, width: 5 }
  broad: { page: 1, address: 1, reset: 0x22 }
  restart: { page: 1, address: 0x10, access: command, effect: reset }
  drive: { address: 0x70, reset: 0x77 }
  bank: { address: 0x7F, access: command, effect: select-page, width: 2 }
parts:
  paged: {}
  packed:
    serial: { frame: r a0..a6 d0..d7, bursts: packed }
