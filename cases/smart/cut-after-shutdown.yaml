name: smart/cut-after-shutdown
about: A cut at SHST 10b is not counted, after either kind of shutdown.
covers: [smart.spares-safe]
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: $kind
  - await: shutdown-complete
  - power: off
  - power: on
