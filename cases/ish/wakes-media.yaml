name: ish/wakes-media
about: After shutdown an ISH media command is served, and the cut that follows is counted at most once.
covers: [ish.not-aborted, ish.keeps-shst, smart.ish-wake]
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: $kind
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true}
  - power: off
  - power: on
