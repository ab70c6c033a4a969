name: shutdown/then-reset
about: Every kind of reset clears a completed shutdown, and none of them counts as unsafe.
covers: [shutdown.restart, smart.only-on-power-loss]
matrix:
  reset: [controller, function, subsystem, perst]
steps:
  - read-registers
  - shutdown: normal
  - await: shutdown-complete
  - reset: $reset
  - wait: 110ms
  - read-registers
  - enable: {probe: true}
