name: fq/idle
about: An idle drive pulses PLA# once, and with no cut nothing is counted.
covers: [fq.pla-sequence, smart.only-on-power-loss]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 100ms}
  - pln: release
  - command: identify
