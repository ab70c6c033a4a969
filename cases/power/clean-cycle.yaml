name: power/clean-cycle
about: The drive comes back after a cut, and Power Cycles has risen by one.
covers: [power.comes-back, smart.power-cycles]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
