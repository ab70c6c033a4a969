name: ish/before-enable
about: With no enable since power-on, a media command with ISH brings the media up and is served.
covers: [oob.normal-operation]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: {state: on, enable: false}
  - oob: {command: firmware-slot-log, ish: true}
  - oob: {command: identify, ish: true}
  - oob: {command: firmware-slot-log, ish: false}
  - oob: {command: firmware-slot-log, ish: true, slot: 1}
