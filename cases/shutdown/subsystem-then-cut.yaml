name: shutdown/subsystem-then-cut
about: A subsystem shutdown of running controllers makes the cut that follows safe.
covers: [shutdown.subsystem, smart.spares-safe]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: normal, via: nssd}
  - await: shutdown-complete
  - power: off
  - power: on
