name: ish/wake-during-shutdown
about: An ISH media command is sent at SHST 01b, and the cut at 10b that follows is counted at most once.
covers: [smart.ish-wake]
during_shutdown: oob
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - oob: {command: firmware-slot-log, ish: true, at: shutdown-in-progress}
  - shutdown: $kind
  - await: oob-answered
  - await: shutdown-complete
  - power: off
  - power: on
