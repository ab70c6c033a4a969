name: smart/cut-after-plain-command
about: A media command without ISH, served or not, leaves the cut at SHST 10b safe.
covers: [smart.spares-safe]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: false}
  - power: off
  - power: on
