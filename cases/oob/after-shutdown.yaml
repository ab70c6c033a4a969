name: oob/after-shutdown
about: At SHST 10b, a media command without ISH is served, or aborted with 24h.
covers: [oob.abort-after-shutdown]
matrix:
  kind: [normal, abrupt]
steps:
  - shutdown: $kind
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: false}
  - oob: {command: firmware-slot-log, ish: false, slot: 1}
