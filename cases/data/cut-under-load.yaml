name: data/cut-under-load
about: Power goes with the queue full. Flushed and FUA writes survive, and no atomic write is torn.
covers: [data.durable, data.atomic]
matrix:
  bytes: [512, 4096, 65536]
steps:
  - load: {writes: endless, bytes: $bytes, flush_every: 64, fua_every: 8}
  - wait: 20ms
  - power: off
  - power: on
