name: ish/wake-after-subsystem-shutdown
about: After a subsystem shutdown too, an ISH media command is served, and the cut that follows is counted at most once.
covers: [ish.not-aborted, smart.ish-wake]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: normal, via: nssd}
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true}
  - power: off
  - power: on
