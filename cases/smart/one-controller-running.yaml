name: smart/one-controller-running
about: A cut counts once while one controller runs, though another is shut down.
covers: [smart.counts-unsafe]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: normal, controller: 1}
  - await: shutdown-complete
  - power: off
  - power: on
