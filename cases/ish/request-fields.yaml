name: ish/request-fields
about: ISH works with any offset, length, RAE, DOFSTV and DLENV, also in the command that wakes the media.
covers: [ish.not-aborted]
matrix:
  flags: [0, 1, 2]
steps:
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true, offset: 8, bytes: 64, legacy_flags: $flags}
  - oob: {command: firmware-slot-log, ish: true, bytes: 4, slot: 1}
  - oob: {command: firmware-slot-log, ish: true, rae: false, legacy_flags: $flags}
  - oob: {command: firmware-slot-log, ish: false, legacy_flags: $flags}
  - oob: {command: identify, ish: true, offset: 4, legacy_flags: $flags}
  - oob: {command: firmware-slot-log, ish: true}
