name: oob/unaffected
about: A finished shutdown leaves all out-of-band traffic alone that needs no media.
covers: [oob.unaffected, oob.response-time]
steps:
  - oob: {command: identify, at: shutdown-complete}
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
