# A made-up part that is held in standby while it is set up, and then needs two strobes.
format: 1
serial:
  frame: a7..a0 d7..d0
  sample_on: rising
  latch: { select: low }
  timing: { clock_period: 100 ns }
  startup:
    - { write: power, data: 0x01 }
    - { settings: [pll, ..., level.0] }
    - { wait: 1 ms }
    - { settings: [power] }
    - power.update
    - load
registers:
  power:
    address: 0
    reset: 0
    fields:
      update: { bits: 7, self_clearing: true }
      drive: { bits: 2..1 }
      standby: { bits: 0 }
  level: { address: 1, count: 2, reset: 0x11 }
  skew: { address: 3, reset: 0x33 }
  pll: { address: 4, reset: 0x44 }
  load: { address: 5, access: command }
parts:
  ordered: {}
