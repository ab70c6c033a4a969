name: ish/after-reset
about: Once a reset has cleared SHST 10b, a media command with ISH brings the media up and is served.
covers: [oob.normal-operation]
matrix:
  reset: [controller, function, perst, subsystem]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - reset: $reset
  - oob: {command: firmware-slot-log, ish: false}
  - oob: {command: firmware-slot-log, ish: true}
  - oob: {command: firmware-slot-log, ish: true, slot: 1}
  - enable
  - oob: {command: firmware-slot-log, ish: true}
