name: shutdown/subsystem-aborted
about: A subsystem reset aborts a subsystem shutdown, and clears SHST and ST.
covers: [shutdown.restart]
during_shutdown: reset
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: abrupt, via: nssd}
  - await: shutdown-in-progress
  - reset: subsystem
  - wait: 110ms
  - enable: {probe: true}
