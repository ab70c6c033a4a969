name: firmware/ish-table
about: Firmware Commit is served with ISH at SHST 01b and 10b, and without it is served or aborted as the table says.
covers: [ish.not-aborted, oob.abort-after-shutdown]
matrix:
  controller: [0, 1]
steps:
  # It names the image that already runs, so no slot is written.
  - oob: {command: firmware-commit, action: activate-current, controller: $controller, or_skip: true}
  # A reset that activates firmware may reset the endpoint too, so all four share one shutdown.
  - oob: {command: firmware-commit, action: activate-current, controller: $controller, at: shutdown-in-progress}
  - shutdown: normal
  - await: oob-answered
  - &with-ish {oob: {command: firmware-commit, action: activate-current, controller: $controller, ish: true}}
  - await: shutdown-complete
  - oob: {command: firmware-commit, action: activate-current, controller: $controller}
  - *with-ish
