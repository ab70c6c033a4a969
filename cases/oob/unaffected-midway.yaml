name: oob/unaffected-midway
about: A shutdown in progress leaves all out-of-band traffic alone that needs no media.
covers: [oob.unaffected, oob.response-time]
during_shutdown: oob
steps:
  - oob: {command: identify, at: shutdown-in-progress}
  - shutdown: normal
  - await: oob-answered
  - oob: controller-health
  - oob: get-state
  - oob: get-eid
  - oob: {command: get-feature, id: 0x02}
  - oob: subsystem-health
  - oob: subsystem-info
  - oob: vpd-read
  - oob: error-log
  - oob: smart-log
  - await: shutdown-complete
