name: shutdown/after-writes
about: A shutdown that has a full cache to write out still completes.
covers: [shutdown.completes, shutdown.status-order]
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 2000, bytes: 16384}
  - shutdown: $kind
  - await: shutdown-complete
  - restart
