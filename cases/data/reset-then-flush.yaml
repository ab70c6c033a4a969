name: data/reset-then-flush
about: Cached writes are still there after a reset, and a Flush then saves them.
covers: [data.durable]
matrix:
  reset: [controller, function, perst, management]
steps:
  - load: 300
  - reset: $reset
  - enable
  - read-back
  - command: flush
  - power: off
  - power: on
  - read-back
