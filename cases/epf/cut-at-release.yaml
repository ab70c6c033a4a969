name: epf/cut-at-release
about: Power goes as PLA# is released under a write load, so the drive must be ready for it by then.
covers: [data.durable, smart.counts-unsafe]
steps:
  - pls: epf
  - load: {writes: 500, flush_every: 100}
  - load: {writes: endless, fua_every: 8}
  - wait: 5ms
  - pln: assert
  - await: pla-released
  - power: off
  - pln: release
  - power: on
