name: epf/shutdown-aborts
about: With the port enabled, a shutdown during processing ends EPF and releases PLA#.
covers: [epf.aborted]
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - pls: epf
  - pln: assert
  - await: {for: pla-asserted, plus: 10% of vault-time}
  - shutdown: $kind
  - await: {for: shutdown-complete, plus: 100ms}
  - pln: release
