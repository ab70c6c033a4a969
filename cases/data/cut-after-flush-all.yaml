name: data/cut-after-flush-all
about: A Flush of all namespaces saves the cached writes.
covers: [data.durable]
steps:
  - load: 300
  - command: flush-all
  - power: off
  - power: on
