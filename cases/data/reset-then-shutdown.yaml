name: data/reset-then-shutdown
about: A shutdown saves the writes that were cached before a reset.
covers: [data.durable]
matrix:
  reset: [controller, function, subsystem, perst]
steps:
  - load: 300
  - reset: $reset
  - enable
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
