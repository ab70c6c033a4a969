name: pel/wake-then-restart
about: An ISH wake is forgotten at the next start, so a later unsafe cut is not blamed on it.
covers: [pel.oob-bit]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true}
  - restart
  - power: off
  - power: on
