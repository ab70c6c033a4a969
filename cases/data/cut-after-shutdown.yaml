name: data/cut-after-shutdown
about: A finished shutdown of either kind saves the cached writes.
covers: [data.durable]
matrix:
  kind: [normal, abrupt]
steps:
  - load: 1000
  - shutdown: $kind
  - await: shutdown-complete
  - power: off
  - power: on
