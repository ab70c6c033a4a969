name: oob/fru-on-aux
about: The FRU device works on without a gap when main power goes, and answers 1 s after either rail comes.
covers: [oob.fru-available]
steps:
  - load: {writes: 64, optional: true}
  - fru
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - fru
  - wait: 1100ms
  - fru
  - aux-power: off
  - wait: 500ms
  - aux-power: on
  - wait: 1010ms
  - fru
  - power: {state: on, enable: false}
  - fru
