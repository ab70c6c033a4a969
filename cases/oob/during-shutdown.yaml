name: oob/during-shutdown
about: At SHST 01b, a media command without ISH is served, or aborted with 05h.
covers: [oob.abort-during-shutdown]
matrix:
  kind: [normal, abrupt]
steps:
  - oob: {command: firmware-slot-log, ish: false, at: shutdown-in-progress}
  - shutdown: $kind
  - await: oob-answered
  - oob: {command: firmware-slot-log, ish: false, slot: 1}
  - await: shutdown-complete
