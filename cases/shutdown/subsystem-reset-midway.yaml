name: shutdown/subsystem-reset-midway
about: Only a subsystem reset aborts a subsystem shutdown in progress.
covers: [shutdown.status-order, shutdown.restart]
during_shutdown: reset
matrix:
  reset: [controller, function, perst]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: normal, via: nssd}
  - await: shutdown-in-progress
  - reset: $reset
  - await: shutdown-complete
  - restart
