name: data/cache-off
about: With the volatile cache off, every completed write survives a cut.
covers: [data.durable, data.atomic]
steps:
  - write-cache: off
  - load: endless
  - wait: 20ms
  - power: off
  - power: on
