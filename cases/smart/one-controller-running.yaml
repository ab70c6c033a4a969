name: smart/one-controller-running
about: With only one of several controllers shut down, a cut counts at most once.
covers: [smart.spares-safe]
steps:
  - shutdown: {kind: normal, controller: 1}
  - await: shutdown-complete
  - power: off
  - power: on
