name: data/cut-after-fua-read
about: Blocks that were read with FUA survive a cut.
covers: [data.durable]
steps:
  - load: 100
  - read-back: {fua: true}
  - power: off
  - power: on
  - read-back
