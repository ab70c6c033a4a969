name: smart/abort-keeps-media-down
about: A media command without ISH leaves the media shut down, so the cut that follows is safe.
covers: [smart.abort-keeps-media-down]
matrix:
  state: [shutdown-in-progress, shutdown-complete]
steps:
  - oob: {command: firmware-slot-log, ish: false, at: $state}
  - shutdown: normal
  - await: oob-answered
  - await: shutdown-complete
  - power: off
  - power: on
