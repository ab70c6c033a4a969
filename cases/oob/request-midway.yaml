name: oob/request-midway
about: A media command that a shutdown request overtakes is served, or aborted with 05h.
covers: [oob.abort-on-request]
matrix:
  kind: [normal, abrupt]
  ish: [false, true]
steps:
  - oob: {command: firmware-slot-log, ish: $ish, wait: false}
  - await: oob-sent
  - shutdown: $kind
  - await: oob-answered
  - await: shutdown-complete
