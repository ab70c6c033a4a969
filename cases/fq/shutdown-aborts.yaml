name: fq/shutdown-aborts
about: Each way of shutting down during processing aborts FQ and releases PLA#.
covers: [fq.aborted]
matrix:
  via: [cc, nssd]
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - pls: fq
  - pln: assert
  - await: {for: pla-asserted, plus: 10% of vault-time}
  - shutdown: {kind: $kind, via: $via}
  - await: {for: shutdown-complete, plus: 20ms}
  - pln: release
