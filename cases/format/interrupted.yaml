name: format/interrupted
about: After a reset or a shutdown meets a Format, the drive comes back and can be formatted.
covers: [format.recovers]
matrix:
  by:
    controller-reset: [reset: controller, enable]
    perst: [reset: perst, enable]
    shutdown: [shutdown: normal, await: shutdown-complete, restart]
steps:
  - load: {writes: 1, optional: true}
  - command: {command: read, as: before}
  - command: {command: format, wait: false}
  - wait: 5ms
  - $by
  - await: erase-complete
  # If the Format was reported as done, the data has to be gone.
  - command: {command: read, as: after}
  - command: format
  - command: read
