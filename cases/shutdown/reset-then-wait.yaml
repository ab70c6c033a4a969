name: shutdown/reset-then-wait
about: A shutdown that a reset has ended does not finish later, whether or not the controller is enabled again.
covers: [shutdown.status-order, shutdown.restart]
during_shutdown: reset
matrix:
  reset: [controller, function]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-in-progress
  - reset: $reset
  - wait: 120% of shutdown-time
  - restart
  - shutdown: abrupt
  - await: shutdown-in-progress
  - reset: $reset
  - enable
  - wait: 120% of shutdown-time
