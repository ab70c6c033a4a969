name: oob/normal-operation
about: With no shutdown requested, a media command is served on either slot, whatever ISH is.
covers: [oob.normal-operation, oob.response-time]
steps:
  - oob: {command: firmware-slot-log, ish: false}
  - oob: {command: firmware-slot-log, ish: true}
  - oob: {command: firmware-slot-log, ish: false, slot: 1, wait: false}
  - oob: {command: smart-log, ish: true}
  - await: oob-answered
