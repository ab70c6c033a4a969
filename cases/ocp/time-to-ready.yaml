name: ocp/time-to-ready
about: Identify and I/O work in time after a clean power cycle, and after a surprise cut.
covers: [ocp.time-to-ready]
steps:
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
  - power: off
  - power: on
