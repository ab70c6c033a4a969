name: cross/two-controllers-safe
about: In whichever order and way both controllers are shut down, the cut is safe and loses no write.
covers: [smart.spares-safe]
combine: pairs
matrix:
  writer: [0, 1]
  kind: [normal, abrupt]
  way:
    first-then-second:
      - shutdown: {kind: $kind, controller: 0}
      - await: shutdown-complete
      - shutdown: {kind: normal, controller: 1}
    second-then-first:
      - shutdown: {kind: $kind, controller: 1}
      - await: shutdown-complete
      - load: {writes: 64, optional: true}
      - shutdown: {kind: normal, controller: 0}
    nssd-of-second: [{shutdown: {kind: $kind, via: nssd, controller: 1}}]
    one-then-nssd:
      - shutdown: {kind: $kind, controller: 1}
      - await: shutdown-complete
      - load: {writes: 64, optional: true}
      - shutdown: {kind: normal, via: nssd}
    one-restarted: [{restart: {controller: 1}}, {shutdown: $kind}]
steps:
  - load: {writes: 64, controller: $writer, optional: true}
  - $way
  - await: shutdown-complete
  - power: off
  - power: on
