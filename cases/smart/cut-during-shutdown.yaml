name: smart/cut-during-shutdown
about: A cut at SHST 01b counts once.
covers: [smart.counts-unsafe]
since: {nvme: "2.0"}
during_shutdown: cut
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: $kind
  - await: shutdown-in-progress
  - power: off
  - power: on
