name: data/cut-after-shutdown
about: A finished shutdown of either kind saves the cached writes, and those that complete during it.
covers: [data.durable]
matrix:
  kind: [normal, abrupt]
steps:
  # Some of these have FUA and replace blocks that are still cached.
  - load: {writes: 1000, fua_every: 4}
  # These are still in flight when an abrupt shutdown is requested.
  - load: endless
  - wait: 10ms
  - shutdown: $kind
  - await: shutdown-complete
  - power: off
  - power: on
