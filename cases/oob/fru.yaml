name: oob/fru
about: The FRU device gives the same bytes in every SHST state.
covers: [oob.fru-unaffected]
during_shutdown: fru
matrix:
  kind: [normal, abrupt]
steps:
  - fru
  - shutdown: $kind
  - await: shutdown-in-progress
  - fru
  - await: shutdown-complete
  - fru
