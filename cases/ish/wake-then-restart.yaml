name: ish/wake-then-restart
about: A restart and a new shutdown make the drive safe again after an ISH wake.
covers: [smart.spares-safe]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true}
  - restart
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
