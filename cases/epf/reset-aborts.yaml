name: epf/reset-aborts
about: With the port enabled, a reset during processing ends EPF and releases PLA#.
covers: [epf.aborted]
matrix:
  reset: [controller, subsystem]
steps:
  - load: {writes: 64, optional: true}
  - pls: epf
  - pln: assert
  - await: pla-asserted
  # PLN# that is held into a reset may count as a new edge.
  - pln: release
  - wait: 10% of vault-time
  - reset: $reset
  - wait: 100ms
