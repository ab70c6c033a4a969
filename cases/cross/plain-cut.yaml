name: cross/plain-cut
about: The pairs that need nothing but a relay, so that no drive and no bench skips them all.
covers: [power.comes-back]
combine: pairs
matrix:
  kind: [normal, abrupt]
  until: [complete, in-progress]
  then:
    nothing: []
    reset: {reset: controller}
    restart: [restart]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: $kind
  - await: shutdown-$until
  - $then
  - power: off
  - power: on
