name: epf/idle
about: An idle drive pulses PLA# once, and is counted as unsafe at the cut that follows.
covers: [epf.pla-sequence, smart.counts-unsafe]
steps:
  - pls: epf
  - pln: assert
  - await: {for: pla-released, plus: 100ms}
  - power: off
  - pln: release
  - power: on
