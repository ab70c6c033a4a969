name: shutdown/subsystem-then-reset
about: A lesser reset and an enable do not end a subsystem shutdown of running controllers.
covers: [shutdown.subsystem]
matrix:
  reset: [controller, function, perst]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: normal, via: nssd}
  - await: shutdown-complete
  - reset: $reset
  - enable
  - read-registers
  - restart
