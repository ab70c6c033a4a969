name: oob/primitives
about: Every control primitive works after shutdown as it does before.
covers: [oob.unaffected]
steps:
  - oob: subsystem-info
  - oob: replay
  - oob: pause
  - oob: resume
  - oob: abort
  - shutdown: normal
  - await: shutdown-complete
  - oob: subsystem-info
  - oob: replay
  - oob: pause
  - oob: resume
  - oob: abort
