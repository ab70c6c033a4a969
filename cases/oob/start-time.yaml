name: oob/start-time
about: After power-on the endpoint answers within the time that its VPD gives, with no controller enabled.
covers: [oob.start-time]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: {state: on, enable: false}
  - oob: get-state
  - oob: firmware-slot-log
