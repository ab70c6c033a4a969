name: pel/each-cause
about: The out-of-band bit is clear for a cut at SHST 00b, and set for each cut at 10b that an ISH wake makes unsafe.
covers: [pel.oob-bit]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true}
  - power: off
  - power: on
  - power: off
  - power: on
  # Media that goes back to shutdown at once is awake only while the command lasts.
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true, wait: false}
  - await: {for: oob-sent, plus: 2ms}
  - power: off
  - power: on
