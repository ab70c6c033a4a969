name: smart/subsystem-shutdown-then-reset
about: A subsystem shutdown outlives a Controller Reset, so the cut that follows is not counted.
covers: [smart.spares-safe]
since: {nvme: "2.1"}
steps:
  - load: {writes: 64, optional: true}
  - shutdown: {via: nssd}
  - await: shutdown-complete
  - reset: controller
  - power: off
  - power: on
