name: smart/cut-while-running
about: A cut with no shutdown counts once.
covers: [smart.counts-unsafe]
steps:
  - power: off
  - power: on
