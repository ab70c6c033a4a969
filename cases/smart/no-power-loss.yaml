name: smart/no-power-loss
about: Resets and shutdowns do not move the count while power stays on.
covers: [smart.only-on-power-loss]
steps:
  - reset: controller
  - enable
  - counters
  - shutdown: abrupt
  - await: shutdown-complete
  - restart
  - counters
