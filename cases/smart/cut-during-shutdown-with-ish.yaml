name: smart/cut-during-shutdown-with-ish
about: A cut at SHST 01b counts once, not twice, when an ISH command keeps the media awake too.
covers: [smart.counts-unsafe]
since: {nvme: "2.0"}
during_shutdown: cut
matrix:
  kind: [normal, abrupt]
steps:
  - load: {writes: 64, optional: true}
  - oob: {command: firmware-slot-log, ish: true, at: shutdown-in-progress}
  - shutdown: $kind
  - await: {for: oob-sent, plus: 10% of shutdown-time}
  - power: off
  - power: on
