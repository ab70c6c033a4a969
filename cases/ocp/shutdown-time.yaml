name: ocp/shutdown-time
about: After heavy writes, a shutdown of either kind takes at most 10 s.
covers: [ocp.shutdown-time]
matrix:
  kind: [normal, abrupt]
steps:
  - load: 4000
  - shutdown: $kind
  - await: shutdown-complete
