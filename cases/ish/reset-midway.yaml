name: ish/reset-midway
about: A Controller Level Reset does not disturb a command that is waking the media.
covers: [oob.survives-reset]
matrix:
  reset: [controller, function, perst]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true, wait: false}
  - await: {for: oob-sent, plus: 2ms}
  - reset: $reset
  - await: oob-answered
  # On a fast drive, only a request that is still on the bus can be caught.
  - enable
  - oob: {command: firmware-slot-log, ish: true, slot: 1, wait: false}
  - wait: 3ms
  - reset: $reset
  - await: oob-answered
