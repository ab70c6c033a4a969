name: smart/other-controller-running
about: A cut counts on the controller that is not shut down, though the first one is.
covers: [smart.counts-unsafe]
steps:
  - load: {writes: 64, optional: true}
  - counters: {controller: 1}
  - counters
  - shutdown: {controller: 0}
  - await: shutdown-complete
  - power: off
  - power: on
  - disable: {controller: 1}
  - shutdown: {kind: abrupt, controller: 0}
  - await: shutdown-complete
  - power: off
  - power: on
