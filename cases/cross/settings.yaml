name: cross/settings
about: A shutdown is complete and safe whatever the host has set or left outstanding.
covers: [smart.spares-safe]
matrix:
  before:
    deepest-state: [{power-state: deepest}, {shutdown: normal}]
    deepest-state-abrupt: [{power-state: deepest}, {shutdown: abrupt}]
    cache-off: [{write-cache: off}, {shutdown: {kind: normal, keep_queues: true}}]
    in-flight:
      - event-request: off
      - command: {command: firmware-slot-log, count: 4, wait: false}
      - shutdown: abrupt
steps:
  - load: {writes: 64, optional: true}
  - $before
  - await: shutdown-complete
  - power: off
  - power: on
