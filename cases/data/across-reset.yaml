name: data/across-reset
about: Written data reads back after a shutdown and a reset. It needs no relay.
covers: [data.atomic]
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 1000, flush_every: 300, fua_every: 16}
  - shutdown: $kind
  - await: shutdown-complete
  - restart
  - read-back
