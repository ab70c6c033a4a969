name: data/cut-after-shutdown
about: A finished shutdown of either kind saves the cached writes, and those that complete during it.
covers: [data.durable]
matrix:
  kind: [normal, abrupt]
steps:
  - load: 1000
  # These are still in flight when an abrupt shutdown is requested.
  - load: endless
  - wait: 10ms
  - shutdown: $kind
  - await: shutdown-complete
  - power: off
  - power: on
