name: shutdown/subsystem
about: A subsystem shutdown reaches every controller, and only a subsystem reset ends it.
covers: [shutdown.subsystem]
matrix:
  via: [nssd, mi]
  kind: [normal, abrupt]
steps:
  - disable
  - shutdown: {kind: $kind, via: $via}
  - await: shutdown-complete
  - enable
  - restart
