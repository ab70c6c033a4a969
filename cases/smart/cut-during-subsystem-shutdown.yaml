name: smart/cut-during-subsystem-shutdown
about: A cut at SHST 01b of a subsystem shutdown counts once.
covers: [smart.counts-unsafe]
since: {nvme: "2.0"}
during_shutdown: cut
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {via: nssd}
  - await: shutdown-in-progress
  - power: off
  - power: on
