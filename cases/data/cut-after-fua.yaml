name: data/cut-after-fua
about: Power goes right after writes with FUA and no Flush, and they all survive.
covers: [data.durable]
steps:
  - load: {writes: 300, fua_every: 1, bytes: [512, 4096, 65536]}
  - power: off
  - power: on
