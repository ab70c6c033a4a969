name: shutdown/with-disable
about: One write that sets CC.SHN and clears CC.EN both resets the controller and shuts it down.
covers: [shutdown.completes, ready.disable]
since: {nvme: "2.1"}
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {kind: $kind, disable: true}
  - await: shutdown-complete
  - enable
