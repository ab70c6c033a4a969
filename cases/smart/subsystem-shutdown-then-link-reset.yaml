name: smart/subsystem-shutdown-then-link-reset
about: A cut is not counted if a subsystem shutdown has outlived a reset of the link or the function.
covers: [smart.power-cycles]
matrix:
  reset: [function, perst]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {via: nssd}
  - await: shutdown-complete
  - reset: $reset
  - power: off
  - power: on
