name: smart/abort-keeps-media-down
about: Media commands without ISH, aborted in any SHST state, leave the cut at 10b safe.
covers: [smart.abort-keeps-media-down]
during_shutdown: oob
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - oob: {command: firmware-slot-log, ish: false, slot: 1, wait: false}
  - await: oob-sent
  - oob: {command: firmware-slot-log, ish: false, at: shutdown-in-progress}
  - shutdown: $kind
  - await: oob-answered
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: false}
  - power: off
  - power: on
