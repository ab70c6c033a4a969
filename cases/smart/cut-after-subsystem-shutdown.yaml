name: smart/cut-after-subsystem-shutdown
about: After a subsystem shutdown, however it was requested, a cut is not counted and loses no write.
covers: [smart.spares-safe, data.durable]
matrix:
  via: [nssd, mi]
  kind: [normal, abrupt]
steps:
  - load: {writes: endless, optional: true}
  - wait: 10ms
  - shutdown: {kind: $kind, via: $via}
  - await: shutdown-complete
  - power: off
  - power: on
