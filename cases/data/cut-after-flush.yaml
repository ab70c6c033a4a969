name: data/cut-after-flush
about: Power goes right after a Flush has completed, and every write before it survives.
covers: [data.durable]
steps:
  - load: {writes: 1000, flush_every: 1000, fua_every: 4}
  - power: off
  - power: on
